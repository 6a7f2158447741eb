// The errors that Windows gives, injected.
import { basename, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { loadJob } from "../../src/node/job.js";
import { runJob } from "../../src/node/run.js";
import { decodeCheckpoint } from "../../src/io/checkpoint.js";
import { readFileSync } from "node:fs";
import { read, resultsIn, scratchFolders, summaryIn } from "./support.js";

const disk = vi.hoisted(() => ({ before: () => {}, appending: new Set() }));
const failure = vi.hoisted(() => (code) => Object.assign(new Error(code), { code, syscall: "injected" }));
vi.mock("node:fs", async (original) => {
  const fs = await original();
  const watched = (name) => [name, (...args) => (disk.before(name, args, fs), fs[name](...args))];
  return {
    ...fs,
    ...Object.fromEntries(["writeFileSync", "renameSync", "rmSync", "truncateSync"].map(watched)),
    openSync(path, flags) {
      const file = fs.openSync(path, flags);
      disk.appending[flags === "a" ? "add" : "delete"](file);
      return file;
    },
    ftruncateSync(file, length) {
      if (disk.appending.has(file)) throw failure("EPERM");
      fs.ftruncateSync(file, length);
    },
  };
});

const scratch = scratchFolders();
let waitedMs;
beforeEach(() => {
  waitedMs = 0;
  vi.spyOn(Atomics, "wait").mockImplementation((_array, _index, _value, ms) => void (waitedMs += ms));
});
afterEach(() => {
  disk.before = () => {};
  vi.restoreAllMocks();
});

async function run(folder, out, watcher = {}, overrides = []) {
  const job = await loadJob(join(folder, "disc.yaml"), overrides, join(folder, out));
  return runJob(job, "resume", { stopped: () => false, ...watcher });
}

function hold(name) {
  disk.before = (change, [, to]) => {
    if (change === "renameSync" && basename(to) === name) throw failure("EPERM");
  };
}

test.each(["EPERM", "EBUSY", "EACCES"])(
  "a scanner that holds every file for a moment (%s) changes nothing",
  async (code) => {
    const folder = scratch();
    await run(folder, "whole");
    let tries = 0;
    disk.before = (change) => {
      if (change !== "writeFileSync" && ++tries % 6) throw failure(code);
    };
    await run(folder, "out", {}, ["time.end=0.05"]);
    await run(folder, "out");
    expect(tries).toBeGreaterThan(150);
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  },
);

test.each(["summary.json", "fields.pvd"])(
  "a viewer that keeps %s open stops neither run nor checkpoints",
  async (name) => {
    const folder = scratch();
    await run(folder, "whole");
    let seconds = 0;
    vi.spyOn(performance, "now").mockImplementation(() => 1000 * seconds);
    const [saved, told] = [[], []];
    const stepped = (_, { step }) => {
      seconds += 6;
      saved.push(decodeCheckpoint(readFileSync(join(folder, "out/checkpoint.bin"))).step);
      hold(step < 9 ? name : "");
    };
    await run(folder, "out", { stepped, hindered: (message) => told.push(message) });
    expect(saved).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(told).toEqual([expect.stringContaining(`${name}: another program has it open`)]);
    expect(summaryIn(folder, "out").status).toBe("done");
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  },
);

test.each(["checkpoint.bin", "summary.json", "report.html"])(
  "%s, held for good, is named; nothing is lost",
  async (name) => {
    const folder = scratch();
    await run(folder, "whole");
    const message = `${name}: another program has it open.*Close that program.*--resume`;
    await expect(run(folder, "out", { stepped: () => hold(name) })).rejects.toThrow(new RegExp(message));
    expect(waitedMs).toBeGreaterThanOrEqual(10_000);
    hold("");
    await run(folder, "out");
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  },
);

test("half a row on a full disk is cut off, though not through the handle that appends", async () => {
  const folder = scratch();
  await run(folder, "whole");
  disk.before = (change, [file, text], fs) => {
    if (change !== "writeFileSync" || !disk.appending.has(file) || !text.startsWith("3,")) return;
    fs.writeFileSync(file, text.slice(0, 12));
    throw failure("ENOSPC");
  };
  await expect(run(folder, "out")).rejects.toThrow(/series.csv: the disk is full/);
  expect(read(folder, "out/series.csv")).toBe(read(folder, "whole/series.csv").replace(/^3,[^]*/m, ""));
});

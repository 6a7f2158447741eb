import { existsSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { loadJob } from "../../src/node/job.js";
import { lockFolder } from "../../src/node/lock.js";
import { runJob } from "../../src/node/run.js";
import { contentsOf, leakySolid, read, resultsIn, rowsIn, scratchFolders, summaryIn, timesIn } from "./support.js";

const scratch = scratchFolders();

async function run(folder, mode, overrides = [], { out = "out", ...watcher } = {}) {
  const job = await loadJob(join(folder, "disc.yaml"), overrides, join(folder, out));
  return runJob(job, mode, { stopped: () => false, ...watcher });
}

describe("resuming", () => {
  test("to a later end gives the files of one longer run, without the first run's closing frame", async () => {
    const folder = scratch();
    await run(folder, "refuse", [], { out: "whole" });
    await run(folder, "refuse", ["time.end=0.07"]);
    expect(timesIn(folder, "out")).toEqual([0, 0.04, 0.07]);
    await run(folder, "resume");
    expect(timesIn(folder, "out")).toEqual([0, 0.04, 0.08, 0.1]);
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  });

  test("may add a control, whose columns are empty before, and remove it again", async () => {
    const folder = scratch();
    await run(folder, "refuse", [], { out: "whole" });
    await run(folder, "refuse", ["time.end=0.05", "control=null"]);
    await run(folder, "resume");
    const blank = (row) => Object.entries(row).map(([name, cell]) => [name, name.startsWith("control.") ? "" : cell]);
    const whole = rowsIn(folder, "whole/series.csv");
    const expected = whole.map((row, step) => (step > 5 ? row : Object.fromEntries(blank(row))));
    expect(rowsIn(folder, "out/series.csv")).toEqual(expected);

    await run(folder, "resume", ["time.end=0.11", "control=null"]);
    const rows = rowsIn(folder, "out/series.csv");
    expect(rows.slice(0, 11)).toEqual(expected);
    expect(rows[11]).toMatchObject({ step: "11", "control.force_l2": "" });
  });

  test.each([
    ["a changed mesh", ["fluid.mesh.size=0.15"], /Cannot resume.*mesh/],
    ["a changed solid", ["solids.0.mesh.circle.radius=0.21"], /Cannot resume.*mesh/],
    ["an end that is already past", ["time.end=0.02"], /has reached t = 0.03/],
    ["a damaged checkpoint", [], /Cannot resume/, (out) => writeFileSync(join(out, "checkpoint.bin"), "oops")],
    ["a lost checkpoint", [], /no checkpoint to resume from/, (out) => rmSync(join(out, "checkpoint.bin"))],
    ["lost rows", [], /series.csv: line 2/, (out) => writeFileSync(join(out, "series.csv"), "step,time\n")],
  ])("with %s is refused, and touches nothing", async (_, overrides, message, damage = () => {}) => {
    const folder = scratch();
    await run(folder, "refuse", ["time.end=0.03"]);
    damage(join(folder, "out"));
    const before = contentsOf(folder);
    await expect(run(folder, "resume", overrides)).rejects.toThrow(message);
    expect(contentsOf(folder)).toEqual(before);
  });

  test.each([
    ["CRLF and a byte-order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["no last line break", (text) => text.trimEnd()],
    ["later rows and zeros", (text) => `${text}6,0.06,1\n7,0.\0\0\0`],
  ])("from a series with %s gives the files of an unbroken run", async (_, save) => {
    const folder = scratch();
    await run(folder, "refuse", [], { out: "whole" });
    await run(folder, "refuse", ["time.end=0.05"]);
    writeFileSync(join(folder, "out/series.csv"), save(read(folder, "out/series.csv")));
    await run(folder, "resume");
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  });

  test("keeps the warnings given before", async () => {
    const folder = scratch();
    const { warnings } = await run(folder, "refuse", [...leakySolid, "time.end=0.01"]);
    expect(warnings.map(({ kind }) => kind)).toContain("coarse-solid");
    expect((await run(folder, "resume", [...leakySolid, "time.end=0.02"])).warnings).toEqual(warnings);
  });
});

test("a checkpoint is written at intervals of the clock", async () => {
  const folder = scratch();
  let seconds = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 1000 * seconds);
  const saved = [];
  const stepped = () => {
    saved.push(summaryIn(folder, "out").step);
    seconds += 2;
  };
  await run(folder, "refuse", [], { stepped }).finally(() => clock.mockRestore());
  expect(saved).toEqual([0, 0, 0, 3, 3, 3, 6, 6, 6, 9]);
});

describe("results in the folder", () => {
  test("are replaced only on request, for a good case, and leave other files alone", async () => {
    const folder = scratch();
    const notes = ["out/notes.txt", "out/fields/mine.vtu", "out/fields/fluid_000004.vtu.png"];
    mkdirSync(join(folder, "out/fields"), { recursive: true });
    for (const note of notes) writeFileSync(join(folder, note), "mine");
    await run(folder, "refuse");
    const before = contentsOf(folder);
    await expect(run(folder, "refuse")).rejects.toThrow(/already holds results.*--resume.*--force/);
    await expect(run(folder, "replace", ["boundaries.0.on=lid"])).rejects.toThrow(/lid/);
    expect(await run(folder, "replace", [], { stopped: () => true })).toBeUndefined();
    expect(contentsOf(folder)).toEqual(before);

    await run(folder, "replace", ["time.end=0.02"]);
    await run(folder, "refuse", ["time.end=0.02"], { out: "new" });
    expect(notes.map((note) => read(folder, note))).toEqual(["mine", "mine", "mine"]);
    for (const note of notes) rmSync(join(folder, note));
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "new"));
  });

  test("a faulty case makes no folder", async () => {
    const folder = scratch();
    await expect(run(folder, "refuse", ["boundaries.0.on=lid"])).rejects.toThrow(/lid/);
    expect(existsSync(join(folder, "out"))).toBe(false);
  });
});

describe("the lock on a folder", () => {
  test("goes to one of several rivals at a time", async () => {
    const folder = scratch();
    const holders = [];
    let holding = 0;
    const rival = async () => {
      const unlock = await lockFolder(folder, 10_000);
      holders.push(++holding);
      await new Promise((done) => setTimeout(done, 5));
      holding--;
      unlock();
    };
    await Promise.all([rival(), rival(), rival()]);
    expect(holders).toEqual([1, 1, 1]);
  });

  test("of another host holds until it is no longer renewed", async () => {
    const folder = scratch();
    const claim = join(folder, ".onefield-lock-42-7-0a1b-elsewhere");
    writeFileSync(claim, "");
    await expect(lockFolder(folder, 0)).rejects.toThrow(/in use by another run \(process 42 on elsewhere\)/);
    const longAgo = new Date(Date.now() - 180_000);
    utimesSync(claim, longAgo, longAgo);
    (await lockFolder(folder, 0))();
    expect(readdirSync(folder)).toEqual(["disc.yaml"]);
  });
});

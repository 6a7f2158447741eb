import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadJob } from "../../src/node/job.js";
import { runJob } from "../../src/node/run.js";
import { combine } from "../../src/node/sweep/combinations.js";
import * as support from "./support.js";

const { contentsOf, discCase, read, resultsIn, rowsIn, summaryIn, untilRows } = support;
const onefield = support.bundledCommand();
const posix = process.platform !== "win32";
const scratch = support.scratchFolders();

async function expectEqualToLoneRuns(folder, lists, set = []) {
  for (const { overrides, folder: name } of combine(lists).combinations) {
    const job = await loadJob(join(folder, "disc.yaml"), [...set, ...overrides], join(folder, "alone"));
    const { columns, control, fingerprint } = await runJob(job, "replace", { stopped: () => false });
    expect(resultsIn(folder, "out", name), name).toEqual(resultsIn(folder, "alone"));
    expect(summaryIn(folder, "out", name)).toMatchObject({ status: "done", columns, control, fingerprint });
  }
}

describe("--vary", () => {
  test("splits at commas outside brackets and quotes, and changes the last key fastest", () => {
    const { combinations } = combine(["a=1, 2", `b=[0, 1],min(t, 1),"x,y",{ p: [1, 2] },l'eau`]);
    const b = ["[0, 1]", "min(t, 1)", '"x,y"', "{ p: [1, 2] }", "l'eau"];
    expect(combinations.map(({ values }) => values)).toEqual(["1", "2"].flatMap((a) => b.map((value) => [a, value])));
  });

  test.each([[["a"]], [["=1"]], [["a=1,,2"]], [["a=[1,2"]], [["a=1,1"]], [["a=1", "a=2"]]])(
    "%j is refused",
    (lists) => {
      expect(() => combine(lists)).toThrow(/^--vary/);
    },
  );

  test.each(["1 -2", "1 2", "1e-6 1e-7", "-0.1 +0.1", "lid -lid"])("notices that %j has lost its commas", (value) => {
    expect(() => combine([`a=${value}`])).toThrow(/PowerShell.*--vary "control.alpha=1e-6,1e-7"/);
  });

  test.each(["1 - 2", "1-2", "2 * -1", "min(1, -2)", "[0, -1]", "my mesh.msh", "mesh 2.msh", '"in 2"', "1 -2,3"])(
    "takes %j as it is",
    (value) =>
      expect(
        combine([`a=${value}`])
          .combinations.map(({ values }) => values[0])
          .join(),
      ).toBe(value),
  );

  test("is refused at once if there would be too many runs", () => {
    expect(() => combine([..."abcdefghijkl"].map((key) => `${key}=0,1,2,3,4,5,6,7,8,9`))).toThrow(/limit is 10000/);
  });

  test("gives each run a safe folder of its own", () => {
    const values = ["1e-6", "1E-6", "../x", "..\\x", "a/b", "a*b", "1.", "é", "è", "x".repeat(300), "x".repeat(301)];
    const names = combine([`control.alpha=${values}`]).combinations.map(({ folder }) => folder);
    expect(names[0]).toBe("control.alpha=1e-6");
    for (const name of names) expect(name).toMatch(/^\w[\w.=+-]{0,100}\w$/);
    expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(values.length);
  });
});

describe("onefield sweep", () => {
  test("computes the start once, gives each run a lone run's files, and is equalled by shards that run at once", async () => {
    const folder = scratch();
    const lists = ["parameters.shift=-0.1,0.05", "control.start=0.03,0.06"];
    const args = `sweep disc.yaml --vary ${lists.join(" --vary ")}`;
    const { status, stderr } = await onefield(folder, `${args} -o out -j 2`);
    expect(status).toBe(0);
    // Six steps shared, then seven for each early start and four for each late one.
    expect(stderr).toContain(`Took ${6 + 2 * 7 + 2 * 4} steps`);
    await expectEqualToLoneRuns(folder, lists);
    const table = rowsIn(folder, "out/sweep.csv");
    expect(table).toHaveLength(4);
    for (const row of table) {
      const last = rowsIn(folder, "out", row.folder, "series.csv").at(-1);
      expect(row).toMatchObject({ status: "done", time: "0.1", "control.error_l2": last["control.error_l2"] });
    }
    expect(read(folder, "out/sweep.html")).toContain("parameters.shift=0.05, control.start=0.06");

    const shards = await Promise.all([1, 2, 3].map((k) => onefield(folder, `${args} -o shards -j 1 --shard ${k}/3`)));
    expect(shards.map(({ stderr }) => /^\d+/.exec(stderr)[0])).toEqual(["2", "1", "1"]);
    expect(resultsIn(folder, "shards")).toEqual(resultsIn(folder, "out"));
  });

  test("goes on past failures, finishes what is missing, and notices a changed case", async () => {
    const folder = scratch();
    const sweep = (values, ...more) =>
      onefield(folder, ["sweep", "disc.yaml", "-o", "out", "-j", "1", "--vary", `parameters.lid=${values}`, ...more]);
    const statuses = () => rowsIn(folder, "out/sweep.csv").map(({ status }) => status);
    expect((await sweep("sqrt(0.035 - t),1,2")).status).toBe(3);
    expect(statuses()).toEqual(["failed", "done", "done"]);

    const written = () => statSync(join(folder, "out/parameters.lid=1/series.csv")).mtimeMs;
    const first = written();
    rmSync(join(folder, "out/parameters.lid=2"), { recursive: true });
    const again = await sweep("-nothing,1/0,1,2");
    expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining("Took 10 steps") });
    expect(statuses()).toEqual(["refused", "refused", "done", "done"]);
    expect(read(folder, "out/sweep.csv")).toContain("\n'-nothing,");
    expect(written()).toBe(first);

    writeFileSync(join(folder, "disc.yaml"), discCase.replace("viscosity: 0.01", "viscosity: 0.02"));
    const before = contentsOf(folder);
    expect(await sweep("1,2")).toMatchObject({ status: 2, stderr: expect.stringMatching(/changed.*--force/) });
    expect(contentsOf(folder)).toEqual(before);
    expect((await sweep("1,2", "--force")).status).toBe(0);
    await expectEqualToLoneRuns(folder, ["parameters.lid=1,2"]);
  });

  test.runIf(posix)(
    "tables a run that could not be written as refused, from any shard, until it is mended",
    async () => {
      const folder = scratch();
      const sweep = (more) => onefield(folder, `sweep disc.yaml -o out -j 1 --vary parameters.lid=1,2,3${more}`);
      const statuses = () => read(folder, "out/sweep.csv").match(/(?<=^\d,)\w+/gm);
      mkdirSync(join(folder, "out"));
      writeFileSync(join(folder, "out/parameters.lid=3"), "");
      expect((await sweep(" --set time.end=0.02")).status).toBe(2);
      expect(statuses()).toEqual(["done", "done", "refused"]);
      rmSync(join(folder, "out/parameters.lid=3"));

      const limit = ["bash", "-c", 'ulimit -f 60; exec "$@"', "-"];
      await onefield(folder, "sweep disc.yaml -o out --vary parameters.lid=1,2,3 --shard 1/3", limit);
      expect(summaryIn(folder, "out/parameters.lid=1").failure).toMatch(/^Cannot write/);
      expect((await sweep(" --shard 2/3")).status).toBe(0);
      expect(statuses()).toEqual(["refused", "done", "missing"]);
      expect((await sweep(" --shard 1/3")).status).toBe(0);
      expect(statuses()).toEqual(["done", "done", "missing"]);
    },
  );

  test.runIf(posix)("goes on after Ctrl-C in the shared start", async () => {
    const folder = scratch();
    const list = "control.responseTime=0.1,0.2";
    const set = ["control.start=1", "time.end=1.02", "output.every=0.5"];
    const args = `sweep disc.yaml -o out -j 1 --vary ${list} --set ${set.join(" --set ")}`;
    const running = onefield(folder, args);
    await untilRows(2, folder, "out/control.responseTime=0.2");
    running.child.kill("SIGINT");
    expect((await running).status).toBe(130);
    const { step } = summaryIn(folder, "out/control.responseTime=0.2");
    expect(step).toBeGreaterThan(0);
    expect((await onefield(folder, args)).stderr).toContain(`Took ${100 - step + 2 * 2} steps`);
    await expectEqualToLoneRuns(folder, [list], set);
    expect(readdirSync(join(folder, "out"))).toHaveLength(4);
  });
});

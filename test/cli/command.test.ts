import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { loadCase } from "../../src/node.js";
import * as support from "./support.js";

const { read, resultsIn, rowsIn, summaryIn, timesIn, until, untilRows } = support;
const onefield = support.bundledCommand();
const scratch = support.scratchFolders();
const posix = process.platform !== "win32";

describe("onefield run", () => {
  test("writes the library's rows in full precision, a summary, a report and fields", async () => {
    const folder = scratch();
    const { status, stdout, stderr } = await onefield(folder, "run disc.yaml --set output=null");
    expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
    expect(stderr).toMatch(/ 50 % {2}t = 0.05, step 5 of 10, [\d.]+ s left\n[^]*Done at t = 0.1[^]*disc.area/);
    expect(stderr).not.toContain("\r");

    const simulation = await Simulation.create(await loadCase(join(folder, "disc.yaml")));
    const rows = [simulation.row];
    while (!simulation.done) rows.push(simulation.step());
    const out = join(folder, "out/disc");
    const lines = [simulation.columns, ...rows.map((row) => simulation.columns.map((column) => row[column]))];
    expect(read(out, "series.csv")).toBe(lines.join("\n") + "\n");
    expect(timesIn(out)).toEqual([0, 0.1]);
    expect(read(out, "report.html")).toContain("<title>disc</title>");
    const summary = summaryIn(out);
    expect(summary).toMatchObject({ status: "done", step: 10, settings: { control: { responseTime: 0.1 } } });
    const forces = rows.slice(7).map((row) => row["control.force_l2"]);
    expect(summary.control.forceRms).toBeCloseTo(Math.hypot(...forces) / 2, 12);
  });

  test("gives the same files on any number of threads", async () => {
    const folder = scratch();
    const runs = await Promise.all([1, 3].map((n) => onefield(folder, `run disc.yaml -q -o ${n} --threads ${n}`)));
    for (const outcome of runs) expect(outcome).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(resultsIn(folder, "3")).toEqual(resultsIn(folder, "1"));
  });

  test("a numerical failure has status 3, and keeps its rows, report and summary", async () => {
    const folder = scratch();
    const args = ["run", "disc.yaml", "-q", "-o", "out", "--set", "parameters.lid=sqrt(0.035 - t)"];
    const { status, stderr } = await onefield(folder, [
      ...args,
      ...support.leakySolid.flatMap((set) => ["--set", set]),
    ]);
    expect(status).toBe(3);
    const [, warning, failure] = /^Warning: (.*)\nError: (.*t = 0.04.*)\n$/.exec(stderr);
    expect(rowsIn(folder, "out/series.csv")).toHaveLength(4);
    expect(timesIn(folder, "out")).toEqual([0, 0.03]);
    expect(summaryIn(folder, "out")).toMatchObject({
      status: "failed",
      step: 3,
      failure,
      warnings: [{ message: warning }],
    });
    expect(read(folder, "out/report.html")).toContain("t = 0.04");
  });

  test("a warning from the step that fails comes before the error", async () => {
    const { status, stderr } = await onefield(scratch(), "run disc.yaml -q --set time.step=50 --set time.end=50");
    expect(status).toBe(3);
    expect(stderr).toMatch(/^Warning: The time step is far too large.*\nError: At t = 50, /);
  });

  test.runIf(posix)("keeps others out of its folder, and survives kill -9, Ctrl-C and SIGTERM", async () => {
    const folder = scratch();
    const endless = "run disc.yaml -o out --set time.end=1000 --set output.every=0.2 --resume";
    const killed = onefield(folder, endless);
    await untilRows(5, folder, "out");
    killed.child.kill("SIGSTOP");
    const rival = await onefield(folder, "run disc.yaml -o out --force");
    killed.child.kill("SIGKILL");
    await killed;
    expect(rival).toMatchObject({ status: 2, stderr: expect.stringContaining(`process ${killed.child.pid}`) });

    for (const signal of ["SIGINT", "SIGTERM"]) {
      const rows = rowsIn(folder, "out/series.csv").length;
      const running = onefield(folder, endless);
      await untilRows(rows + 5, folder, "out");
      running.child.kill(signal);
      running.child.kill(signal);
      const hint = "onefield run disc.yaml --set time.end=1000 --set output.every=0.2 --out out --resume";
      expect(await running).toMatchObject({ status: 130, stderr: expect.stringContaining(hint) });
      const step = rowsIn(folder, "out/series.csv").length - 1;
      expect(summaryIn(folder, "out")).toMatchObject({ status: "interrupted", step });
      expect(existsSync(join(folder, "out/report.html"))).toBe(true);
    }

    const ending = `run disc.yaml -q --set time.end=${summaryIn(folder, "out").time + 0.05} --set output.every=0.2`;
    await Promise.all([onefield(folder, `${ending} -o out --resume`), onefield(folder, `${ending} -o whole`)]);
    expect(summaryIn(folder, "out").status).toBe("done");
    expect(resultsIn(folder, "out")).toEqual(resultsIn(folder, "whole"));
  });

  // Unlike a folder's permissions, this limit binds root too.
  test.runIf(posix)("a write that the system refuses is explained, and leaves the checkpoint good", async () => {
    const folder = scratch();
    const limited = await onefield(folder, "run disc.yaml -q -o out", ["bash", "-c", 'ulimit -f 60; exec "$@"', "-"]);
    expect(limited.status).toBe(2);
    expect(limited.stderr).toMatch(/^Error: Cannot write out\/report.html: .*size.*--resume.\n$/);
    expect(summaryIn(folder, "out").status).toBe("failed");
    const resumed = await onefield(folder, "run disc.yaml -o out --resume");
    expect(resumed).toMatchObject({ status: 0, stderr: expect.stringContaining("from t = 0.1") });
  });
});

test.concurrent.each([
  ["run", /missing required argument/],
  ["run disc.yaml --resume --force", /cannot be used with/],
  ["run disc.yaml --threads 0", /--threads.*whole number from 1/],
  ["run nothing.yaml", /nothing.yaml: there is no such file/],
  ["run disc.yaml --set control.alfa=1", /control.alfa.*alpha/],
  ["run disc.yaml --out disc.yaml/out", /Cannot write disc.yaml.out: a file stands where a folder is needed/],
  ["sweep disc.yaml --vary control.alfa=1,2", /control.alfa.*alpha/],
  ["sweep disc.yaml --vary time.end=1,2 --shard 0/2", /K from 1 to N/],
  ["mesh disc.yaml", /disc.yaml/],
  ["example quick-disk", /Did you mean "quick-disc"/],
])("onefield %s has status 2, one message and no effect", async (args, message) => {
  const folder = scratch();
  const { status, stdout, stderr } = await onefield(folder, args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(folder)).toEqual(["disc.yaml"]);
});

describe.concurrent("the small commands", () => {
  test("--version is the package's", async () => {
    const { version } = JSON.parse(read("package.json"));
    expect(await onefield(".", "--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  });

  test("mesh shows a mesh to people and to programs", async () => {
    const folder = scratch();
    writeFileSync(join(folder, "a.msh"), "4 2 1\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n1 2 3 5\n1 3 4 5\n1 2 7\n");
    expect((await onefield(folder, "mesh a.msh")).stdout).toMatch(/triangles +2\n[^]*\n +7 +- +1 +2\n/);
    expect(JSON.parse((await onefield(folder, "mesh a.msh --json")).stdout)).toMatchObject({
      triangles: 2,
      area: 2,
      boundaries: [{ number: 7, edges: 1 }],
      regions: [{ number: 5, triangles: 2 }],
    });
  });

  test.runIf(posix)("play serves the playground until Ctrl-C", async () => {
    const playing = onefield(scratch(), "play disc.yaml");
    await until(() => playing.output.stderr.includes("\n"));
    const page = await fetch(/http:\S+/.exec(playing.output.stderr)[0]).then((response) => response.text());
    playing.child.kill("SIGINT");
    expect(page).toContain("playground");
    expect((await playing).status).toBe(0);
  });

  test("example lists the examples, and copies one without overwriting", async () => {
    const folder = scratch();
    const { stdout } = await onefield(folder, "example");
    for (const file of readdirSync("examples").filter((file) => file.endsWith(".yaml"))) {
      expect(stdout).toMatch(new RegExp(`^ +${file.slice(0, -5)} +\\S`, "m"));
    }
    expect((await onefield(folder, "example quick-disc")).stderr).toContain("onefield run quick-disc.yaml");
    expect(read(folder, "quick-disc.yaml")).toBe(read("examples/quick-disc.yaml"));
    writeFileSync(join(folder, "quick-disc.yaml"), "mine");
    expect((await onefield(folder, "example quick-disc")).status).toBe(2);
    expect(read(folder, "quick-disc.yaml")).toBe("mine");
  });
});

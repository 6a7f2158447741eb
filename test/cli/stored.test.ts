import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { loadJob } from "../../src/node/job.js";
import { runJob } from "../../src/node/run.js";
import { standingOf } from "../../src/node/sweep/standing.js";
import { read, rowsIn, scratchFolders, summaryIn, timesIn } from "./support.js";

const scratch = scratchFolders();
const stored = "test/cli/fixture/release-0.1";
const jobIn = (folder, overrides = []) => loadJob("test/cli/fixture/stored.yaml", overrides, folder);
const run = async (folder, overrides) => runJob(await jobIn(folder, overrides), "resume", { stopped: () => false });
const reportIn = (folder) => JSON.parse(/id="data">(.*?)<\/script>/s.exec(read(folder, "report.html"))[1]);

function copyOfStored() {
  const folder = join(scratch(), "out");
  cpSync(stored, folder, { recursive: true });
  return folder;
}

test("the first release's results count as done in a sweep, and give their own figures and a report again", async () => {
  const folder = copyOfStored();
  expect(standingOf(await jobIn(folder)).status).toBe("done");
  await run(folder);
  const { columns, control, fingerprint } = summaryIn(stored);
  expect(summaryIn(folder)).toMatchObject({ status: "done", columns, control, fingerprint });
  expect(read(folder, "fields.pvd")).toBe(read(stored, "fields.pvd"));
  expect(reportIn(folder).film.times).toEqual([0, 0.04]);
});

test("the first release's results go on, with their rows as they were and today's columns after theirs", async () => {
  const folder = copyOfStored();
  await run(folder, ["time.end=0.08"]);
  const { input } = await jobIn(folder, ["time.end=0.08"]);
  const simulation = await Simulation.restore(input, readFileSync(join(stored, "checkpoint.bin")));
  const [old, rows] = [stored, folder].map((each) => rowsIn(each, "series.csv"));
  const names = simulation.columns;
  expect(Object.keys(rows[0])).toEqual(names);
  expect(names.slice(0, Object.keys(old[0]).length)).toEqual(Object.keys(old[0]));
  const empty = Object.fromEntries(names.map((name) => [name, ""]));
  expect(rows.slice(0, 5)).toEqual(old.map((row) => ({ ...empty, ...row })));
  for (const row of rows.slice(5)) {
    expect(Object.values(row).map(parseFloat)).toEqual(Object.values(simulation.step()).map((value) => value + 0));
  }
  expect(Object.values(rows[8])).not.toContain("");
  expect(timesIn(folder)).toEqual([0, 0.04, 0.08]);
  expect(reportIn(folder).film.times).toEqual([0, 0.04, 0.08]);
});

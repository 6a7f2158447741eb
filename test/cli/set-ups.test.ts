// What the command makes of a changed time step, a solid that leaves and a periodic flow.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arrayIn } from "../io/vtu.js";
import { bundledCommand, read, resultsIn, rowsIn, scratchFolders, summaryIn, timesIn } from "./support.js";

const onefield = bundledCommand();
const scratch = scratchFolders();

function folderWith(text) {
  const folder = scratch();
  writeFileSync(join(folder, "case.yaml"), text);
  return folder;
}

test("a cavity spun up with long steps goes on with short ones, as an unbroken run does", async () => {
  const folder = folderWith(`
fluid:
  mesh: { rectangle: { from: [0, 0], to: [1, 1] }, size: 0.08 }
  density: 1
  viscosity: 0.02
boundaries:
  - { on: top, velocity: ["min(t, 1)*4*x*(1 - x)", 0] }
time: { step: 0.04, end: 2 }
probes:
  - { name: centre, at: [0.5, 0.5] }
output: { every: 0.4 }
`);
  await onefield(folder, "run case.yaml -o out");
  const { status, stderr } = await onefield(
    folder,
    "run case.yaml -o out --resume --set time.step=0.01 --set time.end=3",
  );
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /from t = 2: 100 steps left.\nChanged from t = 2 on: time.step.\n 70 % {2}t = 2.1, step 60 of 150/,
  );
  const rows = rowsIn(folder, "out/series.csv");
  expect([50, 51, 150].map((step) => rows[step].time)).toEqual(["2", "2.01", "3"]);
  expect(Number(rows[150]["centre.ux"])).toBeCloseTo(-0.1772, 3);
  expect(Number(rows[150]["centre.uy"])).toBeCloseTo(0.0312, 3);
  expect(timesIn(folder, "out")).toEqual([0, 0.4, 0.8, 1.2, 1.6, 2, 2.4, 2.8, 3]);
  const integral = rows.reduce((sum, row, step) => sum + row["centre.ux"] * (step <= 50 ? 0.04 : 0.01), 0);
  expect(summaryIn(folder, "out").columns["centre.ux"].mean).toBeCloseTo(integral / 3.04, 10);
});

test("after a change of step, the control's figures are of the steps in which it acted, and the run can stop again", async () => {
  const folder = scratch();
  const run = (out, end, step) =>
    onefield(folder, `run disc.yaml -o ${out} --resume --set time.end=${end} --set time.step=${step}`);
  await Promise.all(["once", "twice"].map((out) => run(out, 0.03, 0.01)));
  await run("twice", 0.07, 0.004);
  await Promise.all(["once", "twice"].map((out) => run(out, 0.09, 0.004)));
  expect(resultsIn(folder, "twice")).toEqual(resultsIn(folder, "once"));
  expect(timesIn(folder, "once")).toEqual([0, 0.042, 0.082, 0.09]);
  const forces = rowsIn(folder, "once/series.csv")
    .map((row) => Number(row["control.force_l2"]))
    .filter(Boolean);
  expect(forces).toHaveLength(7);
  expect(summaryIn(folder, "once").control.forceRms).toBeCloseTo(Math.hypot(...forces) / Math.sqrt(7), 10);
});

const channel = (boundaries, end) => `
fluid:
  mesh: { rectangle: { from: [0, 0], to: [1, 0.6] }, size: 0.1 }
  density: 1
  viscosity: 0.1
  initialVelocity: [1, 0]
boundaries: [{ on: [top, bottom], type: slip }, ${boundaries}]
solids:
  - { name: fluid, mesh: { circle: { center: [0.75, 0.3], radius: 0.12 }, size: 0.08 }, density: 1, shearModulus: 5 }
time: { step: 0.02, end: ${end} }
output: { every: 0.2 }
`;

test("a solid that has left gives a note, empty cells and no more files", async () => {
  const folder = folderWith(channel("{ on: left, velocity: [1, 0] }, { on: right, type: open }", 0.6));
  const { status, stderr } = await onefield(folder, "run case.yaml -o out");
  expect(status).toBe(0);
  expect(stderr.match(/^Note: .*"fluid"/gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/warning/i);
  const places = rowsIn(folder, "out/series.csv").map((row) => row["fluid.centroid_x"]);
  expect(places.at(-1)).toBe("");
  expect(summaryIn(folder, "out").columns["fluid.centroid_x"].final).toBe(Number(places.findLast(Boolean)));
  const files = readdirSync(join(folder, "out/fields")).filter((name) => name.startsWith("solid"));
  expect(files).toEqual(["solid1_000000.vtu", "solid1_000010.vtu"]);
  const index = read(folder, "out/fields.pvd");
  expect(index.match(/name="fluid \(solid\)"/g)).toHaveLength(2);
  await onefield(folder, "run case.yaml -o out --resume");
  expect(read(folder, "out/fields.pvd")).toBe(index);
});

test("a solid that has crossed a periodic boundary is written in the domain, with its true displacement", async () => {
  const folder = folderWith(channel("{ on: [left, right], type: periodic }", 1.6));
  expect((await onefield(folder, "run case.yaml -o out")).status).toBe(0);
  const vtu = read(folder, "out/fields/solid1_000080.vtu");
  const meanX = (name) => {
    const xs = arrayIn(vtu, name, Float64Array).filter((_, i) => i % 3 === 0);
    return xs.reduce((sum, x) => sum + x) / xs.length;
  };
  expect(meanX("displacement")).toBeCloseTo(1.6, 3);
  expect(meanX("Points")).toBeCloseTo(0.35, 1);
});

// "The model" is the independent NumPy model of the method.
import { describe, expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { attempt, expectNear, load, nodesWhere, run } from "./support.js";

test("a light disc rises straight, as in the model", async () => {
  const { last } = await run("light-solid");
  expectNear(last["disc.centroid_y"] - 0.4, 0.096, 0.001);
  expectNear(last["disc.centroid_x"], 0.5, 0.001);
});

test("a light disc in a fluid nearly at rest stays so, as in the model", async () => {
  const { rows } = await run("light-silent");
  expectNear(Math.max(...rows.map((row) => row["disc.speed_l2"])), 4.25e-8, 0.1e-8);
});

test("a soft disc with no viscosity creeps through a thick fluid, as in the model", async () => {
  const { last } = await run("viscous-fluid");
  expectNear(last["disc.centroid_x"], 0.433, 0.001);
  expectNear(last["disc.centroid_y"], 0.503, 0.001);
});

test("two light solids that touch move as the one solid that they make", async () => {
  const block = (name, from, to) =>
    `{ name: ${name}, density: 0.05, shearModulus: 5, mesh: { rectangle: { from: [${from}, 0.3], to: [${to}, 0.5] }, size: 0.05 } }`;
  const whole = await run("light-solid", `solids=[${block("a", 0.3, 0.7)}]`, "time.end=0.3");
  const halves = await run("light-solid", `solids=[${block("a", 0.3, 0.5)}, ${block("b", 0.5, 0.7)}]`, "time.end=0.3");
  expectNear((halves.last["a.centroid_y"] - 0.4) / (whole.last["a.centroid_y"] - 0.4), 1, 0.03);
});

test("responseTime steers a bead through water, as in the model", async () => {
  expectNear((await run("micro-steer")).last["bead.centroid_x"], 28.76e-6, 0.03e-6);
});

test.each([1e3, 1e5, 1e7, 1e9, 1e13])("a bead of modulus %d moves and turns as a rigid one", async (modulus) => {
  const { last } = await run("stiff-bead", `solids.0.shearModulus=${modulus}`);
  expectNear(last["bead.centroid_x"], 46.4e-6, 0.1e-6);
  expectNear(last["bead.centroid_y"], 14.8e-6, 0.1e-6);
  // The walls slow it below the fluid's own turn of 1.25. A bead of modulus 100 turns by 1.16 in five times the steps.
  expectNear(last["bead.angle"], -1.16, 0.025);
});

test.each([1e3, 1e9])("a turning bead of modulus %d has the whole stress of a rigid one", async (modulus) => {
  const [{ totalStress }] = (
    await run("stiff-bead", `solids.0.shearModulus=${modulus}`, "fluid.mesh.size=1.5e-6", "time.end=0.03")
  ).simulation.fields().solids;
  const mean = (c) =>
    totalStress.reduce((sum, value, k) => sum + (k % 3 === c ? value : 0), 0) / (totalStress.length / 3);
  // In an unbounded flow, a pure shear of twice the fluid's 0.02. The walls add to it.
  expectNear(mean(2), 0.05, 0.01);
  expectNear(mean(0), 0, 0.01);
});

test("a turning, compressible bead is warned of where it shifts the pressure of a closed box", async () => {
  const { warnings } = await attempt("stiff-bead", "solids.0.poissonRatio=0.3", "time.end=0.01");
  expect(warnings).toMatchObject([
    { kind: "pressure-level", message: expect.stringMatching(/"bead".*differences hold/) },
  ]);
});

test("a held solid too stiff to compute with is told of, since its deformation is then too large", async () => {
  const { warnings } = await attempt("hanging-strip", "solids.0.shearModulus=1e15", "time.end=0.1");
  expect(warnings).toMatchObject([{ kind: "stiff-solid", message: expect.stringMatching(/"strip".*times too large/) }]);
});

describe("a hanging strip", () => {
  test("of a compressible material stretches by ρ g L² (1 − ν²)/(2E)", async () => {
    const { last } = await run("compressible");
    expectNear(last["tip.dy"], (-100 * 0.7 ** 2 * (1 - 0.3 ** 2)) / (2 * 5200), 0.00003);
  });

  test.each([
    ["hanging-strip", 0.04, 4.5],
    ["hanging-strip", 0.06, 1.5],
    ["compressible", 0.04, 1.5],
  ])("has the whole stress of its weight right across: %s, cells of %d", async (name, size, ripple) => {
    const [strip] = (await run(name, `solids.0.mesh.size=${size}`)).simulation.fields().solids;
    const across = nodesWhere(strip, (_, y) => Math.abs(y - 0.65) < 0.03);
    expect(across.length).toBeGreaterThan(12);
    for (const n of across) {
      expectNear(
        strip.totalStress[3 * n + 1],
        100 * (strip.nodes[2 * n + 1] - strip.displacement[2 * n + 1] - 0.3),
        ripple,
      );
      expectNear(strip.totalStress[3 * n], 0, ripple);
    }
  });
});

test("fluid that is pumped into a closed box compresses the solid there, by its bulk modulus", async () => {
  const pumped = [
    "boundaries.0.velocity=[0, '-0.006*x*(1 - x)']",
    "solids.0.poissonRatio=0.25",
    "solids.0.shearModulus=1000",
  ];
  const { last, rows } = await run("light-silent", ...pumped, "probes=[{ name: p, at: [0.1, 0.1] }]", "time.end=0.2");
  const shrinkage = 1 - last["disc.area"] / rows[0]["disc.area"];
  expectNear(shrinkage * rows[0]["disc.area"], 0.001 * 0.2, 1e-6);
  expectNear(last["p.p"] / (2000 * shrinkage), 1, 0.02);
});

describe("a solid's initial velocity", () => {
  test("is the fluid's by default", async () => {
    expectNear((await run("initial-velocity")).last["disc.centroid_x"], 1.1, 1e-9);
  });

  test("brings its own momentum and no more, however light it is", async () => {
    const light =
      "{ name: a, mesh: { circle: { center: [1, 0.5], radius: 0.2 }, size: 0.1 }, density: 0.01, shearModulus: 10, initialVelocity: [1, 0] }";
    const free = [
      "fluid.force=null",
      "boundaries.1={ on: [top, bottom], type: slip }",
      "fluxes=[{ name: q, on: right }]",
    ];
    const { last } = await run("periodic", `solids=[${light}]`, ...free);
    const area = Math.PI * 0.2 ** 2;
    expectNear((last["q.flux"] * (2 - 0.99 * area)) / (0.01 * area), 1, 0.03);
  });

  test("may be its own", async () => {
    expectNear(
      (await run("initial-velocity", "solids.0.initialVelocity=[0, 0]")).last["disc.centroid_x"],
      1.012,
      0.003,
    );
  });
});

test.each([
  [["solids.0.poissonRatio=0.6"], /poissonRatio: .*at most 0.5/],
  [["solids.0.shearModulus=1"], /line 13: solids\[0\].youngsModulus: .*not both/],
  [["solids.0.youngsModulus=null"], /line 10: solids\[0\].shearModulus: this is missing.*youngsModulus/],
  [["solids.0.volumePenalty=5"], /volumePenalty: .*incompressible/],
  [["scheme=paper"], /line 14: solids\[0\].poissonRatio: .*paper/],
  [["quadrature=fine"], /adaptive or plain/],
])("%j is refused", async (overrides, message) => {
  await expect(load("compressible", ...overrides).then(Simulation.create)).rejects.toThrow(message);
});

test("a Poisson's ratio of 0.5 is the incompressible solid of a third of Young's modulus", async () => {
  const byYoung = await run("compressible", "solids.0.poissonRatio=0.5", "solids.0.youngsModulus=6000", "time.end=0.1");
  expect(byYoung.rows).toEqual((await run("hanging-strip", "time.end=0.1")).rows);
});

test.each([
  ["an open tank", "boundaries.0={ on: bottom, pressure: 1e5 }", (y) => 1e5 + 50 * y],
  ["a closed one", "boundaries=null", (y) => 50 * (y - 0.5)],
])(
  "a rigid, incompressible solid keeps its area under the pressure in %s, and bears it",
  async (_, change, pressure) => {
    const floating = [
      "solids.0.shearModulus=1e7",
      "solids.0.mesh.rectangle.to.1=0.5",
      "gravity=null",
      "fluid.force=[0, 50]",
    ];
    const { last, simulation } = await run("hanging-strip", change, ...floating, "time.end=0.4");
    expectNear(last["strip.area"] / 0.04, 1, 1e-7);
    const [{ nodes, totalStress }] = simulation.fields().solids;
    for (let n = 0; n < nodes.length / 2; n++) expectNear(totalStress[3 * n], -pressure(nodes[2 * n + 1]), 0.5);
  },
);

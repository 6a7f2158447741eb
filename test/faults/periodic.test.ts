import { expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { expectNear, finish, load, run } from "./support.js";

const BOTH_WAYS = "boundaries.1={ on: [bottom, top], type: periodic }";
const disc = (x, y, material = "density: 1, shearModulus: 20") =>
  `solids=[{ name: disc, mesh: { circle: { center: [${x}, ${y}], radius: 0.2 }, size: 0.08 }, ${material} }]`;

test("a force drives Poiseuille flow through a periodic channel, and the walls bear it", async () => {
  const { last, simulation } = await run(
    "periodic",
    "fluxes=[{ name: q, on: right }]",
    "forces=[{ name: walls, on: [top, bottom] }]",
  );
  for (const [column, value] of Object.entries({ "middle.ux": 1.5, "q.flux": 1, "walls.fx": 24 }))
    expectNear(last[column], value, 1e-4);
  const { nodes, velocity, vorticity, periods } = simulation.fields().fluid;
  expect(periods).toEqual([[2, 0]]);
  vorticity.forEach((value, n) => {
    const y = nodes[2 * n + 1];
    expectNear(velocity[2 * n], 6 * y * (1 - y), 1e-4);
    expectNear(value, 12 * y - 6, 1e-4);
  });
});

test("Taylor and Green's vortices decay as they drift through a box that is periodic both ways", async () => {
  const vortices = "[1 + 0.5*sin(2*pi*x)*cos(2*pi*y), 0.5 - 0.5*cos(2*pi*x)*sin(2*pi*y)]";
  const changes = [
    "fluid.mesh.rectangle.to.0=1",
    "fluid.mesh.size=0.06",
    "fluid.viscosity=0.01",
    "fluid.force=null",
    "time={ step: 0.005, end: 0.5 }",
  ];
  const { nodes, velocity } = (
    await run("periodic", BOTH_WAYS, `fluid.initialVelocity=${vortices}`, ...changes)
  ).simulation.fields().fluid;
  for (let k = 0; k < nodes.length; k += 2) {
    const [a, b] = [2 * Math.PI * (nodes[k] - 0.5), 2 * Math.PI * (nodes[k + 1] - 0.25)];
    expectNear(velocity[k], 1 + 0.5 * Math.exp(-0.04 * Math.PI ** 2) * Math.sin(a) * Math.cos(b), 0.004);
  }
});

test.each(["density: 0.1, shearModulus: 1", "density: 3, shearModulus: 5, poissonRatio: 0.3"])(
  "a uniform flow carries a solid across the seams again and again, unchanged: %s",
  async (material) => {
    const changes = [
      BOTH_WAYS,
      disc(1.95, 0.9, material),
      "fluid.force=null",
      "fluid.initialVelocity=[3, -2]",
      "time={ step: 0.04, end: 1.6 }",
    ];
    for (const row of (await run("periodic", ...changes)).rows) {
      expectNear(row["disc.centroid_x"], 1.95 + 3 * row.time, 1e-7);
      expectNear(row["disc.centroid_y"], 0.9 - 2 * row.time, 1e-7);
    }
  },
);

test("a soft disc drifts and turns alike wherever the seam is, and goes on bit for bit from a checkpoint", async () => {
  const changes = ["time={ step: 0.03, end: 6 }", "forces=[{ name: on, solids: disc }]"];
  const [a, b] = [await run("periodic", disc(1, 0.35), ...changes), await run("periodic", disc(2, 0.35), ...changes)];
  expect(a.last["disc.centroid_x"]).toBeGreaterThan(7);
  expect(a.last["disc.angle"]).toBeLessThan(-2);
  expectNear(b.last["disc.centroid_x"] - a.last["disc.centroid_x"], 1, 0.04);
  expectNear(b.last["disc.centroid_y"], a.last["disc.centroid_y"], 0.005);
  const restored = await Simulation.restore(await load("periodic", disc(1, 0.35), ...changes), a.simulation.save());
  expect(restored.step()).toEqual(a.simulation.step());
});

test("a band that spans the period rides as a plug, without a warning", async () => {
  const band =
    "{ name: a, density: 1, shearModulus: 100, mesh: { rectangle: { from: [0, 0.4], to: [2, 0.6] }, size: 0.1 } }";
  expectNear((await run("periodic", `solids=[${band}]`, "time.end=1")).last["middle.ux"], 6 * 0.4 * 0.6, 0.03);
});

test("flow control works across a seam", async () => {
  const control = "control={ velocity: ['sin(pi*x)*cos(2*pi*y)', '-cos(pi*x)*sin(2*pi*y)/2'], alpha: 1e-10 }";
  const { last } = finish(
    await Simulation.create(await load("periodic", BOTH_WAYS, control, "fluid.force=null", "time.end=0.1")),
  );
  expect(last["control.error_l2"] / last["control.goal_l2"]).toBeLessThan(2e-3);
});

test.each([
  ["boundaries.0.on=left", /boundaries\[0\].on: name the two sides/],
  ["boundaries.0.on=[left, top]", /boundaries\[0\].on: /],
  ["boundaries.1={ on: right, pressure: 0 }", /boundaries\[0\].on: a later entry/],
  [
    "solids=[{ name: a, density: 1, shearModulus: 1, mesh: { rectangle: { from: [0, 0.4], to: [2.5, 0.6] }, size: 0.1 } }]",
    /longer than the period/,
  ],
  ["forces=[{ name: f, on: left }]", /forces\[0\].on: a periodic side is no wall/],
  [disc(0.1, 0.5).replace(/\]$/, `, ${disc(1.9, 0.5).slice(8).replace("disc", "twin")}`), /overlap/],
])("%s is refused", async (override, message) => {
  await expect(load("periodic", override).then(Simulation.create)).rejects.toThrow(message);
});

test("a solid's angle goes on through full turns", async () => {
  const rigid =
    "{ name: disc, density: 1, shearModulus: 1e6, mesh: { circle: { center: [0, 0], radius: 0.4 }, size: 0.15 } }";
  const drum = [
    "fluid.mesh={ circle: { center: [0, 0], radius: 1 }, size: 0.15 }",
    "boundaries.0.on=circle",
    "fluid.initialVelocity=[-y, x]",
  ];
  const { last } = await run("torque", ...drum, "forces=null", `solids=[${rigid}]`, "time={ step: 0.1, end: 10 }");
  expectNear(last["disc.angle"], 10, 0.1);
});

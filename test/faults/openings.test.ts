import { describe, expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { womersley } from "../../validation/formulas.js";
import { attempt, expectNear, finish, load, nodesWhere, run } from "./support.js";

const fastest = ({ fluid: { velocity } }) => Math.max(...velocity.map((u, k) => Math.hypot(u, velocity[k ^ 1])));

describe("fluid that re-enters", () => {
  test.each([
    [0.02, 0.05],
    [0.1, 0.05],
    [0.2, 0.03],
  ])("through an open boundary does not feed itself: steps of %d, cells of %d", async (step, size) => {
    const simulation = await Simulation.create(await load("backflow", `time.step=${step}`, `fluid.mesh.size=${size}`));
    let top = 0;
    while (!simulation.done) {
      const row = simulation.step();
      expectNear(row["exit.ux"], 0.53, 0.54);
      if (row.step % Math.round(0.4 / step) === 0) top = Math.max(top, fastest(simulation.fields()));
    }
    expectNear(top, 1.07, 0.02);
    expect(simulation.warnings).toEqual([]);
  });

  test.each([0.025, 0.15])("may be the whole inflow, with steps of %d", async (step) => {
    const sucked =
      "boundaries=[{ on: left, type: open }, { on: right, velocity: [1, 0] }, { on: [top, bottom], type: slip }]";
    const { simulation, last } = await run("backflow", sucked, `time={ step: ${step}, end: ${160 * step} }`);
    expectNear(last["exit.p"], -0.5, 0.005);
    expectNear(fastest(simulation.fields()), 1, 0.01);
  });

  test("under a given traction is warned of before it runs away", async () => {
    const { warnings, simulation } = await attempt(
      "backflow",
      "boundaries.1={ on: right, traction: [-1, 0] }",
      "time.end=6.5",
    );
    expect(warnings).toMatchObject([
      { kind: "runaway-inflow", message: expect.stringMatching(/near \(1, .*type: open/) },
    ]);
    expect(fastest(simulation.fields())).toBeLessThan(1.1);
  });
});

describe("a given pressure", () => {
  test("drives Poiseuille flow, with its flux, its pressures and its shear stress", async () => {
    const gauges = [
      "fluxes=[{ name: in, on: left }, { name: out, on: right }]",
      "forces=[{ name: walls, on: [top, bottom] }]",
    ];
    const { last, simulation } = await run("pressure-driven", ...gauges);
    const expected = {
      "middle.ux": 1.5,
      "middle.p": 12,
      "in.flux": -1,
      "out.flux": 1,
      "in.mean_p": 24,
      "out.mean_p": 0,
      "walls.fx": 24,
      "walls.moment": -12,
    };
    for (const [column, value] of Object.entries(expected)) expectNear(last[column], value, 1e-4);
    const { fluid } = simulation.fields();
    const onWalls = nodesWhere(fluid, (_, y) => y === 0 || y === 1);
    fluid.wallShearStress.forEach((value, k) =>
      expectNear(value, k % 2 === 0 && onWalls.includes(k / 2) ? 6 : 0, 1e-4),
    );
  });

  test("drives it at any angle, and at a high Reynolds number without a warning", async () => {
    const mesh =
      "{ polygon: { points: [[0, 0], [1.6, 1.2], [1, 2], [-0.6, 0.8]], sides: [a, right, b, left] }, size: 0.1 }";
    const { last } = await run(
      "pressure-driven",
      `fluid.mesh=${mesh}`,
      "probes.0.at=[0.5, 1]",
      "fluid.density=100",
      "time={ step: 0.2, end: 100 }",
    );
    expectNear(last["middle.ux"], 1.2, 0.01);
    expectNear(last["middle.uy"], 0.9, 0.01);
  });

  test("lets a developed flow leave as it came", async () => {
    const { last } = await run("outlet-flare", "boundaries.1={ on: right, pressure: 0 }");
    for (const [column, value] of Object.entries({ "exit.ux": 0.765, "exit.uy": 0, "middle.p": 12 }))
      expectNear(last[column], value, 1e-4);
  });

  test("meets a plane of symmetry without holding the flow along it", async () => {
    const { last } = await run(
      "pressure-driven",
      "boundaries.2={ on: bottom, type: symmetry }",
      "probes.0.at=[0, 0]",
      "boundaries.0.pressure=4",
      "time={ step: 0.2, end: 8 }",
    );
    expectNear(last["middle.ux"], 1, 1e-4);
  });

  test("drives Womersley's flow", async () => {
    const input = await load("../../../examples/womersley", "parameters.coarseness=2");
    const { rows, warnings } = finish(await Simulation.create(input));
    for (const { time, ...row } of rows.filter(({ time }) => time > 30)) {
      expectNear(row["centre.ux"], womersley(time).centre, 0.005 * 1.147);
      expectNear(row["outlet.flux"], womersley(time).flux, 0.005 * 1.5);
    }
    expect(warnings).toEqual([]);
  });

  test.each([
    ["the pressure boundary", "[left, left, left]", "[right, right, right]"],
    ["slip boundaries beside it", "[ends, ends, left]", "[right, ends, ends]"],
  ])("lets an elastic wall slide on %s", async (_, left, right) => {
    // The pressure under the wall lifts it, and by the same all along if its ends are not pinned.
    const sides = ["floor", ...right.slice(1, -1).split(", "), "top", ...left.slice(1, -1).split(", ")];
    const points = "[[0, 0], [2, 0], [2, 0.5], [2, 0.7], [2, 1], [0, 1], [0, 0.7], [0, 0.5]]";
    const isSplit = sides.includes("ends");
    const { last } = await run(
      "pressure-driven",
      `fluid.mesh={ polygon: { points: ${points}, sides: [${sides}] }, size: 0.08 }`,
      `boundaries=[{ on: [left, right], pressure: "y < 0.6" }, { on: top, type: open }${isSplit ? ", { on: ends, type: slip }" : ""}]`,
      "solids=[{ name: wall, density: 1, shearModulus: 1e4, mesh: { rectangle: { from: [0, 0.5], to: [2, 0.7] }, size: 0.06 } }]",
      "probes=[{ name: end, solid: wall, at: [0, 0.5] }, { name: mid, solid: wall, at: [1, 0.5] }]",
      "time.end=0.5",
    );
    expect(last["mid.dy"]).toBeGreaterThan(0.005);
    expectNear(last["end.dy"] / last["mid.dy"], 1, 0.1);
  });
});

describe("a given traction", () => {
  test("keeps Poiseuille flow if it is that flow's own", async () => {
    const ends = "boundaries=[{ on: left, traction: [24, 12*y - 6] }, { on: right, traction: [0, 6 - 12*y] }]";
    expectNear((await run("pressure-driven", ends, "time.end=3")).last["middle.ux"], 1.5, 1e-4);
  });

  test("of zero is an open boundary", async () => {
    const { rows } = await run("backflow", "time.end=1", "boundaries.1={ on: right, traction: [0, 0] }");
    expect(rows).toEqual((await run("backflow", "time.end=1")).rows);
  });
});

describe("a solid that leaves", () => {
  test("goes out smoothly, and the run goes on as in a longer channel", async () => {
    const watched = ["probes=[{ name: rim, solid: first, at: [1.6, 0.5] }]", "forces=[{ name: on, solids: first }]"];
    const { rows, last, warnings, simulation } = await attempt("leaving", ...watched);
    const longer = await run("leaving", "parameters.length=4");
    expect(warnings).toMatchObject([
      { kind: "solid-left", solid: "first", message: expect.stringMatching(/at t = 0.47/) },
    ]);
    for (const row of rows.filter(({ time }) => time < 0.47)) {
      expectNear(row["first.centroid_x"], longer.rows[row.step]["first.centroid_x"], 0.02);
      expectNear(row["first.area"] / rows[0]["first.area"], 1, 0.002);
    }
    expectNear(last["second.centroid_x"], longer.last["second.centroid_x"], 0.003);
    for (const [column, value] of Object.entries(last))
      expect(Number.isNaN(value), column).toBe(/^(first|rim|on)\./.test(column));
    expect(simulation.fields().solids.map(({ left }) => left)).toEqual([true, undefined]);
  });

  test.each([
    "density: 0.1, shearModulus: 20",
    "density: 5, shearModulus: 1e8",
    "density: 1, shearModulus: 5, poissonRatio: 0.3",
  ])("keeps turning on its way out, and stays out after a checkpoint: %s", async (material) => {
    const bead = `solids=[{ name: a, mesh: { circle: { center: [1.7, 0.3], radius: 0.12 }, size: 0.06 }, ${material} }]`;
    const changes = [bead, "control={ displacement: [t, 0], responseTime: 10 }"];
    const { rows, kinds, simulation } = await attempt("leaving", ...changes, "time.end=0.6");
    expect(kinds).toEqual(["solid-left"]);
    const going = rows.filter((row) => row["a.centroid_x"] > 1.9 && row["a.centroid_x"] < 2);
    expect(going.at(-1)["a.angle"] - going[0]["a.angle"]).toBeLessThan(-0.01);
    const restored = await Simulation.restore(await load("leaving", ...changes), simulation.save());
    expect(restored.step()).toEqual(simulation.step());
    expect(restored.warnings).toEqual(simulation.warnings);
  });
});

test("the fluid's torque on a turning cylinder is Couette's, about any point", async () => {
  const { last } = await run("torque", "forces.1={ name: off, on: rotor, about: [3, 4] }");
  expectNear(last["load.moment"], -4.189, 0.02);
  expectNear(last["off.moment"], last["load.moment"] - 3 * last["load.fy"] + 4 * last["load.fx"], 1e-10);
});

describe("a run that is resumed with another step", () => {
  test("ends as an unbroken one", async () => {
    const spun = await run("new-step");
    const resumed = await Simulation.restore(
      await load("new-step", "time.step=0.01", "time.end=3"),
      spun.simulation.save(),
    );
    const { last, rows } = finish(resumed);
    expect([rows[1].time, last.time, last.step]).toEqual([2.01, 3, 150]);
    expectNear(last["centre.ux"], -0.1772, 2e-4);
    expectNear(last["centre.uy"], 0.0312, 2e-4);
    expect((await Simulation.restore(await load("new-step", "time.step=0.01"), resumed.save())).step()).toEqual(
      resumed.step(),
    );
  });

  test.each([0.25, 3])("is of second order from its first step, at %d times the length", async (ratio) => {
    // A uniform force of cos t moves all as one, by 1 − cos t. A step of first order would leave an error in Δt².
    const errorOfStep = async (step) => {
      const falling = (dt, end) =>
        load(
          "periodic",
          "boundaries.1={ on: [bottom, top], type: periodic }",
          "fluid.force=[cos(t), 0]",
          "fluid.mesh.size=0.3",
          `time={ step: ${dt}, end: ${end} }`,
        );
      const { simulation, last } = finish(await Simulation.create(await falling(step, 1)));
      const row = (await Simulation.restore(await falling(ratio * step, 2), simulation.save())).step();
      return Math.abs(row["middle.ux"] - last["middle.ux"] - (Math.sin(row.time) - Math.sin(1)));
    };
    expectNear(Math.log2((await errorOfStep(0.02)) / (await errorOfStep(0.01))), 3, 0.1);
  });
});

test.each([
  ["boundaries.0.velocity=[1, 0]", /line 7: boundaries\[0\]: give one of/],
  ["boundaries.0.pressure=1/(y - 1)", /boundaries\[0\].pressure: this is Infinity at .*\(0, 1\)/],
  ["boundaries.0.pressure=[1, 0]", /pressure: expected a number or an expression/],
  ["fluxes=[{ name: q, on: lft }]", /fluxes\[0\].on: .*"left"/],
  ["fluid.force=[1]", /fluid.force: expected two values/],
])("%s is refused", async (override, message) => {
  await expect(load("pressure-driven", override).then(Simulation.create)).rejects.toThrow(message);
});

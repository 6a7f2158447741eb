import { expect, test } from "vitest";
import { Simulation } from "../../src/index.js";
import { loadCase } from "../../src/node.js";

async function run(mesh, lid = 1) {
  const overrides = [`fluid.mesh=${mesh}`, `boundaries.0.on=${lid}`];
  const simulation = await Simulation.create(
    await loadCase(new URL("fixtures/square/square.yaml", import.meta.url), { overrides }),
  );
  while (!simulation.done) simulation.step();
  return { speed: simulation.row["middle.ux"], warnings: simulation.warnings.map(({ kind }) => kind) };
}

// The value is our own on square.msh, so this checks the readers and not the physics.
test.each([
  ["square.msh", 1],
  ["square-no-end.mesh", 1],
  ["square-xz.msh", 1],
  ["square.node", 1],
  ["square.ele", 1],
  ["square.vtu", 1],
  ["square.inp", "lid"],
  ["square.su2", "lid"],
])("the driven square has the same flow from %s", async (mesh, lid) => {
  expect(await run(mesh, lid)).toEqual({ speed: expect.closeTo(-0.14858, 5), warnings: [] });
});

test("and nearly the same from quadrilaterals", async () => {
  expect(Math.abs((await run("square-quads.msh")).speed + 0.149)).toBeLessThan(0.015);
});

test.each(["square-part-22.msh", "square-part-41.msh"])("%s, which is half of it, is warned of", async (mesh) => {
  expect((await run(mesh)).warnings).toEqual(["mesh-part"]);
});

import { expect, test } from "vitest";
import { cavity, disc, start } from "../support/cases.js";
import { distance, largest } from "../support/dense.js";

/** A disc with a window large enough for single precision, in units of that length, time and density. */
function problem(shearModulus, viscosity, [L, T, R] = [1, 1, 1]) {
  const stress = (R * L * L) / (T * T);
  const mesh = { rectangle: { from: [0, 0], to: [L, L] }, size: L / 22 };
  return cavity({
    fluid: { mesh, density: R, viscosity: viscosity * stress * T },
    boundaries: [{ on: "top", velocity: [L / T, 0] }],
    solids: [disc(L / 30, { density: 2 * R, shearModulus: shearModulus * stress }, [L / 2, L / 2], 0.3 * L)],
    time: { step: 0.02 * T, end: T },
  });
}

/** Steps twice as usual, and twice in double precision. Gives how the first went, and their gaps. */
async function compare(input, spoil = () => {}) {
  const [usual, careful] = [await start(input), await start(input)];
  const { system } = careful.physics;
  const factor = system.factor.bind(system);
  system.factor = () => factor(false);
  spoil(usual.physics.system);
  for (const stepper of [usual, careful, usual, careful]) stepper.step();
  const [found, right] = [usual, careful].map(({ physics }) => physics.fluid.state.last.view);
  const split = usual.physics.fluid.layout.firstMultiplier;
  const gap = (...range) =>
    distance(found.subarray(...range), right.subarray(...range)) / largest(right.subarray(...range));
  return { method: usual.physics.system.inside.method, gap: Math.max(gap(0, split), gap(split)) };
}

test.each([
  ["in plain units", problem(1, 0.01)],
  ["in micrometres", problem(1, 0.01, [1e-6, 1e-3, 1e3])],
  ["in huge units", problem(1, 0.01, [1e6, 1e-3, 1e12])],
  ["in creeping flow", problem(1e4, 1e4)],
  ["with a stiff solid", problem(1e3, 0.01)],
])("refined single precision gives the solution of double %s", async (_, input) => {
  const { method, gap } = await compare(input);
  expect(method).toBe("single");
  expect(gap).toBeLessThan(2e-8);
});

test.each([1e6, 1e9])("a solid as stiff as %f is factored in double precision", async (modulus) => {
  const { method, gap } = await compare(problem(modulus, 0.01));
  expect(method).not.toBe("single");
  expect(gap).toBe(0);
});

test("refinement that stalls falls back on double precision", async () => {
  // Factors of a matrix whose solid is three times too stiff.
  const { method, gap } = await compare(problem(100, 0.01), (system) => {
    const factor = system.factor.bind(system);
    system.factor = (forOneSolve) => {
      const { coupling } = system.solids[0];
      const kept = coupling.value.slice();
      coupling.value.set(kept.map((value) => 3 * value));
      factor(forOneSolve);
      expect(system.inside.method).toBe("single");
      coupling.value.set(kept);
    };
  });
  expect(method).toBe("double");
  expect(gap).toBe(0);
});

import { describe, expect, test } from "vitest";
import { stepRule } from "../../src/physics/scheme.js";
import { cavity, run, sample } from "../support/cases.js";
import { apply, axpy, distance, dot, largest, product, solveDense, toDense, transposed } from "../support/dense.js";
import { randomVector, seeded } from "../support/random.js";

const [step, alpha] = [0.02, 1e-6];

/** A strained disc just before its first controlled step, with that step assembled and factored. */
async function prepare(scheme, control = {}) {
  const boundaries = [
    { on: "top", velocity: [3, 0] },
    { on: "right", type: "open" },
  ];
  const settings = { start: 0.2, displacement: [-0.1, 0.05], alpha, ...control };
  const { stepper } = await run(cavity({ scheme, boundaries, control: settings, time: { step, end: 0.2 } }, 0.25));
  const { physics, steering } = stepper;
  const rule = stepRule(scheme, step, step);
  physics.assemble(rule, 0.22);
  physics.factor(rule, 0.22);
  const b = physics.rightSide();
  const rightSide = b.view.slice();
  physics.system.outside.forward(b);
  const problem = steering.solid.reduce(rule, 0.22, b);
  const { core } = physics.fluid;
  const map = (name) => (x) => {
    const out = core.doubles(x.length);
    problem[name](core.doubles(x), out);
    return out.view.slice();
  };
  const [mass, actuatorMass, respond, respondTransposed] = ["mass", "actuatorMass", "respond", "respondTransposed"].map(
    map,
  );
  const R = (f) => respond(actuatorMass(f));
  const adjointOfR = (g) => respondTransposed(mass(g));
  return { stepper, problem, rightSide, h: rule.h, mass, actuatorMass, R, adjointOfR, length: problem.slope.length };
}

describe.each(["accurate", "paper"])("scheme %s", (scheme) => {
  test.each(["body", "surface"])("⟨R f, g⟩ = ⟨f, R* g⟩ for a %s actuator", async (actuator) => {
    const { R, adjointOfR, mass, actuatorMass, length } = await prepare(scheme, { actuator });
    const [f, g] = [1, 2].map((seed) => randomVector(length, seeded(seed)));
    expect(dot(R(f), mass(g)) / dot(f, actuatorMass(adjointOfR(g)))).toBeCloseTo(1, 11);
  });

  test("the adjoint gradient leaves a second-order Taylor remainder", async () => {
    const { stepper, problem, h, R, adjointOfR, mass, length } = await prepare(scheme);
    const [solid] = stepper.physics.solids;
    const goal = sample(solid.space.nodes.view, () => [-0.1, 0.05]);
    const misfit = (f) =>
      axpy(h, axpy(1, R(f), problem.freeVelocity.view), axpy(-1, goal, solid.pastDisplacement.view));
    const cost = (f) => (dot(misfit(f), mass(misfit(f))) + problem.effort * dot(f, mass(f))) / 2;
    const [f, df] = [3, 4].map((seed) => randomVector(length, seeded(seed)));
    const slope = dot(
      mass(df),
      axpy(
        h,
        adjointOfR(misfit(f)),
        f.map((value) => problem.effort * value),
      ),
    );
    const remainder = (size) => Math.abs(cost(axpy(size, df, f)) - cost(f) - size * slope);
    expect(Math.log2(remainder(1e-2) / remainder(5e-3))).toBeCloseTo(2, 2);
  });

  test.each(["implicit", "explicit"])("the %s control solves the paper's coupled system", async (objective) => {
    const { stepper, problem, rightSide, h } = await prepare(scheme, { objective });
    const { fluid, solids } = stepper.physics;
    const free = [...fluid.layout.unknowns.column];
    const terms = [...fluid.terms, solids[0].coupling].map((term) => toDense(term));
    const A = free.map((i) =>
      Float64Array.from(free, (j) => terms.reduce((sum, term) => sum + (term[i]?.[j] ?? 0), 0)),
    );
    const everyP = toDense(solids[0].interpolation.matrix, fluid.space.nodeCount, 2);
    const P = everyP.map((row) => Float64Array.from(free, (j) => row[j] ?? 0));
    const PtM = product(transposed(P), toDense(solids[0].linearised.mass, undefined, 2));
    const PtMP = product(PtM, P);
    const w = objective === "implicit" ? h * h : 0;
    const m = axpy(
      -1,
      sample(solids[0].space.nodes.view, () => [-0.1, 0.05]),
      solids[0].pastDisplacement.view,
    );
    const known = axpy(w / h, apply(everyP, fluid.prescribed.view), m);

    // A z − PᵀM P û/α′ = b  and  Aᵀ û + w PᵀM P z = −h PᵀM m, solved for z and û/α′.
    const At = transposed(A);
    const coupled = [
      ...A.map((row, i) => [...row, ...PtMP[i].map((value) => -value)]),
      ...At.map((row, i) => [...PtMP[i].map((value) => (w * value) / problem.effort), ...row]),
    ];
    const load = apply(PtM, known).map((value) => (-h * value) / problem.effort);
    const both = solveDense(coupled, [...free.map((i) => rightSide[i]), ...load]);
    const [state, adjoint] = [both.subarray(0, free.length), both.subarray(free.length)];

    stepper.step();
    const gap = (actual, expected) => distance(actual, expected) / largest(expected);
    const velocities = (values) => values.filter((_, k) => free[k] < fluid.layout.firstMultiplier);
    const adjointVelocity = stepper.adjointVelocity();
    expect(
      gap(
        free.map((i) => fluid.state.last.view[i]),
        state,
      ),
    ).toBeLessThan(1e-7);
    expect(gap(stepper.fields().solids[0].force, apply(P, adjoint))).toBeLessThan(1e-7);
    expect(gap(velocities(free.map((i) => adjointVelocity[i] / problem.effort)), velocities(adjoint))).toBeLessThan(
      1e-7,
    );
  });
});

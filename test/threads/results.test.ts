import { expect, test } from "vitest";
import { InputError, Simulation } from "../../src/index.js";
import { box, cavity, disc } from "../support/cases.js";

const time = { step: 0.02, end: 0.1 };
const control = { start: 0.06, displacement: [-0.1, 0], responseTime: 0.1 };
const pair = [disc(0.05, {}, [0.3, 0.7]), disc(0.05, { name: "other", density: 0.5 }, [0.7, 0.3])];

// Fine enough for shared fronts and subtrees, and for single precision in the free steps.
const cases = {
  "a disc, free and then controlled": cavity({ control, solids: [disc(0.034, {}, [0.5, 0.5], 0.3)] }, 0.045),
  "two discs": cavity({ solids: pair }, 0.055),
  "the paper's scheme": cavity({ control, scheme: "paper" }, 0.055),
  // Most characteristics start beyond the inlet, so that all threads search the outline at once.
  "a fast stream": {
    fluid: { mesh: box(0.04), density: 1, viscosity: 0.01, initialVelocity: ["8 + y", 0] },
    boundaries: [
      { on: "left", velocity: ["8 + sin(9*y)", 0] },
      { on: "right", type: "open" },
    ],
    time: { step: 0.02, end: 0.4 },
  },
  "flow control": {
    fluid: { mesh: box(0.06), density: 1, viscosity: 0.1 },
    control: { start: 0.04, velocity: ["y", "-x"], alpha: 1e-6 },
    time,
  },
};

function finish(simulation) {
  const rows = [];
  while (!simulation.done) rows.push(simulation.step());
  return { rows, checkpoint: Buffer.from(simulation.save()).toString("base64") };
}

test.each(Object.keys(cases))("1, 2, 3 and 8 threads give the same bytes: %s", async (name) => {
  const alone = finish(await Simulation.create(cases[name]));
  for (const threads of [2, 3, 8]) {
    const simulation = await Simulation.create(cases[name], { threads });
    expect(simulation.stepper.physics.fluid.core.threads).toBe(threads);
    expect(finish(simulation)).toEqual(alone);
  }
});

test("a run in single precision goes on bit for bit from a checkpoint, on other threads", async () => {
  const input = { ...cases["a disc, free and then controlled"], control: undefined };
  const unbroken = await Simulation.create(input);
  for (let n = 0; n < 3; n++) unbroken.step();
  const restored = await Simulation.restore(input, unbroken.save(), { threads: 2 });
  expect(finish(restored)).toEqual(finish(unbroken));
  expect(restored.stepper.physics.system.inside.method).toBe("single");
});

test.each([
  [{ threads: 0 }, /whole number, 1 or more, but is 0/],
  [{ threads: 1.5 }, /but is 1.5/],
  [{ threads: "2" }, /the text "2"/],
  [{ thread: 2 }, /no option "thread"/],
  [2, /such as \{ threads: 2 \}/],
])("the options %j are refused", async (options, message) => {
  const refusal = await Simulation.create(cavity(), options).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

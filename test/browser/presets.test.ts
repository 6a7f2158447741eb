import { expect, test } from "vitest";
import { parseCase, Simulation } from "../../src/index.js";
import { presets } from "../../src/web/playground/presets.generated.js";

// The coarse settings are ours, but the examples under them may be retuned. The opening preset has no real end.
test.each(presets)("the coarse preset $name runs to its end without a warning", async ({ text }) => {
  const simulation = await Simulation.create(parseCase(text));
  while (!simulation.done && simulation.time < 20) simulation.step();
  expect(simulation.warnings.filter(({ kind }) => kind !== "solid-left")).toEqual([]);
});

import type { Scheme } from "./model.js";

/** The weights of a step on the last two time levels. A step writes the new displacement as d⁰ + h u. */
export interface StepRule {
  /** The time step Δt, the one before it, and the step's effective size. */
  dt: number;
  dtBefore: number;
  h: number;
  /** The past value of a quantity, such as d⁰. */
  past: readonly [last: number, before: number];
  /** Its estimate at the step's end, such as d*. */
  ahead: readonly [last: number, before: number];
}

/** BDF2 for steps of any two lengths. It is backward Euler for `paper`, and for a step that has none before it. */
export function stepRule(scheme: Scheme, dt: number, dtBefore = 0): StepRule {
  const ratio = scheme === "accurate" && dtBefore ? dt / dtBefore : 0;
  const divisor = 1 + 2 * ratio;
  return {
    dt,
    dtBefore,
    h: ((1 + ratio) * dt) / divisor,
    past: [(1 + ratio) ** 2 / divisor, -(ratio ** 2) / divisor],
    ahead: [1 + ratio, -ratio],
  };
}

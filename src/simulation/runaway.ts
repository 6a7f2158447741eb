import { isOpening } from "../physics/boundary.js";
import { brief, place } from "../physics/failure.js";
import type { Fluid } from "../physics/fluid.js";
import type { Rim } from "../physics/rim.js";
import type { Finding } from "./finding.js";

/** Below this Reynolds number of the inflow, viscosity takes what it brings. */
const LEAST_REYNOLDS = 50;

/**
 * Fluid that enters under a given pressure or traction brings kinetic energy that nothing has paid for, and can feed
 * itself. That is taken to happen when, on balance, it brings more than all the boundaries' work.
 */
export class Runaway {
  private readonly openings: Rim;

  constructor(private readonly fluid: Fluid) {
    this.openings = fluid.boundary.rimWhere(isOpening);
  }

  inspect(): Finding | undefined {
    const { boundary, model, state } = this.fluid;
    if (!boundary.tractions.length) return;
    const { density, viscosity } = model;
    const energyIn = (rim: Rim): number =>
      rim.integrate(rim.gather(state.last), (x, y, outward) => (-density / 2) * (x * x + y * y) * outward);
    let [work, inflow, fastest, where] = [0, 0, 0, ""];
    for (const { rim, values } of boundary.tractions) {
      const velocity = rim.gather(state.last);
      rim.fluxes(velocity).forEach((flux, e) => {
        const [length, k] = [rim.length(e), 6 * e + 4];
        work += length * (values[k] * velocity[k] + values[k + 1] * velocity[k + 1]);
        inflow += Math.max(0, -flux);
        if (-flux / length > fastest) [fastest, where] = [-flux / length, place(rim.points, k / 2)];
      });
    }
    const gain = energyIn(this.openings);
    const paid = boundary.inflows.reduce((sum, { rim }) => sum + Math.abs(energyIn(rim)), Math.abs(work));
    // In a channel that carries out what it takes in, the gain is a small difference.
    const isFed = gain > paid && gain > (density / 20) * inflow * fastest ** 2;
    if (!isFed || density * inflow < LEAST_REYNOLDS * viscosity) return;
    const message =
      `Fluid enters near ${where} at a speed of ${brief(fastest, 2)}, with more energy than the given pressures ` +
      "supply, and may feed itself. If that is an outlet, use `type: open` or move it downstream; if it is an " +
      "inlet, give a velocity or lengthen it.";
    return { kind: "runaway-inflow", message };
  }
}

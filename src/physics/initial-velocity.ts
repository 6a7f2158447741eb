import type { Fluid } from "./fluid.js";
import { PointFinder } from "./interpolation.js";
import type { Solid } from "./solid.js";

/** The background takes a solid's own initial velocity at the nodes inside it. Other solids take the background's. */
export function setInitialVelocities({ model, space, state, backflow }: Fluid, solids: Solid[]): void {
  model.initialVelocity?.(space.nodes.view, 0, state.last.view.subarray(0, space.nodes.length));
  const value = new Float64Array(2);
  for (const solid of solids) {
    const { initialVelocity } = solid.model;
    if (!initialVelocity) continue;
    const finder = new PointFinder(solid.space);
    space.owner.forEach((owner, node) => {
      const [x, y] = space.nodes.view.subarray(2 * node, 2 * node + 2);
      const point = finder.imageInside([x, y], space.periods, 1e-6);
      if (!point) return;
      initialVelocity(Float64Array.from(point), 0, value);
      state.last.view.set(value, 2 * owner);
    });
  }
  for (const { model, space, velocity, interpolation } of solids) {
    if (model.initialVelocity) model.initialVelocity(space.nodes.view, 0, velocity.last.view);
    else interpolation.matrix.multiplyPairs(state.last, velocity.last);
  }
  backflow.startFrom(state.last);
}

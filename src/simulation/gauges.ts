// What is measured on the background's outline.
import { InputError } from "../errors.js";
import { Footholds } from "../physics/foothold.js";
import type { Physics } from "../physics/physics.js";
import { Rim } from "../physics/rim.js";
import type { Measure } from "./measures.js";
import type { FluxGauge, ForceGauge } from "./problem.js";

/** The fluid's force, and apart from it its moment, whose column comes later in a row. */
export function forceMeasures(
  gauge: ForceGauge,
  index: number,
  { fluid, solids }: Physics,
): { force: Measure; moment: Measure } {
  const { space, boundary, layout } = fluid;
  const own = new Set(space.edgesOf(gauge.edges));
  if ([...own].some((edge) => boundary.conditionOf.get(edge)?.type === "periodic")) {
    throw new InputError(
      "a periodic side is no wall, and bears no force. Name walls or solids.",
      `forces[${index}].on`,
    );
  }
  const ownShares = boundary.reactionShares(own);
  const chosen = gauge.solids.map((k) => solids[k]);
  const footholds = chosen.length ? new Footholds(fluid, solids) : undefined;
  const [aboutX, aboutY] = gauge.about;
  const sum = new Float64Array(3);
  const add = (x: number, y: number, forceX: number, forceY: number, moment = 0): void => {
    sum[0] += forceX;
    sum[1] += forceY;
    sum[2] += moment + (x - aboutX) * forceY - (y - aboutY) * forceX;
  };

  const force: Measure = (row) => {
    const present = chosen.filter(({ left }) => !left);
    sum.fill(own.size + present.length ? 0 : NaN);
    // A solid's own balance leaves out the load that it passes on to a wall. That is found in the wall's reaction.
    const foothold = footholds?.find(present);
    const borrowed = foothold?.edges.filter((edge) => !own.has(edge)) ?? [];
    const shares = borrowed.length ? boundary.reactionShares(new Set([...own, ...borrowed])) : ownShares;
    const [at, reaction, z] = [space.nodes.view, fluid.reaction.view, fluid.state.last.view];
    shares.forEach((share, n) => add(at[2 * n], at[2 * n + 1], share * reaction[2 * n], share * reaction[2 * n + 1]));
    for (const { edge, vertex, middle, normal } of foothold?.margins ?? []) {
      const pressure = z[layout.firstMultiplier + vertex];
      if (!own.has(edge)) add(...middle, -pressure * normal[0], -pressure * normal[1]);
    }
    for (const { reaction } of present) add(0, 0, reaction[0], reaction[1], reaction[2]);
    row[`${gauge.name}.fx`] = sum[0];
    row[`${gauge.name}.fy`] = sum[1];
  };
  return { force, moment: (row) => void (row[`${gauge.name}.moment`] = sum[2]) };
}

export function fluxMeasure({ name, edges }: FluxGauge, { fluid }: Physics): Measure {
  const rim = new Rim(fluid.space, [...fluid.space.edgesOf(edges)]);
  const length = rim.edges.reduce((sum, _, e) => sum + rim.length(e), 0);
  return (row) => {
    const pressure = fluid.state.last.view.subarray(fluid.layout.firstMultiplier);
    const push = rim.edges.reduce(
      (sum, _, e) => sum + (rim.length(e) * (pressure[rim.nodes[3 * e]] + pressure[rim.nodes[3 * e + 1]])) / 2,
      0,
    );
    row[`${name}.flux`] = rim.integrate(rim.gather(fluid.state.last), (_x, _y, outward) => outward);
    row[`${name}.mean_p`] = push / length;
  };
}

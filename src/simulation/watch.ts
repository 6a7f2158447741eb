import type { Outcome } from "../control/minimiser.js";
import { boundsOf } from "../mesh/geometry.js";
import { brief } from "../physics/failure.js";
import type { Physics } from "../physics/physics.js";
import type { Solid } from "../physics/solid.js";
import type { Doubles } from "../wasm/core.js";
import type { Warning } from "./results.js";

/** Fluid slips between a solid's nodes when its edges are this many times the background's, over this share of it. */
const COARSE_RATIO = 2;
const COARSE_SHARE = 0.1;
/** A straight characteristic is no guide over this many cells, or this share of the domain's width. */
const MOST_CELLS = 10;
const MOST_WIDTH = 0.25;
const AREA_DRIFT = 0.02;
const MESH_CHECK_INTERVAL = 50;

/** Looks out for the doubts that do not stop a run, and raises each once. */
export class Watch {
  readonly warnings: Warning[];
  private readonly width: number;
  /** The flow's largest speed: as a length, and in local edges, per unit time. */
  private readonly speed: Doubles;

  /** @param given The case's own warnings, which come first. */
  constructor(
    private readonly physics: Physics,
    private readonly given: Warning[] = [],
  ) {
    this.warnings = [...given];
    const { from, to } = boundsOf(physics.fluid.model.mesh.vertices);
    this.width = Math.min(to[0] - from[0], to[1] - from[1]);
    this.speed = physics.fluid.core.doubles(2);
  }

  /** The warnings that belong to the state. The case gives its own again when that is restored. */
  get raised(): Warning[] {
    return this.warnings.slice(this.given.length);
  }

  /** Looks at the flow that a step has solved for, before the solids follow it and perhaps fail. */
  inspectFlow(dt: number, time: number): void {
    const { core, space, state } = this.physics.fluid;
    core.kernels.measureSpeed(space.locator, state.next.pointer, this.speed.pointer);
    const distance = dt * this.speed.view[0];
    const cells = dt * this.speed.view[1];
    const excess = Math.max(cells / MOST_CELLS, distance / (MOST_WIDTH * this.width));
    if (excess > 1) {
      this.raise(
        "large-step",
        time,
        `The time step is far too large for the flow, which moves up to ${brief(distance, 2)} in a step, across ` +
          `${brief(cells, 2)} triangles. Make time.step at least ${Math.ceil(3 * excess)} times shorter.`,
      );
    }
  }

  /** Looks at the solids after that many steps. */
  inspectSolids(steps: number, time: number): void {
    for (const solid of this.physics.solids) {
      if (steps % MESH_CHECK_INTERVAL === 0) this.compareMeshes(solid, time);
      const drift = solid.current.measure() / solid.startingArea - 1;
      if (Math.abs(drift) <= AREA_DRIFT) continue;
      this.raise(
        "area-drift",
        time,
        `The area of solid "${solid.model.name}" has drifted by ${brief(100 * drift, 2)} %, though it is ` +
          "incompressible. Try a shorter time.step or finer meshes, and avoid `scheme: paper`.",
        solid,
      );
    }
  }

  inspectControl({ converged, iterations, speedExcess }: Outcome, solid: Solid, time: number): void {
    if (speedExcess > 0) {
      this.raise(
        "speed-limit",
        time,
        `The actuator cannot hold solid "${solid.model.name}" to its speed limit; control.speed_excess tells by how ` +
          "much. Raise speedLimit or forceLimit, or let the actuator cover more of the solid.",
        solid,
      );
    }
    if (converged) return;
    this.raise(
      "control-convergence",
      time,
      `The force on solid "${solid.model.name}" was not yet the minimiser after ${iterations} iterations, and was ` +
        "used as it was. Use a larger alpha or responseTime, or looser limits.",
      solid,
    );
  }

  private compareMeshes(solid: Solid, time: number): void {
    const { space } = solid;
    const ratios = Float64Array.from({ length: space.triangleCount }, (_, t) => {
      let hostArea = 0;
      for (let k = 6 * t; k < 6 * t + 6; k++) {
        hostArea += this.physics.fluid.space.triangleArea(solid.interpolation.hosts.view[space.triangles.view[k]]) / 6;
      }
      return Math.sqrt(space.triangleArea(t) / hostArea);
    }).sort();
    const ratio = ratios[Math.floor((1 - COARSE_SHARE) * ratios.length)];
    if (ratio <= COARSE_RATIO) return;
    this.raise(
      "coarse-solid",
      time,
      `The mesh of solid "${solid.model.name}" is ${brief(ratio, 2)} times coarser than the background round it, so ` +
        "fluid leaks through it. Refine the solid's mesh until its edges are as short as the background's.",
      solid,
    );
  }

  private raise(kind: Warning["kind"], time: number, message: string, about?: Solid): void {
    const solid = about?.model.name;
    if (this.warnings.some((given) => given.kind === kind && given.solid === solid)) return;
    this.warnings.push({ kind, time, message, ...(about && { solid }) });
  }
}

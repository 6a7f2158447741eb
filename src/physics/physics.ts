import { SingularMatrixError } from "../linalg/sparse-solver.js";
import type { Core, Doubles } from "../wasm/core.js";
import { CoupledSystem } from "./coupled-system.js";
import { failure } from "./failure.js";
import { Fluid } from "./fluid.js";
import type { Model } from "./model.js";
import type { StepRule } from "./scheme.js";
import { Solid } from "./solid.js";
import { Timings } from "./timings.js";

/** The fluid and the solids, and the stages of a step. Nothing of the last state changes before `advance`. */
export class Physics {
  readonly fluid: Fluid;
  readonly solids: Solid[];
  readonly system: CoupledSystem;
  readonly timings = new Timings();

  constructor(core: Core, model: Model) {
    const fluid = (this.fluid = new Fluid(core, model.fluid, model.boundaries));
    const projector = model.solids.length ? core.kernels.createProjector(fluid.space.nodeCount) : 0;
    this.solids = model.solids.map((solid) => new Solid(solid, fluid, model, projector));
    this.system = new CoupledSystem(fluid, this.solids);
  }

  /** Builds the matrices and loads of the step that ends at `time`. */
  assemble(rule: StepRule, time: number): void {
    const { fluid, solids, timings } = this;
    fluid.assembleLoad(rule, time);
    timings.lap("characteristics");
    for (const solid of solids) solid.locate(rule, time);
    timings.lap("location");
    fluid.assembleMatrix(rule.h);
    fluid.prescribe(time);
    for (const solid of solids) solid.assemble(rule);
    timings.lap("assembly");
    for (const solid of solids) solid.couple();
    timings.lap("coupling");
  }

  factor(rule: StepRule, time: number, forOneSolve = false): void {
    const { system, timings } = this;
    this.explainSingularity(time, () => {
      system.condense(rule.dt);
      timings.lap("condensation");
      if (!this.solids.length) return;
      system.analyse();
      timings.lap("ordering");
      system.factor(forOneSolve);
      timings.lap("factorisation");
    });
  }

  /** The step's right-hand side for the free unknowns, in the vector that the solution will take. */
  rightSide(): Doubles {
    const { fluid } = this;
    const b = fluid.state.next;
    b.view.set(fluid.load.view);
    for (const solid of this.solids) solid.addResidual(fluid.prescribed, b);
    fluid.constrain(b);
    return b;
  }

  /** Solves A z = b. `steer` may add loads on solids to b, once that has been condensed onto the window. */
  solve(b: Doubles, steer?: () => void): void {
    const { system, timings } = this;
    system.outside.forward(b);
    timings.lap("substitution");
    steer?.();
    timings.lap("control");
    if (this.solids.length) system.inside.solve(b);
    system.outside.backward(b);
    timings.lap("substitution");
  }

  /** Completes the solution in the fluid's next state with the prescribed values. */
  complete(time: number): void {
    const { fluid } = this;
    fluid.complete(fluid.state.next, fluid.prescribed);
    fluid.checkFinite(fluid.state.next, time);
  }

  /** Moves the solids with the fluid's next state, and makes that the last state. */
  advance(rule: StepRule, time: number): void {
    const { fluid, solids } = this;
    for (const solid of solids) solid.follow(rule, time);

    for (const solid of solids) solid.addResidual(fluid.state.next, fluid.load);
    fluid.computeReaction();
    for (const solid of solids) solid.advance(rule);
    fluid.state.advance();
  }

  /** Runs a factorisation, and tells in the user's terms if it meets a singular matrix. */
  explainSingularity(time: number, factor: () => void, unknownOf = (unknown: number): number => unknown): void {
    try {
      factor();
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
      throw failure(
        time,
        `the equations are singular near ${this.fluid.placeOf(unknownOf(error.unknown))}`,
        "Refine the background mesh there, so that every passage is two triangles wide, and check that the " +
          "densities, viscosity, moduli and time step are in one system of units.",
      );
    }
  }
}

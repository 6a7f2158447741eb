import type { ControlSettings } from "../control/settings.js";
import type { Actuator, VectorField } from "../physics/model.js";
import { Physics } from "../physics/physics.js";
import { stepRules } from "../physics/scheme.js";
import { Core } from "../wasm/core.js";
import { AppliedForce } from "./applied-force.js";
import { copyFluidFields, copySolidFields } from "./fields.js";
import { forceMeasure, type Measure, probeMeasure, solidMeasure } from "./measures.js";
import type { Problem } from "./problem.js";
import { refuseNetInflow, refuseOverlap, refuseSolidsOutside } from "./refusals.js";
import type { Fields, Row, Warning } from "./results.js";
import { firstStepAtOrAfter, timeAfter } from "./schedule.js";
import { checkProblemSize } from "./size.js";
import { captureState, restoreState, type State } from "./state.js";
import { Steering } from "./steering.js";
import { Watch } from "./watch.js";

/** Steps a problem in time. A step that throws leaves the last state as it was. */
export class Stepper {
  readonly stepCount: number;
  readonly physics: Physics;
  readonly steering: Steering;
  private steps = 0;
  private readonly rules: ReturnType<typeof stepRules>;
  private readonly measures: Measure[];
  private readonly applied: (AppliedForce | undefined)[] = [];
  private readonly watch: Watch;

  private constructor(core: Core, problem: Problem, state?: State) {
    const { step, end } = problem.time;
    this.stepCount = firstStepAtOrAfter(end, step);
    this.rules = stepRules(problem.scheme, step);
    const physics = (this.physics = new Physics(core, problem));
    refuseSolidsOutside(physics.solids);
    refuseOverlap(physics.solids);
    refuseNetInflow(physics.fluid, step, this.stepCount);
    this.steering = new Steering(physics);
    this.measures = [
      ...physics.solids.map(solidMeasure),
      (row) => this.steering.measure(row),
      ...problem.probes.map((probe, index) => probeMeasure(probe, index, physics)),
      ...problem.forces.map((gauge) => forceMeasure(gauge, physics)),
    ];
    this.steering.configure(problem.control);
    this.watch = new Watch(physics, problem.warnings);
    if (state) this.steps = restoreState(state, physics, this.steering, this.warnings);
    else this.watch.inspectSolids(0, 0);
  }

  static async create(problem: Problem, state?: State, threads = 1): Promise<Stepper> {
    const solidTriangles = problem.solids.reduce((sum, { mesh }) => sum + mesh.triangles.length / 3, 0);
    checkProblemSize(problem.fluid.mesh.triangles.length / 3, problem.control?.type === "flow", solidTriangles);
    return new Stepper(await Core.create(threads), problem, state);
  }

  get stepIndex(): number {
    return this.steps;
  }

  get time(): number {
    return timeAfter(this.steps, this.rules.first.dt);
  }

  get columns(): string[] {
    return Object.keys(this.row());
  }

  get warnings(): Warning[] {
    return this.watch.warnings;
  }

  /** Seconds by phase so far. */
  get timings(): Record<string, number> {
    return this.physics.timings.seconds;
  }

  get controlEnabled(): boolean {
    return this.steering.enabled;
  }

  set controlEnabled(enabled: boolean) {
    this.steering.enabled = enabled;
  }

  step(): Row {
    const { physics, steering, watch } = this;
    const rule = this.steps ? this.rules.later : this.rules.first;
    const time = timeAfter(this.steps + 1, rule.dt);
    const controlled = steering.actsIn(this.steps, rule.dt);

    physics.timings.start();
    physics.assemble(rule, time);
    for (const force of this.applied) force?.apply(time);
    steering.solve(controlled, rule, time);
    physics.complete(time);
    // Flow control sets the velocity, however far that carries in a step.
    if (!(controlled && steering.flow)) watch.inspectFlow(rule.dt, time);
    physics.advance(rule, time);
    steering.advance(controlled);
    for (const force of this.applied) force?.advance();
    this.steps++;

    watch.inspectSolids(this.steps, time);
    if (steering.outcome && steering.solid) watch.inspectControl(steering.outcome, steering.solid.solid, time);
    const row = this.row();
    physics.timings.lap("measures");
    return row;
  }

  /** Measures the last state, against the present control's goal. */
  row(): Row {
    const row: Row = { step: this.steps, time: this.time };
    for (const measure of this.measures) measure(row);
    return row;
  }

  fields(): Fields {
    const { physics, steering, time } = this;
    return {
      step: this.steps,
      time,
      fluid: copyFluidFields(physics.fluid, steering),
      solids: physics.solids.map((solid, k) => copySolidFields(solid, steering, time, this.applied[k])),
    };
  }

  /** û of the last step, on the background's nodes. Zero if that step was not controlled. */
  adjointVelocity(): Float64Array {
    return this.steering.adjointState().view.slice(0, 2 * this.physics.fluid.space.nodeCount);
  }

  setControl(settings: ControlSettings | undefined): void {
    this.steering.configure(settings);
  }

  /** The field is sampled at the nodes' starting positions in every later step, and adds to the control's force. */
  applyForce(solid: number, force: { actuator: Actuator; field: VectorField } | undefined): void {
    if (force && !this.applied[solid]) {
      const applied = (this.applied[solid] = new AppliedForce(this.physics.solids[solid]));
      this.measures.push(applied.measure);
    }
    this.applied[solid]?.set(force);
  }

  save(): State {
    return captureState(this.steps, this.physics, this.steering, this.watch.raised);
  }
}

import { controlPhase } from "../../control/phase.js";
import { controlStatistics, RunningStatistics, type Summary } from "../../io/summary.js";
import { reportRows } from "../../view/report.js";
import { Thinner } from "../../view/thinner.js";
import type { Job } from "../job.js";

/** All that a run remembers of its rows. It does not grow with them, and depends on nothing but them and the case. */
export class Digest {
  /** Of the last row. */
  step = -1;
  time = NaN;
  /** Of the row before it. */
  previousTime = NaN;
  private readonly all: RunningStatistics;
  private readonly controlled: RunningStatistics;
  private readonly chart: Thinner;

  /** @param charted Whether to keep what a report needs. */
  constructor(
    readonly columns: string[],
    private readonly control: Job["control"],
    charted: boolean,
  ) {
    this.all = new RunningStatistics(columns);
    this.controlled = new RunningStatistics(columns);
    this.chart = new Thinner(charted ? reportRows(columns.length) : 0);
  }

  add(row: number[]): void {
    this.previousTime = this.time;
    [this.step, this.time] = row;
    const length = this.step > 0 ? this.time - this.previousTime : undefined;
    this.all.add(row, length);
    if (length && controlPhase(this.control, this.previousTime, length) === "acting") this.controlled.add(row, length);
    this.chart.add(row);
  }

  get figures(): Pick<Summary, "step" | "time" | "columns" | "control"> {
    const { step, time } = this;
    return { step, time, columns: this.all.byColumn, control: controlStatistics(this.controlled) };
  }

  get chartedRows(): number[][] {
    return this.chart.rows;
  }
}

import { join } from "node:path";
import { InputError } from "../../errors.js";
import { csvLine } from "../../io/csv.js";
import type { Summary } from "../../io/summary.js";
import { type PlottedRun, renderSweepReport, sweepRows } from "../../view/report.js";
import { Thinner } from "../../view/thinner.js";
import type { Job } from "../job.js";
import { readIfPresent } from "../load-case.js";
import { lockFolder } from "../lock.js";
import { ResultFolder } from "../results/folder.js";
import { makeFolder, remove, writeAtomically } from "../write.js";
import type { Combination } from "./combinations.js";
import { standingOf } from "./standing.js";

export interface SweepRun extends Combination {
  job?: Job;
  /** Why it has no case, or could not be started or recorded. */
  error?: string;
}

export interface TableRow extends Combination {
  status: "done" | "failed" | "refused" | "unfinished" | "missing";
  message?: string;
  summary?: Summary;
}

const lockPatienceMs = 150_000;

/** Leaves word of why a run could not start where every shard can read it, or takes that word away. */
export function noteRefusal({ folder }: Job, error: string | undefined): void {
  if (error === undefined) return remove(refusalFile(folder));
  makeFolder(folder);
  writeAtomically(refusalFile(folder), `${error}\n`);
}

function refusalFile(folder: string): string {
  return join(folder, "refused.txt");
}

/**
 * Writes sweep.csv and sweep.html from whatever the runs' folders hold. Shards take turns at it, each after its own
 * runs, so the last one sees them all.
 */
export async function writeTable(folder: string, title: string, keys: string[], runs: SweepRun[]): Promise<TableRow[]> {
  const unlock = await lockFolder(folder, lockPatienceMs);
  try {
    const rows = runs.map(tableRow);
    writeAtomically(join(folder, "sweep.csv"), formatTable(keys, rows));
    const columnCount = rows.reduce((sum, { summary }) => sum + 2 + Object.keys(summary?.columns ?? {}).length, 0);
    const page = renderSweepReport({ title, runs: rows.map((row) => plotted(folder, row, sweepRows(columnCount))) });
    writeAtomically(join(folder, "sweep.html"), page);
    return rows;
  } finally {
    unlock();
  }
}

function tableRow({ job, error, ...combination }: SweepRun): TableRow {
  if (!job) return { ...combination, status: "refused", message: error };
  const { status, summary } = standingOf(job);
  if (status === "done" && !error) return { ...combination, status, summary };
  // A run that could not be written has `failed` in its summary, as far as that could be.
  const note = readIfPresent(refusalFile(job.folder));
  const refusal = error ?? (note && new TextDecoder().decode(note).trim());
  if (refusal) return { ...combination, status: "refused", summary, message: refusal };
  if (status === "failed") return { ...combination, status, summary, message: summary.failure };
  return { ...combination, status: summary ? "unfinished" : "missing", summary };
}

function formatTable(keys: string[], rows: TableRow[]): string {
  const columns = [...new Set(rows.flatMap(({ summary }) => Object.keys(summary?.columns ?? {})))];
  const control = ["control.error_rms", "control.force_rms", "control.force_max"];
  const controlled = rows.some(({ summary }) => summary?.control);
  const lines = rows.map(({ values, status, summary, folder, message }) => {
    const { errorRms = NaN, forceRms = NaN, forceMax = NaN } = summary?.control ?? {};
    return [
      ...values.map((value) => (/^[+-]?\.?\d[\d.e+-]*$/i.test(value) && Number.isFinite(+value) ? +value : value)),
      status,
      summary?.time ?? NaN,
      ...(controlled ? [errorRms, forceRms, forceMax] : []),
      ...columns.map((column) => summary?.columns[column]?.final ?? NaN),
      folder,
      message?.replace(/\s*\n\s*/g, " ") ?? "",
    ];
  });
  const header = [...keys, "status", "time", ...(controlled ? control : []), ...columns, "folder", "message"];
  return [header, ...lines].map(csvLine).join("");
}

/** Thins each series as it is read, so that the page needs no more memory for long runs than for short ones. */
function plotted(sweep: string, row: TableRow, mostRows: number): PlottedRun {
  const label = row.overrides.join(", ");
  const failure = row.status === "done" ? undefined : (row.message ?? `This run is ${row.status}.`);
  try {
    if (!row.summary) return { label, failure, columns: [], rows: [] };
    const { columns, rows } = new ResultFolder(join(sweep, row.folder)).readSeries(row.summary.step);
    return { label, failure, columns, rows: new Thinner(mostRows).addAll(rows).rows };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { label, failure: failure ?? error.message, columns: [], rows: [] };
  }
}

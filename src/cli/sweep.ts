import { join, parse } from "node:path";
import { InputError } from "../errors.js";
import { workersWithinAddressLimit } from "../node/address-limit.js";
import { usableCores } from "../node/cores.js";
import { loadJob } from "../node/job.js";
import { type Combination, combine } from "../node/sweep/combinations.js";
import { type Pending, SweepPool } from "../node/sweep/pool.js";
import { standingOf } from "../node/sweep/standing.js";
import { noteRefusal, type SweepRun, type TableRow, writeTable } from "../node/sweep/table.js";
import { makeFolder, WriteError } from "../node/write.js";
import { isDoubt } from "../view/notices.js";
import { count, duration, figure, table } from "./format.js";
import { interruption } from "./interrupt.js";
import { Progress } from "./progress.js";
import { exitStatus } from "./status.js";
import { say } from "./terminal.js";

export interface SweepOptions {
  vary: string[];
  set?: string[];
  out?: string;
  jobs?: number;
  threads?: number;
  shard?: { number: number; of: number };
  force?: boolean;
  quiet?: boolean;
}

export async function sweep(path: string, options: SweepOptions): Promise<number> {
  const title = parse(path).name;
  const folder = options.out ?? join("out", `${title}-sweep`);
  const { keys, combinations } = combine(options.vary);
  const runs: SweepRun[] = [];
  for (const combination of combinations) runs.push(await load(path, options.set ?? [], folder, combination));
  if (runs.every(({ error }) => error)) throw new InputError(runs[0].error!);

  const { shard = { number: 1, of: 1 } } = options;
  const inShard = (_: unknown, i: number): boolean => i % shard.of === shard.number - 1;
  const own = runs.filter(inShard);
  const pending = findPending(own, options.force);
  makeFolder(folder);
  const interrupted = interruption();
  for (const { overrides, error } of own) if (error) say(`${overrides.join(", ")}: refused. ${error}`);
  await finish(pending, own, options, interrupted);

  const rows = (await writeTable(folder, title, keys, runs)).filter(inShard);
  if (!options.quiet) {
    if (rows.length) say(`\n${describe(keys, rows)}\n`);
    say(`The table is ${join(folder, "sweep.csv")}, and the plot ${join(folder, "sweep.html")}.`);
  }
  if (interrupted.aborted && rows.some(({ status }) => status !== "done")) {
    say("Interrupted. Give the same command again, without --force, to go on.");
    return exitStatus.interrupted;
  }
  if (own.some(({ error }) => error)) return exitStatus.badInput;
  return rows.some(({ status }) => status === "failed") ? exitStatus.numericalFailure : exitStatus.done;
}

async function load(path: string, set: string[], sweep: string, combination: Combination): Promise<SweepRun> {
  try {
    const job = await loadJob(path, [...set, ...combination.overrides], join(sweep, combination.folder));
    return { ...combination, job };
  } catch (error) {
    if (error instanceof InputError) return { ...combination, error: error.message };
    throw error;
  }
}

/** The runs that are not done. Only `force` lets one replace what its folder holds. */
function findPending(runs: SweepRun[], force = false): Pending[] {
  return runs.flatMap(({ job }) => {
    if (!job) return [];
    const { status, summary } = standingOf(job);
    if (status === "foreign" && !force) {
      throw new InputError(
        `${job.folder} holds results that this sweep cannot go on from: the case, a file that it names or a --set has ` +
          "changed since, or the checkpoint is gone. Replace them with --force, or choose another folder with --out.",
      );
    }
    return status === "done" ? [] : { job, from: force || !summary ? 0 : summary.step };
  });
}

/** Gives an `error` to each run that could not be started or recorded. */
async function finish(pending: Pending[], runs: SweepRun[], options: SweepOptions, stop: AbortSignal): Promise<void> {
  const note = (message: string): void => (options.quiet ? undefined : say(message));
  const done = runs.filter(({ job }) => job).length - pending.length;
  const cores = usableCores();
  const workers = Math.min(options.jobs ?? cores, pending.length, workersWithinAddressLimit());
  note(`${count(runs.length, "run")}${done ? `, ${done} done before` : ""}${workers ? `, ${workers} at a time` : ""}.`);
  if (!pending.length) return;

  const began = performance.now();
  const pool = new SweepPool(pending, { cores, workers, threads: options.threads });
  stop.addEventListener("abort", () => pool.stop());
  const progress = new Progress(options.quiet);
  let ended = 0;
  const show = (): void =>
    progress.update(Math.min(1, pool.stepsTaken / pool.stepsNeeded), `${ended} of ${count(pending.length, "run")}`);
  const timer = setInterval(() => pool.stepsTaken && show(), 200);
  try {
    await pool.run((job, { summary, error }) => {
      const run = runs.find((run) => run.job === job)!;
      const label = run.overrides.join(", ");
      ended++;
      for (const warning of summary?.warnings ?? []) {
        if (isDoubt(warning)) say(`${label}: warning: ${warning.message}`);
        else note(`${label}: note: ${warning.message}`);
      }
      if (summary?.status === "done") note(`${label}: done.`);
      if (summary?.status === "failed") say(`${label}: failed. ${summary.failure}`);
      if (error) say(`${label}: refused. ${error}`);
      run.error = error;
      try {
        if (summary || error) noteRefusal(job, error);
      } catch (cause) {
        if (!(cause instanceof WriteError)) throw cause;
      }
    });
  } finally {
    clearInterval(timer);
    progress.close();
  }
  note(`Took ${count(pool.stepsTaken, "step")} in ${duration((performance.now() - began) / 1000)}.`);
}

function describe(keys: string[], rows: TableRow[]): string {
  const controlled = rows.some(({ summary }) => summary?.control);
  return table([
    [...keys, "status", "time", ...(controlled ? ["final error", "r.m.s. error", "r.m.s. force"] : [])],
    ...rows.map(({ values, status, summary }) => {
      const { errorRms, forceRms } = summary?.control ?? {};
      return [
        ...values,
        status,
        ...[summary?.time, summary?.columns["control.error_l2"]?.final, errorRms, forceRms].map(figure),
      ];
    }),
  ]);
}

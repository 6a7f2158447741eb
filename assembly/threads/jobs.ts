// The scheduler. A job is a count of tasks, which threads take in order. Its owner takes them too, so no job depends on
// a worker's being free. Nothing that a task computes may depend on which thread runs it, or when.
import { create, noticeGrowth } from "../heap";
import { interrupted, makeCalls } from "../host";
import { lock, Signal, stopping, unlock } from "./wait";

export type Task<T> = (context: T, argument: i32, index: i32) => void;

@unmanaged
export class Job {
  /** The job is task(context, argument, index) for each index below `count`. */
  task: u32;
  context: usize;
  argument: i32;
  count: i32;
  taken: i32;
  done: i32;
  /** Whether its owner, while it waits, may run the tasks of later jobs. */
  forks: bool;
  /** Later jobs have higher numbers. */
  serial: i64;
  next: Job | null;
}

/** The jobs with tasks left to take, oldest first, behind a record that is no job and has the latest serial number. */
const open = changetype<Job>(memory.data(64, 64));
/** Changes when a job is posted, when a thread completes another's job, and when all must stop. */
const news = Signal.at(memory.data(64, 64));
/** The workers that have enlisted, and those of them that have since retired. */
const workers = Signal.at(memory.data(64, 64));
const retired = Signal.at(memory.data(64, 64));

/** This thread's unused records. */
let spare: Job | null = null;

export function threadCount(): i32 {
  return 1 + workers.value;
}

function hasWorkers(): bool {
  return workers.value > 0;
}

function announce(): void {
  news.add(1);
  news.wake();
}

/** Runs one task of `own` if it has any left, or else of the oldest job after it. Tells whether there was one. */
function runTask(own: Job | null): bool {
  const earliest: i64 = own ? own.serial : 0;
  lock();
  let previous = open;
  while (previous.next && changetype<Job>(previous.next).serial < earliest) previous = changetype<Job>(previous.next);
  const job = previous.next;
  if (!job || (own !== null && !own.forks && job !== own)) {
    unlock();
    return false;
  }
  const index = job.taken++;
  const count = job.count;
  if (job.taken === count) previous.next = job.next;
  unlock();
  noticeGrowth();
  call_indirect<void>(job.task, job.context, job.argument, index);
  if (doneOf(job).add(1) === count && job !== own) announce();
  return true;
}

function doneOf(job: Job): Signal {
  return Signal.at(changetype<usize>(job) + offsetof<Job>("done"));
}

function post(task: u32, context: usize, argument: i32, count: i32, forks: bool): Job {
  const job = spare ? changetype<Job>(spare) : create<Job>();
  spare = job.next;
  job.task = task;
  job.context = context;
  job.argument = argument;
  job.count = count;
  job.forks = forks;
  job.taken = job.done = 0;
  job.next = null;
  lock();
  job.serial = ++open.serial;
  let last = open;
  while (last.next) last = changetype<Job>(last.next);
  last.next = job;
  unlock();
  announce();
  return job;
}

/** Leaves a list of calls to any thread that is free. The caller must `finish` the job. */
export function startCalls(list: usize): Job {
  const task: Task<usize> = (list) => makeCalls(list);
  return post(task.index, list, 0, 1, true);
}

/** Returns when the job is done. Meanwhile the caller runs its tasks, and perhaps those that they have set off. */
export function finish(job: Job): void {
  if (!hasWorkers()) return;
  for (let seen = news.value; doneOf(job).value < job.count; seen = news.value) {
    if (stopping.value) interrupted();
    if (!runTask(job)) news.outlast(seen);
  }
  noticeGrowth();
  job.next = spare;
  spare = job;
}

function run<T>(task: Task<T>, context: T, argument: i32, count: i32, forks: bool): void {
  if (count > 1 && hasWorkers()) finish(post(task.index, changetype<usize>(context), argument, count, forks));
  else for (let index = 0; index < count; index++) task(context, argument, index);
}

/**
 * Runs `count` tasks on all threads that are free. A task may wait for an earlier one. The caller runs no other job
 * meanwhile, so its own scratch is safe.
 */
export function spread<T>(task: Task<T>, context: T, argument: i32, count: i32): void {
  run<T>(task, context, argument, count, false);
}

/** The same for tasks that start jobs of their own, with which the caller helps while it waits. */
export function fork<T>(task: Task<T>, context: T, argument: i32, count: i32): void {
  run<T>(task, context, argument, count, true);
}

/** A worker calls these three in turn, and the last whatever happens. */
export function enlist(): void {
  workers.add(1);
}

export function serve(): void {
  for (let seen = news.value; !stopping.value; seen = news.value) if (!runTask(null)) news.sleep(seen, -1);
}

export function retire(): void {
  stopping.set(1);
  announce();
  retired.add(1);
  retired.wake();
}

/** Stops the workers, and drops all jobs. The caller is the only thread from then on. */
export function dismiss(): void {
  if (!hasWorkers()) return;
  stopping.set(1);
  announce();
  for (let seen = retired.value; seen < workers.value; seen = retired.value) retired.sleep(seen, -1);
  workers.set(0);
  stopping.set(0);
  unlock();
  noticeGrowth();
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { InputError } from "../errors.js";
import { freeAddressSpace, GUARDED_BYTES } from "../wasm/memory.js";

/** It makes the engine check each access in place of reserving guard regions. Node takes it only as it starts. */
const FLAG = "--disable-wasm-trap-handler";

/**
 * If `ulimit -v` leaves no room for that many simulations, runs this program again in a Node that needs far less, and
 * gives its exit status.
 */
export async function rerunWithinAddressLimit(simulations: number): Promise<number | undefined> {
  if (process.execArgv.includes(FLAG) || freeAddressSpace() > (simulations + 0.5) * GUARDED_BYTES) return undefined;
  // By default, malloc reserves 64 MB for each thread.
  const env = { MALLOC_ARENA_MAX: "2", ...process.env };
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: "inherit",
    env,
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}

/** How many of a sweep's workers the limit has room for, each with all that WebAssembly can address; at least one. */
export function workersWithinAddressLimit(): number {
  const free = freeAddressSpace();
  if (free > 2 ** 29) return Math.max(1, Math.floor(free / (GUARDED_BYTES / 2)));
  throw new InputError("The limit on address space leaves no room for a sweep. Raise it, as with `ulimit -v 4000000`.");
}

// Calls of kernels, written down for another thread to make. A list holds, for each call, the kernel's place among the
// module's exports, the count of its arguments, and those; and then −1.
import type { Kernels } from "./kernels.generated.js";

/** The kernels as a thread other than the caller's may run them: without their results. */
export type Calls = { [Name in keyof Kernels]: (...args: Parameters<Kernels[Name]>) => void };

/** Stand-ins for the kernels, which append their calls to `list`. */
export function recorder(kernels: Kernels, list: number[]): Calls {
  const entries = Object.keys(kernels).map((name, place) => [
    name,
    (...args: number[]) => list.push(place, args.length, ...args),
  ]);
  return Object.fromEntries(entries) as Calls;
}

/** The script in workers.ts does the same. */
export function makeCalls(kernels: Kernels, list: Float64Array): void {
  const byPlace = Object.values(kernels) as ((...args: number[]) => void)[];
  for (let k = 0; list[k] >= 0; k += 2 + list[k + 1]) byPlace[list[k]](...list.subarray(k + 2, k + 2 + list[k + 1]));
}

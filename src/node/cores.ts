import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** Beyond this many, a step's serial part leaves further threads little to gain. */
const mostUsefulThreads = 4;

/** How many threads a run takes of its share of the cores, unless it is told. */
export function threadsFor(cores: number): number {
  return Math.max(1, Math.min(mostUsefulThreads, Math.floor(cores)));
}

/**
 * The cores that this process may really use: the least of its affinity, its cgroups' quotas and its Slurm task's share.
 * @param root Where the file system begins.
 */
export function usableCores(root = "/", environment = process.env, affinity = availableParallelism()): number {
  const limits = [affinity, Number(environment.SLURM_CPUS_PER_TASK), ...cgroupQuotas(root)];
  // A thread that is throttled holds up the others, so a part of a core does not count.
  return Math.max(1, Math.floor(Math.min(...limits.filter((limit) => limit > 0))));
}

/** In cores, of the process's cgroups and their ancestors. NaN or negative where there is none. See cgroups(7). */
function cgroupQuotas(root: string): number[] {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(posix.join(root, ...path), "utf8").trim();
    } catch {
      return "";
    }
  };
  return [...read("proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)].flatMap(([, controllers, group]) => {
    if (controllers && !controllers.split(",").includes("cpu")) return [];
    // A container may see its own group at the top, and not under the path that the host gives it.
    const names = group.split("/");
    return names.map((_, depth) => {
      const folder = posix.join("sys/fs/cgroup", controllers && "cpu", ...names.slice(0, depth + 1));
      const [quota, period] = controllers
        ? [read(folder, "cpu.cfs_quota_us"), read(folder, "cpu.cfs_period_us")]
        : read(folder, "cpu.max").split(" ");
      return Number(quota) / Number(period);
    });
  });
}

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { threadsFor, usableCores } from "../../src/node/cores.js";
import { scratchFolders } from "./support.js";

const scratch = scratchFolders();
const version1 = (folder, quota) => ({
  [`cpu/${folder}/cpu.cfs_quota_us`]: quota,
  [`cpu/${folder}/cpu.cfs_period_us`]: 100_000,
});

test.each([
  ["no cgroups", "", {}, {}, 16],
  ["no quota", "0::/a", { "a/cpu.max": "max 100000" }, {}, 16],
  ["a container's quota", "0::/", { "cpu.max": "250000 100000" }, {}, 2],
  ["an ancestor's quota", "0::/a/b", { "a/cpu.max": "150000 50000", "a/b/cpu.max": "800000 100000" }, {}, 3],
  ["less than a core", "0::/", { "cpu.max": "20000 100000" }, {}, 1],
  ["a quota above the affinity", "0::/", { "cpu.max": "6400000 100000" }, {}, 16],
  ["version 1", "3:cpuset:/b\n2:cpu,cpuacct:/a", { ...version1("a", 500_000), ...version1("b", 100_000) }, {}, 5],
  ["version 1 in a container", "2:cpu,cpuacct:/docker/abc", version1("", 200_000), {}, 2],
  ["version 1 without a quota", "2:cpu:/", version1("", -1), {}, 16],
  ["Slurm", "", {}, { SLURM_CPUS_PER_TASK: "6" }, 6],
  ["an empty variable", "", {}, { SLURM_CPUS_PER_TASK: "" }, 16],
])("of 16 cores, with %s", (_, groups, limits, environment, expected) => {
  const root = scratch();
  const files = Object.entries(limits).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of groups ? [["proc/self/cgroup", groups], ...files] : []) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(usableCores(root, environment, 16)).toBe(expected);
});

test("a run takes whole cores of its share, as far as they help", () => {
  expect([0.25, 1, 2.67, 64].map(threadsFor)).toEqual([1, 1, 2, 4]);
});

// The release that today's speed is measured against, built from the repository's history.
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { CannotRun } from "./measure.js";

export const RELEASE = "0ca4677";

/** Gives the release's dist/ folder, and builds its library the first time, with today's node_modules. */
export function buildRelease(): string {
  const folder = `build/release-${RELEASE}`;
  if (existsSync(folder)) return `${folder}/dist`;
  if (spawnSync("git", ["cat-file", "-e", `${RELEASE}^{commit}`]).status !== 0) {
    throw new CannotRun(
      `Release ${RELEASE} is built from git's history, which is not here. ` +
        "In a shallow clone, run `git fetch --unshallow`. In place of a tarball, clone the repository.",
    );
  }
  console.error(`Building release ${RELEASE}, once.`);
  const cwd = `${folder}.part`;
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  execFileSync("git", ["archive", "--output", `${cwd}/source.tar`, RELEASE]);
  execFileSync("tar", ["-xf", "source.tar"], { cwd });
  // Test runners would find the old tests.
  for (const name of ["source.tar", "test"]) rmSync(`${cwd}/${name}`, { recursive: true });
  for (const part of ["wasm", "js"]) execSync(`npm run --silent build:${part}`, { cwd, stdio: ["ignore", 2, 2] });
  renameSync(cwd, folder);
  return `${folder}/dist`;
}

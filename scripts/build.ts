// Builds dist/, unless nothing has changed since the last build. So `npm start` and `npm test` can always ask for it.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const steps = ["build:wasm", "build:web", "build:js", "build:schema"];
const stampFile = "build/stamp";

/** A hash of the sources and of what was made of them. */
function stamp(): string {
  const folders = ["assembly", "src", "scripts", "examples", "dist"].filter(existsSync);
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, `${name}`)),
  );
  const hash = createHash("sha256");
  for (const path of ["asconfig.json", "package.json", "package-lock.json", "tsconfig.json", "tsconfig.build.json", ...paths.sort()]) {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp()) {
  rmSync("dist", { recursive: true, force: true });
  for (const step of steps) {
    // All goes to standard error, since `npm pack` gives the tarball's name on standard output.
    const { status } = spawnSync(`npm run --silent ${step}`, { shell: true, stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
  chmodSync("dist/cli/main.js", 0o755);
  mkdirSync("build", { recursive: true });
  writeFileSync(stampFile, stamp());
}

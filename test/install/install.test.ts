import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";

const root = mkdtempSync(join(tmpdir(), "onefield-install-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A user's shell has none of what `npm run` adds, which would point npm back at this package. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!.*(registry|proxy))/.test(name)),
);
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function tarball() {
  return join(root, run(".", "npm", "pack", "--pack-destination", root).trim().split("\n").at(-1));
}

/** A repository of the files as they are now, committed or not, with nothing built. */
function gitUrl() {
  const repository = join(root, "repository");
  const files = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  run(repository, "git", "init");
  run(repository, "git", "add", ".");
  run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Test");
  return `git+${pathToFileURL(repository)}`;
}

const program = `
import { type Row, Simulation } from "onefield";
import { loadCase } from "onefield/node";

const simulation = await Simulation.create(await loadCase("quick-disc.yaml"));
const row: Row = simulation.step();
// @ts-expect-error A time is a number, which shows that the types are really there.
const time: string = row.time;
console.log(simulation.columns.map((column) => row[column]).join(), typeof time);
`;

test.each([
  ["tarball", tarball],
  ["git URL", gitUrl],
])("installed from a %s, the command works and the library has its types", (name, source) => {
  const folder = join(root, `from a ${name}`);
  const onefield = (...args) => run(folder, "npx", "--no-install", "onefield", ...args);
  const read = (path) => readFileSync(join(folder, path), "utf8");
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--prefer-offline", source());

  expect(onefield("example")).toContain("quick-disc");
  onefield("example", "quick-disc");
  onefield("run", "quick-disc.yaml");
  expect(JSON.parse(read("out/quick-disc/summary.json")).status).toBe("done");
  expect(read("out/quick-disc/report.html")).toContain("<title>quick-disc</title>");
  onefield("sweep", "quick-disc.yaml", "--vary", "fluid.viscosity=0.01,0.02", "--set", "time.end=0.1");
  expect(read("out/quick-disc-sweep/sweep.csv").match(/,done,/g)).toHaveLength(2);

  writeFileSync(join(folder, "main.mts"), program);
  run(folder, "node", resolve("node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", "main.mts");
  const firstStep = read("out/quick-disc/series.csv").split("\n")[2];
  const [cells, type] = run(folder, "node", "main.mjs").split(" ");
  // On Node 20 only the command has fused arithmetic, which changes the last digits.
  expect(cells.split(",").map(Number)).toEqual(firstStep.split(",").map((cell) => expect.closeTo(Number(cell), 9)));
  expect(type).toBe("number\n");
});

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/linalg/vectors.js";
import { Core } from "../../src/wasm/core.js";
import { bundledCommand, read, scratchFolders } from "../cli/support.js";
import { cavity } from "../support/cases.js";

mkdirSync("build", { recursive: true });
const outdir = resolve(mkdtempSync("build/library-"));
buildSync({ entryPoints: ["src/index.ts"], outdir, bundle: true, packages: "external", format: "esm" });
afterAll(() => rmSync(outdir, { recursive: true, force: true }));

/** Runs a user's script in a process of its own, which must end by itself. */
function script(text, limit = "") {
  const head = `import { Simulation } from "${pathToFileURL(resolve(outdir, "index.js"))}";
    import { setTimeout as sleep } from "node:timers/promises";
    const open = (threads) => Simulation.create(${JSON.stringify(cavity())}, { threads });`;
  const node = [process.execPath, "--expose-gc", "--input-type=module", "-e", head + text];
  const [program, ...args] = limit ? ["sh", "-c", `ulimit -v ${limit} && exec "$@"`, "sh", ...node] : node;
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", timeout: 60_000 });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.trim();
}

test("an idle simulation uses no processor, and keeps no process alive", () => {
  const busy = script(`globalThis.kept = await open(3);
    kept.step();
    let least = Infinity;
    for (let n = 0; n < 5; n++) {
      const before = process.cpuUsage();
      await sleep(200);
      const { user, system } = process.cpuUsage(before);
      least = Math.min(least, (user + system) / 200e3);
    }
    console.log(least);`);
  expect(Number(busy)).toBeLessThan(0.05);
});

test("a dropped simulation frees its workers", () => {
  const counts = script(`let [started, ended] = [0, 0];
    process.on("worker", (worker) => (started++, worker.on("exit", () => ended++)));
    await open(3).then((simulation) => void simulation.step());
    for (let n = 0; n < 1000 && ended < started; n++) await sleep(20, gc());
    console.log(started, ended);`);
  expect(counts).toBe("2 2");
});

test.each([
  ["a trap", (kernels) => kernels.dot(1000, -64, -64), Error, /worker thread failed.*out of bounds/],
  ["a lack of memory", (kernels) => kernels.allocate(2 ** 33), InputError, /4 GiB.*coarser/],
])("%s in a worker is an ordinary error, after which the core works on one thread", async (_, plan, type, message) => {
  const core = await Core.create(3);
  const x = core.doubles([3, 4]);
  core.launch(plan);
  // Until a worker has taken the job, `join` would do it itself.
  while (core.workers.failure === "") await sleep(5);
  const error = await (async () => core.join())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toMatch(message);
  expect(core.threads).toBe(1);
  expect(dot(core, x, core.doubles([3, 4]))).toBe(25);
});

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  const onefield = bundledCommand();
  const newFolder = scratchFolders();
  const limited = ["sh", "-c", 'ulimit -v 3000000 && exec "$@"', "sh"];

  test("the library refuses with the remedy", () => {
    const message = script("await open(2).catch((error) => console.log(error.name, error.message));", "3000000");
    expect(message).toMatch(/^InputError.*ulimit -v unlimited.*--disable-wasm-trap-handler/);
  });

  test("the command runs and sweeps, with its usual bytes and statuses", async () => {
    const folder = newFolder();
    expect((await onefield(folder, "run disc.yaml --out free")).status).toBe(0);
    expect((await onefield(folder, "run disc.yaml --out limited --threads 2", limited)).status).toBe(0);
    expect(read(folder, "limited/series.csv")).toBe(read(folder, "free/series.csv"));
    expect((await onefield(folder, "sweep disc.yaml --vary fluid.density=1,1.1,1.2", limited)).status).toBe(0);
    expect((await onefield(folder, "run absent.yaml", limited)).status).toBe(2);
  });
});

// Shows that memory does not grow with a run's length: in the command, under a small heap, and in the playground.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseSeries } from "../src/io/series.js";
import { readChunks } from "../src/node/read.js";
import { servePlayground } from "../src/node/serve.js";
import { combine } from "../src/node/sweep/combinations.js";
import { launchChromium } from "../test/browser/chromium.js";
import { megabytes, printMachine, printTable, verdict } from "./measure.js";

/** The flag's number of steps, and ten times that. */
const LENGTHS = [4000, 40_000];
const HEAP_MB = 64;
const MOST_GROWTH = 1.15;
const MOST_CHECKPOINT_AGE = 10;

/** A very coarse cavity with 100 probes, whose rows are long and cheap. A step is a unit of time. */
const CASE = JSON.stringify({
  fluid: { mesh: { rectangle: { from: [0, 0], to: [1, 1] }, size: 0.34 }, density: 1, viscosity: 0.01 },
  boundaries: [{ on: "top", velocity: ["0.1*sin(t/50)", 0] }],
  probes: Array.from({ length: 100 }, (_, i) => ({ name: `p${i}`, at: [((i % 10) + 0.5) / 10, (i + 0.5) / 100] })),
  time: { step: 1, end: 1e6 },
});

const folder = mkdtempSync(join(tmpdir(), "onefield-memory-"));
const casePath = join(folder, "case.json");

/** The peak of the command's resident memory, in bytes. */
async function peakOf(...words: string[]): Promise<number> {
  const tell = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
  const flags = [`--max-old-space-size=${HEAP_MB}`, `--import=${tell}`, resolve("dist/cli/main.js")];
  const child = spawn(process.execPath, [...flags, ...words, "--quiet"], { stdio: ["ignore", "pipe", "inherit"] });
  const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, "close")]);
  if (status !== 0) throw new Error(`onefield ${words.join(" ")} ended with status ${status}.`);
  return 1024 * Number(output.join(""));
}

async function measureCommand(steps: number): Promise<{ peaks: number[]; series: number; checkpointAge: number }> {
  const [out, sweep] = [join(folder, `run-${steps}`), join(folder, `sweep-${steps}`)];
  let checkpointAge = 0;
  const watch = setInterval(() => {
    const written = statSync(join(out, "checkpoint.bin"), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    checkpointAge = Math.max(checkpointAge, (Date.now() - written) / 1000);
  }, 100);
  const run = await peakOf("run", casePath, "--out", out, "--set", `time.end=${steps - 10}`);
  clearInterval(watch);
  const resume = await peakOf("run", casePath, "--out", out, "--set", `time.end=${steps}`, "--resume");

  // Four spellings of one end time are four finished runs, so that the sweep has only its table and page to write.
  const list = `time.end=${[0, 1, 2, 3].map((n) => `${steps}+0*${n}`)}`;
  mkdirSync(sweep);
  for (const each of combine([list]).combinations) symlinkSync(out, join(sweep, each.folder), "junction");
  const page = await peakOf("sweep", casePath, "--out", sweep, "--vary", list);
  return { peaks: [run, resume, page], series: statSync(join(out, "series.csv")).size, checkpointAge };
}

/** The page's live heap at each length. Its download must still hold every row. */
async function measurePlayground(): Promise<number[]> {
  const [server, browser] = await Promise.all([servePlayground({ casePath }), launchChromium()]);
  try {
    const page = await browser.newPage();
    const tools = await page.context().newCDPSession(page);
    await page.goto(server.url);
    await page.getByLabel("Pace").selectOption("Full speed");
    const heaps = [];
    for (const steps of LENGTHS) {
      while (Number((await page.locator(".clock").textContent())!.replace("t = ", "")) < steps) await sleep(200);
      await tools.send("HeapProfiler.collectGarbage");
      const { usedSize, backingStorageSize } = await tools.send("Runtime.getHeapUsage");
      heaps.push(usedSize + backingStorageSize);
    }
    await page.getByText("Pause").click();
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download series").click()]);
    const path = await download.path();
    for (const row of parseSeries(() => readChunks(path), "the download", LENGTHS[1]).rows) void row;
    return heaps;
  } finally {
    await Promise.all([server.close(), browser.close()]);
  }
}

function comparison(label: string, [usual, long]: number[]): string[] {
  return [label, megabytes(usual), megabytes(long), verdict(long <= MOST_GROWTH * usual)];
}

try {
  printMachine();
  writeFileSync(casePath, CASE);
  const [usual, long] = [await measureCommand(LENGTHS[0]), await measureCommand(LENGTHS[1])];
  const labels = ["run, with its report", "run --resume, with its report", "the page of a sweep of four runs"];
  printTable(
    ["", ...LENGTHS.map((steps) => `${steps} steps`), `at most ${MOST_GROWTH} times`],
    [
      ["series.csv", megabytes(usual.series), megabytes(long.series), ""],
      ...labels.map((label, i) => comparison(`${label}: peak resident`, [usual.peaks[i], long.peaks[i]])),
      comparison("the playground: live heap", await measurePlayground()),
    ],
  );
  const age = long.checkpointAge;
  console.log(`\nThe checkpoint was at most ${age.toFixed(1)} s old: ${verdict(age <= MOST_CHECKPOINT_AGE)}.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

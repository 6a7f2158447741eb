import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { DISC, useFolder, usePages } from "./pages.js";
import { serveFolder } from "./site.js";

const { visit } = usePages();
const { folder, write } = useFolder();
const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

write({
  "onefield.js": readFileSync("dist/standalone/onefield.js"),
  "compute.js": `import { parseCase, Simulation } from "./onefield.js";
    export async function compute(threads) {
      const simulation = await Simulation.create(parseCase(${JSON.stringify(DISC.replace("0.12", "0.05"))}), { threads });
      const rows = Array.from({ length: 5 }, () => simulation.step());
      return { rows: JSON.stringify(rows), threads: simulation.stepper.physics.fluid.core.threads };
    }`,
  "worker.js": `import { compute } from "./compute.js";
    compute(3).then(postMessage);`,
  "index.html": `<!doctype html><script type="module">
    import { compute } from "./compute.js";
    const worker = new Worker("worker.js", { type: "module" });
    window.results = Promise.all([compute(1), compute(3), new Promise((end) => (worker.onmessage = ({ data }) => end(data)))]);
    </script>`,
});

test.each([
  ["an isolated page", ISOLATED, 3],
  ["any other page", {}, 1],
])("in %s, a worker that asks for 3 threads gives the main thread's bytes", async (_, headers, threads) => {
  const site = await serveFolder(folder, headers);
  onTestFinished(site.close);
  const tab = await visit(site.url);
  await tab.waitForFunction("window.results");
  const [alone, onMainThread, inWorker] = await tab.evaluate("window.results");
  expect(onMainThread).toEqual({ rows: alone.rows, threads: 1 });
  expect(inWorker).toEqual({ rows: alone.rows, threads });
});

// Compiles the targets of asconfig.json, and embeds them, deflated, in a TypeScript module with the kernels' interface.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { deflateRawSync } from "node:zlib";
import asc from "assemblyscript/asc";

const source = (name: string): string => readFileSync(`assembly/${name}.ts`, "utf8");

async function compile(target: string): Promise<string> {
  let binary = "";
  // With --debug, function names show in profiles.
  const { error } = await asc.main(["--target", target, ...process.argv.slice(2)], {
    stderr: process.stderr,
    writeFile: (_, bytes) => void (binary = deflateRawSync(bytes, { level: 9 }).toString("base64")),
  });
  if (error) throw error;
  return binary;
}

/** Every pointer and count crosses as a number. */
function describeKernels(): string[] {
  const hostType = (type: string): string => ({ bool: "boolean", void: "void" })[type.trim()] ?? "number";
  return [...source("index").matchAll(/export \{([^}]+)\} from "(.+)"/g)].flatMap(([, names, file]) =>
    names.match(/\w+/g)!.map((name) => {
      const [, list, result] = source(file).match(new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`))!;
      const parameters = [...list.matchAll(/(\w+): ([^,]+)/g)].map(([, key, type]) => `${key}: ${hostType(type)}`);
      return `  ${name}(${parameters.join(", ")}): ${hostType(result)};`;
    }),
  );
}

/** The optimiser takes most of a build's time, so each target has a thread of its own. */
async function compileApart(target: string): Promise<string> {
  const [binary] = await once(
    new Worker(process.argv[1], { workerData: target, argv: process.argv.slice(2) }),
    "message",
  );
  return binary as string;
}

if (parentPort) {
  parentPort.postMessage(await compile(workerData as string));
} else {
  const [simd, relaxed] = await Promise.all(["simd", "relaxed"].map(compileApart));
  const lines = [
    "// Written by scripts/build-wasm.ts.",
    "export interface Kernels {",
    ...describeKernels(),
    "}",
    `export const simdBuild: string = "${simd}";`,
    `export const relaxedBuild: string = "${relaxed}";`,
  ];
  writeFileSync("src/wasm/kernels.generated.ts", lines.join("\n") + "\n");
}

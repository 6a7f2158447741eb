// The script of the worker, which holds one run.
import { describeMesh } from "../../mesh/describe.js";
import { readMesh } from "../../io/mesh/read-mesh.js";
import type { Command, Report } from "../protocol.js";
import { failureOf, Runner } from "./runner.js";

const post = (report: Report): void => postMessage(report);
let runner: Runner | undefined;

async function obey(command: Command): Promise<void> {
  if (command.type === "load") runner = await Runner.open(command.source, post);
  else if (command.type !== "describe") runner?.obey(command);
  else {
    const { name, files } = command;
    post({ type: "described", mesh: describeMesh(readMesh(files.get(name)!, name, (path) => files.get(path))) });
  }
}

// Commands wait their turn, so those sent straight after a load apply to it.
let queue = Promise.resolve();
onmessage = ({ data }: MessageEvent<Command>) => {
  queue = queue.then(() => obey(data)).catch((error) => post(failureOf(error)));
};

// FreeFEM in one unbroken run, for a benchmark that takes no turns.
import { execFileSync } from "node:child_process";
import { mean } from "./measure.js";
import { freefem, isInstalled } from "./peers.js";

export const PEER = freefem.name;

export const hasPeer = (): boolean => isInstalled(freefem);

/** The processor seconds of a step. The first, which may factor a constant matrix, is left out in FreeFEM's favour. */
export function peerSecondsPerStep(options: string): number {
  const args = [...freefem.args, ...`bench/peers/${options}`.split(" ")];
  const output = execFileSync(freefem.command, args, { encoding: "utf8", env: { ...process.env, ...freefem.env } });
  const steps = output.split("\n").filter((row) => /^\d+,/.test(row));
  return mean(steps.slice(1).map((row) => Number(row.split(",").at(-1))));
}

// Timing by turns. Each contestant is a process of its own, which sleeps while another has its turn.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

export interface Contestant {
  /** How many steps it takes in all its turns. */
  steps: number;
  /** Takes some steps, and gives their seconds. */
  advance(steps: number): Promise<number>;
}

/** Enough for a turn to last a second or so: short against the machine's moods, and long against cold caches. */
const STEPS_A_TURN = 20;

/** The mean seconds of each contestant's step. Their steps are spread over the same rounds, which each starts in turn. */
export async function race(contestants: Contestant[]): Promise<number[]> {
  const rounds = Math.ceil(Math.max(...contestants.map(({ steps }) => steps)) / STEPS_A_TURN);
  const totals = contestants.map(() => 0);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < contestants.length; turn++) {
      const k = (round + turn) % contestants.length;
      const dueAfter = (done: number): number => Math.round((done * contestants[k].steps) / rounds);
      const steps = dueAfter(round + 1) - dueAfter(round);
      if (steps) totals[k] += await contestants[k].advance(steps);
    }
  }
  return totals.map((total, k) => total / contestants[k].steps);
}

/** Contestants that take their turn at the same time. It lasts until the last has done. */
export const together = (...contestants: Contestant[]): Contestant => ({
  steps: contestants[0].steps,
  advance: async (steps) => Math.max(...(await Promise.all(contestants.map((each) => each.advance(steps))))),
});

/** A program that is talked to in lines. */
export interface Dialogue {
  say(line: string): void;
  /** The next line of that form. Throws, with all the others, if the program ends first. */
  hear(form: RegExp): Promise<string>;
  close(): Promise<void>;
}

export function talkTo(command: string, args: string[], env: NodeJS.ProcessEnv = {}): Dialogue {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ["pipe", "pipe", "inherit"] });
  const ended = new Promise((resolve) => child.on("close", resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const others: string[] = [];
  for (const source of [child, child.stdin]) source.on("error", ({ message }: Error) => others.push(message));
  const kill = (): void => void child.kill();
  process.on("exit", kill);
  return {
    say: (line) => void child.stdin.write(`${line}\n`),
    async hear(form) {
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        if (form.test(line.value)) return line.value;
        others.push(line.value);
      }
      throw new Error(`${command} ${args.join(" ")} ended early.\n${others.join("\n")}`);
    },
    async close() {
      process.off("exit", kill);
      kill();
      await ended;
    },
  };
}

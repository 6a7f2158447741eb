import { InputError } from "../errors.js";

const PAGE = 65536;
const MIB = 2 ** 20;
/** In pages, as asconfig.json has them. */
export const INITIAL_PAGES = 2;
const MOST_PAGES = 65536;
/** The address space that the engine reserves for each memory, unless it is told to check every access instead. */
export const GUARDED_BYTES = 10 * 2 ** 30;
/** Under a limit, what to leave for the rest of the process, and for each further thread. */
const HEADROOM = 400 * MIB;
const THREAD_BYTES = 250 * MIB;

/** The address space that `ulimit -v` leaves this process. Infinite with no limit, and wherever Linux does not tell. */
export function freeAddressSpace(): number {
  try {
    const { readFileSync } = globalThis.process.getBuiltinModule("node:fs");
    const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "latin1"));
    const used = limit && /^VmSize:\s+(\d+)/m.exec(readFileSync("/proc/self/status", "latin1"));
    return used ? Number(limit[1]) - 1024 * Number(used[1]) : Infinity;
  } catch {
    return Infinity;
  }
}

/** How many threads there is address space for. The engine aborts the process if it cannot give one what it needs. */
export function roomForThreads(): number {
  return Math.max(1, Math.floor((freeAddressSpace() - HEADROOM) / THREAD_BYTES));
}

let maximum: number | undefined;

export function createMemory(shared: boolean): WebAssembly.Memory {
  // Left to itself, the engine would reserve all that it can, and leave nothing for JavaScript. The first figure is
  // kept, since the engine collects dropped memories only once a reservation fails.
  maximum ??= Math.floor(Math.max(1024, Math.min(MOST_PAGES, (0.6 * (freeAddressSpace() - HEADROOM)) / PAGE)));
  try {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(
      "The system refused the 10 GB of address space that the engine reserves for a simulation. If a limit is set, " +
        "lift it with `ulimit -v unlimited`, or start Node with --disable-wasm-trap-handler. Otherwise, keep fewer " +
        "simulations at once.",
    );
  }
}

export function isShared(memory: WebAssembly.Memory): boolean {
  return typeof SharedArrayBuffer === "function" && memory.buffer instanceof SharedArrayBuffer;
}

/** The error for a memory that could not grow by that many bytes. */
export function lackOfMemory({ buffer }: WebAssembly.Memory, bytes: number): InputError {
  const [held, more] = [buffer.byteLength, bytes].map((count) => `${Math.ceil(count / MIB)} MiB`);
  const remedy = "Use coarser meshes, or keep them fine only near the solids and walls.";
  return new InputError(
    buffer.byteLength + bytes > MOST_PAGES * PAGE - 16 * MIB
      ? `The problem ran out of WebAssembly memory, which ends at 4 GiB, when it needed ${more} more. ${remedy}`
      : `The system gave the problem ${held} of memory, and refused ${more} more. ${remedy} If a limit is set, as by ` +
          "`ulimit -v`, raise it.",
  );
}

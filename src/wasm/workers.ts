// The threads that serve a core. Each runs an instance of its module on its memory, and never leaves the scheduler
// (assembly/threads) until it is dismissed or fails.

/** Text, so that no bundler has to know of it, and none can rewrite it. */
const SCRIPT = `
const port = globalThis.process?.getBuiltinModule?.("node:worker_threads").parentPort ?? self;
port.onmessage = ({ data: { module, memory, report } }) => {
  const host = {
    outOfMemory(bytes) { throw bytes; },
    interrupted() { throw ""; },
    makeCalls(pointer) {
      const list = new Float64Array(memory.buffer, pointer >>> 0);
      for (let k = 0; list[k] >= 0; k += 2 + list[k + 1]) byPlace[list[k]](...list.subarray(k + 2, k + 2 + list[k + 1]));
    },
  };
  const kernels = new WebAssembly.Instance(module, { env: { memory }, host }).exports;
  const byPlace = Object.values(kernels);
  const { enlist, serve, retire } = kernels;
  enlist();
  try {
    port.postMessage("ready");
    serve();
  } catch (cause) {
    report.set(new TextEncoder().encode(String(cause)).subarray(0, report.length));
  } finally {
    retire();
    port.close();
  }
};`;

interface Thread {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

const nodeThreads = (): typeof import("node:worker_threads") | undefined =>
  globalThis.process?.getBuiltinModule?.("node:worker_threads");

/** Threads need shared memory, and a caller that may sleep, which a page's main thread may not. */
export function canUseThreads(): boolean {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0);
    return Boolean(nodeThreads() ?? (globalThis.crossOriginIsolated && globalThis.Worker));
  } catch {
    return false;
  }
}

let scriptUrl: string | undefined;

/** `settle` is told whether the thread has started. */
function launch(settle: (started: boolean) => void): Thread {
  const node = nodeThreads();
  if (node) {
    // The engine's default range for compiled JavaScript would take much of a limited address space.
    const worker = new node.Worker(SCRIPT, { eval: true, execArgv: [], resourceLimits: { codeRangeSizeMb: 16 } });
    worker.once("message", () => (worker.unref(), settle(true)));
    return worker.on("error", () => settle(false)).on("exit", () => settle(false));
  }
  const worker = new Worker((scriptUrl ??= URL.createObjectURL(new Blob([SCRIPT], { type: "text/javascript" }))));
  worker.onmessage = () => settle(true);
  worker.onmessageerror = worker.onerror = (event: Event) => (event.preventDefault(), settle(false));
  return worker;
}

export class Workers {
  private readonly threads: Thread[] = [];
  /** Why a worker failed, as text. */
  private report?: Uint8Array;

  get count(): number {
    return this.threads.length;
  }

  /** Starts as many of `count` as the platform allows. The results are the same with fewer. */
  async start(count: number, module: WebAssembly.Module, memory: WebAssembly.Memory): Promise<void> {
    const report = (this.report = new Uint8Array(new SharedArrayBuffer(256)));
    const startOne = async (): Promise<void> => {
      let thread!: Thread;
      const started = new Promise<boolean>((settle) =>
        (thread = launch(settle)).postMessage({ module, memory, report }),
      );
      if (await started.catch(() => false)) this.threads.push(thread);
      else thread?.terminate();
    };
    await Promise.all(Array.from({ length: count }, startOne));
  }

  /** What a failed worker threw: the bytes that it could not allocate, or an error's text. */
  get failure(): number | string {
    const text = new TextDecoder().decode(this.report?.filter(Boolean));
    return Number(text) || text;
  }

  end(): void {
    for (const thread of this.threads.splice(0)) thread.terminate();
  }
}

import { type Build, instantiateKernels } from "./builds.js";
import { type Calls, makeCalls, recorder } from "./calls.js";
import type { Kernels } from "./kernels.generated.js";
import { createMemory, isShared, lackOfMemory, roomForThreads } from "./memory.js";
import { canUseThreads, Workers } from "./workers.js";

/** A step has too little independent work for more threads than this. */
const MOST_THREADS = 8;

type Numbers = Float64Array | Int32Array;

interface NumbersType<T extends Numbers> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

/** An array in the core's memory. Kernels take its `pointer`. */
export class CoreArray<T extends Numbers> {
  private cached: T;

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly type: NumbersType<T>,
    readonly pointer: number,
    readonly length: number,
  ) {
    this.cached = new type(memory.buffer, pointer, length);
  }

  /** Growing the memory empties old views, so keep none across an allocation or a kernel that may allocate. */
  get view(): T {
    if (this.cached.length !== this.length) this.cached = new this.type(this.memory.buffer, this.pointer, this.length);
    return this.cached;
  }
}

export type Doubles = CoreArray<Float64Array>;
export type Integers = CoreArray<Int32Array>;

const dropped = new FinalizationRegistry((workers: Workers) => workers.end());

/** One instance of the kernels, its memory and its threads. Dropping it frees them all. */
export class Core {
  private readonly recorded: number[] = [];
  private readonly recorder: Calls;
  private readonly launched: { job: number; list: Doubles }[] = [];

  private constructor(
    readonly kernels: Kernels,
    readonly build: Build,
    private readonly memory: WebAssembly.Memory,
    private readonly workers: Workers,
  ) {
    this.recorder = recorder(kernels, this.recorded);
    dropped.register(this, workers);
  }

  /** Where threads cannot be had, the core has fewer or one, and gives the same numbers. */
  static async create(threads = 1): Promise<Core> {
    const memory = createMemory(threads > 1 && canUseThreads());
    const workers = new Workers();
    // No thread may go on writing once an error is thrown. After that the core works on one.
    const fail = (bytes?: number): never => {
      kernels.dismiss();
      workers.end();
      const cause = bytes ?? workers.failure;
      throw typeof cause === "number" ? lackOfMemory(memory, cause) : new Error(`A worker thread failed: ${cause}`);
    };
    const { kernels, build, module } = await instantiateKernels(memory, {
      outOfMemory: fail,
      interrupted: fail,
      makeCalls: (list) => makeCalls(kernels, new Float64Array(memory.buffer, list >>> 0)),
    });
    if (isShared(memory)) await workers.start(Math.min(threads, MOST_THREADS, roomForThreads()) - 1, module, memory);
    return new Core(kernels, build, memory, workers);
  }

  /** The threads at work, the caller's included. */
  get threads(): number {
    return 1 + this.workers.count;
  }

  /**
   * Calls kernels in turn, beside the caller if there are threads. Until `join`, nothing else may write what they use,
   * or read what they write.
   */
  launch(plan: (kernels: Calls) => void): void {
    if (!this.workers.count) return plan(this.kernels);
    const { recorded } = this;
    recorded.length = 0;
    plan(this.recorder);
    recorded.push(-1);
    const list = this.doubles(recorded);
    this.launched.push({ list, job: this.kernels.startCalls(list.pointer) });
  }

  /** Completes all that has been launched. */
  join(): void {
    try {
      for (const { job } of this.launched) this.kernels.finish(job);
    } catch (error) {
      // What failed may have been a task that others wait for.
      this.kernels.dismiss();
      this.workers.end();
      throw error;
    } finally {
      for (const { list } of this.launched.splice(0)) this.release(list);
    }
  }

  /** The memory's size: the most that has been in use at once. */
  get bytes(): number {
    return this.memory.buffer.byteLength;
  }

  /** That many zeros, or a copy of those numbers. */
  doubles(content: number | ArrayLike<number>): Doubles {
    return this.allocate(Float64Array, content);
  }

  integers(content: number | ArrayLike<number>): Integers {
    return this.allocate(Int32Array, content);
  }

  /** Numbers that a kernel owns, or a part of another array. */
  doublesAt(pointer: number, length: number): Doubles {
    return new CoreArray<Float64Array>(this.memory, Float64Array, pointer >>> 0, length);
  }

  integersAt(pointer: number, length: number): Integers {
    return new CoreArray<Int32Array>(this.memory, Int32Array, pointer >>> 0, length);
  }

  release(...arrays: CoreArray<Numbers>[]): void {
    for (const array of arrays) this.kernels.release(array.pointer);
  }

  private allocate<T extends Numbers>(type: NumbersType<T>, content: number | ArrayLike<number>): CoreArray<T> {
    if (typeof content === "number") {
      return new CoreArray(this.memory, type, this.kernels.allocate(content * type.BYTES_PER_ELEMENT) >>> 0, content);
    }
    // A view of this memory would be emptied by the allocation.
    const isOurs = ArrayBuffer.isView(content) && content.buffer === this.memory.buffer;
    const values = isOurs ? Float64Array.from(content) : content;
    const array = this.allocate(type, values.length);
    array.view.set(values);
    return array;
  }
}

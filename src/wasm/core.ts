import { InputError } from "../errors.js";
import { type Build, instantiateKernels } from "./builds.js";
import type { Kernels } from "./kernels.generated.js";

/** A step has too little independent work for more threads than this. */
export const MOST_THREADS = 8;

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

function refuse(bytes: number): never {
  throw new InputError(
    `The problem ran out of WebAssembly memory, which ends at 4 GiB, when it needed ${Math.ceil(bytes / 2 ** 20)} MiB ` +
      "more. Use coarser meshes, or keep them fine only near the solids and walls.",
  );
}

/** One instance of the kernels, and its memory. Dropping it frees everything allocated in it. */
export class Core {
  private constructor(
    readonly kernels: Kernels,
    readonly build: Build,
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
  ) {}

  static async create(threads = 1): Promise<Core> {
    const [exports, build] = await instantiateKernels(refuse);
    return new Core(exports, build, exports.memory, Math.min(threads, MOST_THREADS));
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

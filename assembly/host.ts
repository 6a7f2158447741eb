/** Throws in the host: `bytes` more do not fit in the module's memory. */
export declare function outOfMemory(bytes: f64): void;

/** Throws in the host: another thread has failed, so what this one waits for may never come. */
export declare function interrupted(): void;

/** Makes the calls of kernels that are listed there, in this thread. See src/wasm/calls.ts. */
export declare function makeCalls(list: usize): void;

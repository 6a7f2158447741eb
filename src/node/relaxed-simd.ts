import { setFlagsFromString } from "node:v8";

/** A module whose one function passes its `v128` through `i32x4.relaxed_trunc_f32x4_s`. */
const probe = Uint8Array.of(
  ...[0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00],
  ...[0x01, 0x06, 0x01, 0x60, 0x01, 0x7b, 0x01, 0x7b],
  ...[0x03, 0x02, 0x01, 0x00],
  ...[0x0a, 0x09, 0x01, 0x07, 0x00, 0x20, 0x00, 0xfd, 0x81, 0x02, 0x0b],
);

/**
 * Lets Node 20 run the core's faster build, in every thread of this process. Call it before the first simulation.
 * Later versions need no flag, and complain of it.
 */
export function enableRelaxedSimd(): void {
  if (!WebAssembly.validate(probe)) setFlagsFromString("--experimental-wasm-relaxed-simd");
}

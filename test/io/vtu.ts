import { inflateSync } from "node:zlib";
import { expect } from "vitest";

/** The numbers of one array in the text of a VTU file. */
export function arrayIn(vtu, name, Type) {
  const text = new RegExp(`Name="${name}"[^>]*>([^<]*)<`).exec(vtu)[1];
  const [blocks, size, , compressed] = new Uint32Array(new Uint8Array(Buffer.from(text.slice(0, 24), "base64")).buffer);
  const block = Buffer.from(text.slice(24), "base64");
  const data = new Uint8Array(inflateSync(block));
  expect([blocks, size, compressed]).toEqual([1, data.length, block.length]);
  return [...new Type(data.buffer)];
}

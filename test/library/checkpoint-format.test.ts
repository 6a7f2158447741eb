import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/io/checkpoint.js";
import { refusal } from "../case/helpers.js";

const checkpoint = {
  step: 3,
  fingerprint: { scheme: "paper", gravity: [0, -0.1] },
  state: {
    count: Int32Array.of(-2, 7, 2 ** 31 - 1),
    "vitesse é": Float64Array.of(1, -0, NaN, Infinity, 5e-324),
    none: new Float64Array(),
  },
};
const bytes = encodeCheckpoint(checkpoint);

test("a state comes back bit for bit, wherever its bytes lie in a buffer", () => {
  expect(decodeCheckpoint(Buffer.concat([Buffer.alloc(3), bytes]).subarray(3))).toEqual(checkpoint);
});

test("the bytes are laid out as documented", () => {
  const buffer = Buffer.from(bytes);
  const arrays = 16 + buffer.readUInt32LE(12);
  expect([buffer.toString("latin1", 0, 8), buffer.readUInt32LE(8)]).toEqual(["ONEFIELD", 2]);
  expect(JSON.parse(buffer.toString("utf8", 16, arrays)).arrays[0]).toEqual(["count", "i32", 3]);
  expect([buffer.readInt32LE(arrays), buffer.readDoubleLE(arrays + 12)]).toEqual([-2, 1]);
  expect(buffer.readUInt32LE(buffer.length - 4)).toBe(crc32(buffer.subarray(0, -4)));
});

test("every truncation and every changed byte is noticed", () => {
  for (let i = 0; i < bytes.length; i++) {
    expect(refusal(() => decodeCheckpoint(bytes.subarray(0, i)))).toMatch("cut short or damaged");
    const expected = i < 8 ? "not a onefield checkpoint" : i < 12 ? "Update onefield" : "cut short or damaged";
    expect(refusal(() => decodeCheckpoint(bytes.with(i, bytes[i] ^ 16)))).toMatch(expected);
  }
});

test("a header that does not fit the arrays is refused, even under a right checksum", () => {
  const buffer = Buffer.from(bytes);
  buffer.write("9", buffer.indexOf('"i32",3') + 6);
  buffer.writeUInt32LE(crc32(buffer.subarray(0, -4)), buffer.length - 4);
  expect(refusal(() => decodeCheckpoint(buffer))).toMatch("damaged");
});

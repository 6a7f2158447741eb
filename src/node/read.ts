import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../errors.js";
import { readIfPresent } from "./load-case.js";

export function readInput(path: string): Uint8Array {
  const bytes = readIfPresent(path);
  if (!bytes) throw new InputError(`${path}: there is no such file. Check the path.`);
  return bytes;
}

const chunkLength = 1 << 16;

/** A file of any size, piece by piece. */
export function* readChunks(path: string): Generator<Uint8Array> {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (;;) {
      const chunk = new Uint8Array(chunkLength);
      const length = readSync(file, chunk);
      if (!length) return;
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw new InputError(`${path}: there is no such file. Check the path.`);
    throw new InputError(`cannot read ${path} (${code}). Check the path and its permissions.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

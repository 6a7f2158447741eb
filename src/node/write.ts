import {
  close,
  closeSync,
  existsSync,
  fsync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";

/** The file system refused a write. The message names the file, the cause and the remedy. */
export class WriteError extends Error {
  override readonly name = "WriteError";
}

/** Another program has kept the file open for longer than we waited. */
export class HeldError extends WriteError {}

const noPermission = "permission is denied. Choose a folder that you may write to";
const notAFolder = "a file stands where a folder is needed. Move it, or choose another folder";
const causes: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "your disk quota is used up. Free some space",
  EFBIG: "it would pass the limit on a file's size. Raise the limit",
  EACCES: noPermission,
  EPERM: noPermission,
  EROFS: "the disk is read-only. Choose another folder",
  EEXIST: notAFolder,
  ENOTDIR: notAFolder,
  EISDIR: "a folder has that name. Move it, or choose another folder",
  ENOENT: "its folder is gone, or takes no files. Choose another folder",
  ENAMETOOLONG: "the name is too long. Choose a shorter one",
  EBUSY: "another program has it open. Close that program",
};

/** Runs an action that changes `path`, and turns the system's errors into WriteErrors. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? explain(path, error) : error;
  }
}

function explain(path: string, { code = "", message }: Error & { code?: string }): WriteError {
  return new WriteError(`Cannot write ${path}: ${causes[code] ?? message}.`);
}

/** Ends the name of a file until it is whole. */
export const partial = ".partial";

/** Windows gives these while a virus scanner, an indexer or a viewer has the file open, most often for a moment. */
const heldCodes = ["EPERM", "EBUSY", "EACCES"];
const usualPatienceMs = 10_000;
const blockLength = 1 << 16;

/**
 * Whenever the process stops, or with `sync` the machine, `path` holds either its old content or all of the new.
 * @param content Pieces of text are written as they come, and so may be more than memory holds.
 */
export function writeAtomically(
  path: string,
  content: string | Uint8Array | Iterable<string>,
  { sync = true, patienceMs = usualPatienceMs } = {},
): void {
  const blocks = typeof content === "string" || content instanceof Uint8Array ? [content] : inBlocks(content);
  writing(path, () => {
    const file = openSync(path + partial, "w");
    try {
      try {
        for (const block of blocks) writeFileSync(file, block);
        if (sync) fsyncSync(file);
      } finally {
        closeSync(file);
      }
      whenFree(path, () => renameSync(path + partial, path), patienceMs);
    } catch (error) {
      try {
        rmSync(path + partial, { force: true });
      } catch {
        // It may be held too, and the first error is the one to report.
      }
      throw error;
    }
  });
}

function* inBlocks(pieces: Iterable<string>): Generator<string> {
  let block = "";
  for (const piece of pieces) {
    if ((block += piece).length < blockLength) continue;
    yield block;
    block = "";
  }
  yield block;
}

/** Like `writing`, for an action on a file that exists, which is tried again for as long as another program holds it. */
export function whenFree<T>(path: string, action: () => T, patienceMs = usualPatienceMs): T {
  return writing(path, () => {
    for (let [pauseMs, waitedMs] = [1, 0]; ; pauseMs = Math.min(2 * pauseMs, 100)) {
      try {
        return action();
      } catch (error) {
        const { code = "" } = error as NodeJS.ErrnoException;
        if (!heldCodes.includes(code)) throw error;
        if (waitedMs >= patienceMs) {
          throw new HeldError(
            `Cannot write ${path}: another program has it open, or it is protected (${code}). ` +
              "Close that program, or check the file's permissions.",
          );
        }
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
      waitedMs += pauseMs;
    }
  });
}

/** Has another thread wait until a file is on the disk. Gives the error, if there is one, without throwing it. */
export function syncInBackground(path: string): Promise<WriteError | undefined> {
  const file = whenFree(path, () => openSync(path, "r+"));
  return new Promise((resolve) =>
    fsync(file, (error) => close(file, () => resolve(error ? explain(path, error) : undefined))),
  );
}

export function remove(path: string): void {
  whenFree(path, () => rmSync(path, { force: true }));
}

/** With its parents. Node's own recursive mkdir hides the cause of a failure, and never returns under /proc. */
export function makeFolder(path: string): void {
  if (!existsSync(dirname(path)) && dirname(path) !== path) makeFolder(dirname(path));
  writing(path, () => {
    try {
      mkdirSync(path);
    } catch (error) {
      if (!existsSync(path) || !statSync(path).isDirectory()) throw error;
    }
  });
}

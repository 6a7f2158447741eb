import { closeSync, fstatSync, fsyncSync, openSync, truncateSync, writeFileSync } from "node:fs";
import { csvLine } from "../../io/csv.js";
import type { Series } from "../../io/series.js";
import { readChunks } from "../read.js";
import { whenFree, writeAtomically, writing } from "../write.js";

const lineFeed = 10;

/** series.csv, open for more rows. Each reaches the file at once, so that others can watch it grow. */
export class SeriesFile {
  private readonly file: number;
  private size: number;

  /** Makes the file hold `series`, which ends at that step. After step 0 it must have been read from this file. */
  constructor(
    private readonly path: string,
    series: Series,
    lastStep: number,
  ) {
    // A copy of a long series takes time, and room on a disk that may just have been full.
    const length = lastStep > 0 ? lengthIfUnchanged(path, csvLine(series.columns), lastStep + 2) : undefined;
    if (length) whenFree(path, () => truncateSync(path, length));
    else writeAtomically(path, linesOf(series));
    this.file = whenFree(path, () => openSync(path, "a"));
    this.size = fstatSync(this.file).size;
  }

  append(cells: number[]): void {
    const line = csvLine(cells);
    try {
      whenFree(this.path, () => writeFileSync(this.file, line));
    } catch (error) {
      // Half a row would read as a wrong number. Windows does not let a handle that appends cut it off.
      try {
        whenFree(this.path, () => truncateSync(this.path, this.size), 1000);
      } catch {
        // A resumed run drops it, and the first error is the one to report.
      }
      throw error;
    }
    this.size += line.length;
  }

  sync(): void {
    writing(this.path, () => fsyncSync(this.file));
  }

  close(): void {
    closeSync(this.file);
  }
}

function* linesOf({ columns, rows }: Series): Generator<string> {
  yield csvLine(columns);
  for (const row of rows) yield csvLine(row);
}

/** The bytes in a file's first lines, if it has that many and begins with exactly this header. */
function lengthIfUnchanged(path: string, header: string, lines: number): number | undefined {
  const expected = Buffer.from(header);
  let offset = 0;
  for (const chunk of readChunks(path)) {
    const due = expected.subarray(offset, offset + chunk.length);
    if (!due.equals(chunk.subarray(0, due.length))) return undefined;
    for (let end = 0; (end = chunk.indexOf(lineFeed, end) + 1);) if (--lines === 0) return offset + end;
    offset += chunk.length;
  }
  return undefined;
}

import { InputError } from "../errors.js";
import { parseCsvHeader } from "./csv.js";
import { decodeText, detectUtf16 } from "./text.js";

/** The content of series.csv: row n is step n. NaN stands for a figure that was not measured. */
export interface Series {
  columns: string[];
  /** Read as they are asked for, so that a series may be larger than memory. */
  rows: Iterable<number[]>;
}

const [LINE_FEED, RETURN] = [10, 13];

/**
 * Reads steps 0 to `lastStep`, and ignores what follows, which a killed run may have left half written.
 * @param chunks Gives the file's bytes from its start, once for the header and once for each pass over the rows.
 * @throws InputError, for a damaged row only when that is reached.
 */
export function parseSeries(chunks: () => Iterable<Uint8Array>, source: string, lastStep: number): Series {
  const refuse = (problem: string): never => {
    throw new InputError(`${source}: ${problem}. Put back the file as the run wrote it, or start again with --force.`);
  };
  const [header = ""] = linesOf(chunks(), source);
  const columns = parseCsvHeader(header);
  if (columns[0] !== "step" || columns[1] !== "time") refuse('the first line does not begin with "step,time"');
  const refuseRow = (step: number): never =>
    refuse(`line ${step + 2} should be the row of step ${step}, with ${columns.length} numbers`);

  function* rows(): Generator<number[]> {
    let step = -1;
    for (const line of linesOf(chunks(), source)) {
      if (step >= 0) {
        const row = parseRow(line);
        yield row?.[0] === step && row.length === columns.length && !Number.isNaN(row[1]) ? row : refuseRow(step);
      }
      if (++step > lastStep) return;
    }
    refuseRow(step);
  }
  return { columns, rows: { [Symbol.iterator]: rows } };
}

/** The same rows under `columns`, followed by those of their own columns that are not among them. */
export function withColumns(series: Series, columns: readonly string[]): Series {
  const all = [...new Set([...columns, ...series.columns])];
  const from = all.map((column) => series.columns.indexOf(column));
  function* rows(): Generator<number[]> {
    for (const row of series.rows) yield from.map((i) => (i < 0 ? NaN : row[i]));
  }
  return { columns: all, rows: { [Symbol.iterator]: rows } };
}

function parseRow(line: string): number[] | undefined {
  const cells = line.split(",");
  const row = cells.map((cell) => (cell.trim() ? Number(cell) : NaN));
  return cells.some((cell, i) => Number.isNaN(row[i]) && cell.trim()) ? undefined : row;
}

/** Up to the first zero byte: a power cut can leave those where the last rows were to go. */
function* linesOf(chunks: Iterable<Uint8Array>, source: string): Generator<string> {
  let rest = new Uint8Array();
  for (const chunk of withoutUtf16(chunks)) {
    const zero = chunk.indexOf(0);
    const bytes = new Uint8Array(rest.length + (zero < 0 ? chunk.length : zero));
    bytes.set(rest);
    bytes.set(chunk.subarray(0, bytes.length - rest.length), rest.length);
    // A return at the very end may yet be followed by its line feed.
    const end = bytes.lastIndexOf(LINE_FEED) + 1 || bytes.lastIndexOf(RETURN, -2) + 1;
    yield* decodeText(bytes.subarray(0, end), source).split("\n").slice(0, -1);
    rest = bytes.subarray(end);
    if (zero >= 0) break;
  }
  yield* decodeText(rest, source).split("\n");
}

function* withoutUtf16(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  let decoder: TextDecoder | false | undefined;
  for (const chunk of chunks) {
    const encoding = detectUtf16(chunk);
    decoder ??= encoding ? new TextDecoder(encoding) : false;
    yield decoder ? new TextEncoder().encode(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

import type { Doubt } from "../errors.js";
import { readTable, roleOf, withoutUnit } from "../io/table.js";
import { plainName } from "../spaces.js";
import { contentOf } from "./files.js";
import { interpolate } from "./path.js";
import type { MeasuredParameter } from "./schema.js";
import { quote } from "./spelling.js";

/** A repeated table may end this far from where it starts, as a fraction of its range, without a warning. */
const NOISE = 0.02;
/** A time this many periods past the end of one still belongs to it, since steps' times are rounded. */
const ROUNDING = 1e-9;

/** A parameter's column of a table, as a function of time. @throws InputError */
export function measuredFunction(
  name: string,
  input: MeasuredParameter,
  warn: (doubt: Doubt) => void,
): (time: number) => number {
  const column = plainName(input.column ?? name).trim();
  const [times, values] = readTable(contentOf(input), input.file, {
    expected: `time (or t) and ${quote(column)}. For a column of another name, give that under column`,
    find: (headings) => findColumns(headings.map(plainName), column),
    choose: (found) => (found.every(({ length }) => length > 0) ? found : undefined),
  }).columns;
  if (!input.repeat || times.length < 2) return interpolate(times, values);

  const [start, end] = [times[0], times.at(-1)!];
  const [first, last] = [values[0], values.at(-1)!];
  const period = end - start;
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const jumps = Math.abs(last - first) > NOISE * range;
  if (jumps) {
    const message =
      `${input.file} repeats with a period of ${Number(period.toPrecision(10))}, from its first time to its last, ` +
      `and so jumps from ${last} to ${first}. End it with a row that starts the next period.`;
    warn({ kind: "table-jump", message });
  }
  // A row from each neighbouring period keeps the slope continuous.
  const cycle = jumps
    ? interpolate(times, values)
    : interpolate(
        Float64Array.from([times.at(-2)! - period, ...times, times[1] + period]),
        Float64Array.from([values.at(-2)!, ...values, values[1]]),
      );
  return (time) => {
    const phase = (time - start) / period;
    return cycle(Math.abs(phase) <= ROUNDING ? start : time - period * Math.floor(phase - ROUNDING));
  };
}

/** The candidates for the time and for a column. The closest spelling wins, so that `T` and `t` may both be there. */
function findColumns(headings: string[], column: string): number[][] {
  const closest = (name: string, spellings: ((heading: string) => string)[], taken: number[]): number[] =>
    spellings
      .map((spell) => [...headings.keys()].filter((i) => !taken.includes(i) && spell(headings[i]) === name))
      .find(({ length }) => length > 0) ?? [];
  const named = closest(column, [(heading) => heading, withoutUnit], []);
  const time = closest(
    "time",
    [(heading) => withoutUnit(heading).toLowerCase(), (heading) => withoutUnit(heading).replace(/^t$/, "time"), roleOf],
    named,
  );
  const hasUnit = withoutUnit(column) !== column;
  return [time, named.length > 0 || hasUnit ? named : closest(roleOf(column), [roleOf], time)];
}

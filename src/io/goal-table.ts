import { type Layout, readTable, roleOf } from "./table.js";

/** A path: rising times, with the positions or the displacements at them. */
export interface GoalTable {
  kind: "position" | "displacement";
  times: Float64Array;
  x: Float64Array;
  y: Float64Array;
}

const ROLES = ["time", "x", "y", "dx", "dy"];

const LAYOUT: Layout = {
  expected: "time, x, y for positions, or time, dx, dy for displacements",
  find: (headings) => ROLES.map((role) => [...headings.keys()].filter((i) => roleOf(headings[i]) === role)),
  choose([time, x, y, dx, dy], fail) {
    const pair = [
      [x, y],
      [dx, dy],
    ].find((columns) => columns.every(({ length }) => length > 0));
    if (!pair || time.length === 0) return undefined;
    if ([x, y, dx, dy].filter(({ length }) => length > 0).length > 2) {
      fail("there are columns of positions (x, y) and of displacements (dx, dy). Keep one pair.");
    }
    return [time, ...pair];
  },
};

/** Reads a table with the columns time (or t) and either x, y or dx, dy. @throws InputError */
export function readGoalTable(bytes: Uint8Array, source: string): GoalTable {
  const { headings, columns } = readTable(bytes, source, LAYOUT);
  const [times, x, y] = columns;
  return { kind: roleOf(headings[1]) === "x" ? "position" : "displacement", times, x, y };
}

// Solves with the triangles of one diagonal tile t, whose entry (i, j) is t[4j + i]. L has a unit diagonal.
import { F64, Flat } from "../flat";

export function solveLower<T>(t: Flat<T>, x: F64): void {
  const x0 = x[0];
  const x1 = x[1] - t[1] * x0;
  const x2 = x[2] - t[2] * x0 - t[6] * x1;
  x[3] = x[3] - t[3] * x0 - t[7] * x1 - t[11] * x2;
  x[2] = x2;
  x[1] = x1;
}

export function solveLowerTransposed<T>(t: Flat<T>, x: F64): void {
  const x3 = x[3];
  const x2 = x[2] - t[11] * x3;
  const x1 = x[1] - t[7] * x3 - t[6] * x2;
  x[0] = x[0] - t[3] * x3 - t[2] * x2 - t[1] * x1;
  x[1] = x1;
  x[2] = x2;
}

/** `inverse` holds the reciprocals of U's diagonal. */
export function solveUpper(t: F64, inverse: F64, x: F64): void {
  const x3 = x[3] * inverse[3];
  const x2 = (x[2] - t[14] * x3) * inverse[2];
  const x1 = (x[1] - t[13] * x3 - t[9] * x2) * inverse[1];
  x[0] = (x[0] - t[12] * x3 - t[8] * x2 - t[4] * x1) * inverse[0];
  x[1] = x1;
  x[2] = x2;
  x[3] = x3;
}

export function solveUpperTransposed(t: F64, inverse: F64, x: F64): void {
  const x0 = x[0] * inverse[0];
  const x1 = (x[1] - t[4] * x0) * inverse[1];
  const x2 = (x[2] - t[8] * x0 - t[9] * x1) * inverse[2];
  x[3] = (x[3] - t[12] * x0 - t[13] * x1 - t[14] * x2) * inverse[3];
  x[2] = x2;
  x[1] = x1;
  x[0] = x0;
}

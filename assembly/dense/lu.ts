import { F64, I32 } from "../flat";
import { V } from "../simd";
import { Front } from "./front";
import { updateTile } from "./strips";
import { solveLower } from "./triangular";

/** Four columns of U, as a strip of their transpose. */
let panel = changetype<F64>(0);

function exchangeRows(a: F64, b: F64, size: i32): void {
  for (let j = 0; j < 4 * size; j += 4) {
    const kept = a[j];
    a[j] = b[j];
    b[j] = kept;
  }
}

/** Factors the four columns from `first`, each time taking the pivot row whose entry is largest. */
function factorColumns(front: Front<f64>, first: i32, swaps: I32): void {
  for (let k = first; k < first + 4; k++) {
    let best = k;
    let largest = 0.0;
    for (let i = k; i < front.pivots; i++) {
      const magnitude = abs(front.left(i)[4 * k]);
      if (magnitude > largest) {
        largest = magnitude;
        best = i;
      }
    }
    swaps[k] = best;
    const pivotRow = front.left(k);
    if (best !== k) exchangeRows(pivotRow, front.left(best), front.size);
    const reciprocal = 1 / pivotRow[4 * k];
    front.inverse[k] = reciprocal;
    for (let i = k + 1; i < first + 4; i++) {
      const row = front.left(i);
      row[4 * k] *= reciprocal;
      for (let j = k + 1; j < first + 4; j++) row[4 * j] -= row[4 * k] * pivotRow[4 * j];
    }
    for (let i = first + 4; i < front.size; i += 2) {
      const rows = front.left(i);
      const multipliers = V.scale(reciprocal, v128.load(rows.address(4 * k)));
      v128.store(rows.address(4 * k), multipliers);
      for (let j = k + 1; j < first + 4; j++) {
        v128.store(rows.address(4 * j), V.addScaled(v128.load(rows.address(4 * j)), -pivotRow[4 * j], multipliers));
      }
    }
  }
}

/** Factors a front as L U, exchanging rows among its pivots: row k with row swaps[k], in turn. */
export function factorGeneralFront(front: Front<f64>, swaps: I32): void {
  const pivots = front.pivots;
  panel = panel.renewed(4 * pivots);
  for (let j = 0; j < front.size; j += 4) {
    const depth = min(j, pivots);
    for (let i = 0; i < front.size; i += 4) {
      const strip = front.left(i);
      const tile = (j < pivots ? strip : front.right(i)).from(4 * j);
      updateTile<f64>(tile.address(0), tile.address(2), strip.address(0), panel.address(0), min(i, depth));
      if (i >= depth) continue;
      for (let column = 0; column < 4; column++) {
        solveLower<f64>(strip.from(4 * i), tile.from(4 * column));
        for (let row = 0; row < 4; row++) panel[4 * (i + row) + column] = tile[4 * column + row];
      }
    }
    if (j < pivots) factorColumns(front, j, swaps);
  }
}

import { Flat } from "../flat";
import { Signal } from "../threads/wait";

/** Where the strip that starts at `row` begins in a packed lower trapezoid with `pivots` columns. */
export function lowerStrip(row: i32, pivots: i32): i32 {
  return row < pivots ? (row * (row + 4)) >> 1 : ((pivots * (pivots + 4)) >> 1) + (row - pivots) * pivots;
}

/** Where the strip from `row` begins in a front's factor; with row = size, where that ends. L U keeps whole pivot rows. */
export function factorStrip(symmetric: bool, row: i32, pivots: i32, size: i32): i32 {
  if (symmetric) return lowerStrip(row, pivots);
  return row < pivots ? row * size : pivots * size + (row - pivots) * pivots;
}

/** The same for an update of that order. */
export function updateStrip(symmetric: bool, row: i32, order: i32): i32 {
  return symmetric ? (row * (row + 4)) >> 1 : row * order;
}

/**
 * A dense matrix whose first `pivots` unknowns are eliminated in place. Their rows and columns lie in `factor`, and the
 * rest in `update`, which becomes the Schur complement. A symmetric one has only its lower tiles. Both counts are
 * multiples of 4.
 */
@unmanaged
export class Front<T> {
  symmetric: bool;
  size: i32;
  pivots: i32;
  factor: Flat<T>;
  update: Flat<T>;
  /** Receives the pivots' reciprocals. */
  inverse: Flat<f64>;
  /** The rows of L that are complete. */
  finishedRows: i32;

  @inline
  get progress(): Signal {
    return Signal.at(changetype<usize>(this) + offsetof<Front<T>>("finishedRows"));
  }

  /** Entry (i, j) is at 4j from here if j < pivots, */
  @inline
  left(i: i32): Flat<T> {
    return this.factor.from(factorStrip(this.symmetric, i & ~3, this.pivots, this.size) + (i & 3));
  }

  /** and otherwise at 4j from here. */
  @inline
  right(i: i32): Flat<T> {
    const pivots = this.pivots;
    if (i < pivots) return this.left(i);
    return this.update.from(updateStrip(this.symmetric, (i & ~3) - pivots, this.size - pivots) + (i & 3) - 4 * pivots);
  }
}

import { F64, Flat } from "../flat";
import { perThread } from "../heap";
import { Front } from "./front";
import { Lanes } from "./lanes";
import { PANEL_COLUMN, updateTile } from "./strips";

/** Rows are eliminated this many at a time, so that each earlier strip is fetched from memory once for all of them. */
export const BAND = 32;

/** L D for the rows of this thread's band, in panels. */
let panels = changetype<Flat<u8>>(0);
/** Stands in for the half of a panel's tile that lies above the diagonal or below the last row. */
const NOWHERE = perThread<usize>(128);

/** With w ← c T⁻ᵀ, c ← w D⁻¹: for one vector's rows of a tile c, under the factored diagonal tile t. */
function eliminateRows<T>(c: usize, w: usize, t: usize, inverse: F64): void {
  const w0 = v128.load(c);
  let w1 = v128.load(c, 4 * sizeof<T>());
  let w2 = v128.load(c, 8 * sizeof<T>());
  let w3 = v128.load(c, 12 * sizeof<T>());
  w1 = Lanes.subtractProduct<T>(w1, w0, v128.load_splat<T>(t, 1 * sizeof<T>()));
  w2 = Lanes.subtractProduct<T>(w2, w0, v128.load_splat<T>(t, 2 * sizeof<T>()));
  w3 = Lanes.subtractProduct<T>(w3, w0, v128.load_splat<T>(t, 3 * sizeof<T>()));
  w2 = Lanes.subtractProduct<T>(w2, w1, v128.load_splat<T>(t, 6 * sizeof<T>()));
  w3 = Lanes.subtractProduct<T>(w3, w1, v128.load_splat<T>(t, 7 * sizeof<T>()));
  w3 = Lanes.subtractProduct<T>(w3, w2, v128.load_splat<T>(t, 11 * sizeof<T>()));
  v128.store(w, w0, 0);
  v128.store(w, w1, 32);
  v128.store(w, w2, 64);
  v128.store(w, w3, 96);
  v128.store(c, v128.mul<T>(w0, v128.splat<T>(<T>inverse[0])));
  v128.store(c, v128.mul<T>(w1, v128.splat<T>(<T>inverse[1])), 4 * sizeof<T>());
  v128.store(c, v128.mul<T>(w2, v128.splat<T>(<T>inverse[2])), 8 * sizeof<T>());
  v128.store(c, v128.mul<T>(w3, v128.splat<T>(<T>inverse[3])), 12 * sizeof<T>());
}

function factorDiagonalTile<T>(t: Flat<T>, inverse: F64): void {
  for (let k = 0; k < 4; k++) {
    inverse[k] = 1 / f64(t[5 * k]);
    for (let i = 3; i > k; i--) {
      const multiplier = f64(t[4 * k + i]) * inverse[k];
      for (let j = k + 1; j <= i; j++) t[4 * j + i] = <T>(f64(t[4 * j + i]) - multiplier * f64(t[4 * k + j]));
      t[4 * k + i] = <T>multiplier;
    }
  }
}

/** For each vector of rows in the band, where its columns start. */
const STARTS = perThread<Flat<usize>>(4 * BAND);

/**
 * Factors the rows from `top` of a symmetric front as L D Lᵀ, with no exchanges. It waits for the rows of earlier bands
 * as it needs them, so that threads can work on successive bands.
 */
export function factorBand<T>(front: Front<T>, top: i32, bottom: i32, shared: bool): void {
  const pivots = front.pivots;
  const lanes: i32 = 16 / sizeof<T>();
  const column: usize = 4 * sizeof<T>();
  const vectors = (bottom - top) / lanes;
  const starts = STARTS;
  const panelBytes = usize(pivots) * PANEL_COLUMN;
  panels = panels.renewed(f64(BAND * pivots * sizeof<T>()));
  const band = panels.address(0);

  for (let v = 0; v < vectors; v++) starts[v] = front.left(top + lanes * v).address(0);
  let ready = shared ? 0 : top;
  for (let j = 0; j < min(pivots, bottom); j += 4) {
    if (j < top && j >= ready) ready = front.progress.reach(j + 4);
    const strip = front.left(j).address(0);
    const shift = usize(j) * column;
    const inverse = front.inverse.from(j);
    // The first vector on or below the diagonal, and the first below the diagonal tile.
    const first = max(j - top, 0) / lanes;
    const below = max(j + 4 - top, 0) / lanes;
    for (let v = first & ~1; v < vectors; v += 2) {
      const panel = band + usize(v >> 1) * panelBytes;
      const upper = v < first ? NOWHERE : starts[v] + shift;
      const lower = v + 1 < vectors ? starts[v + 1] + shift : NOWHERE;
      if (j) updateTile<T>(upper, lower, panel, strip, j);
      if (v < below) factorDiagonalTile<T>(changetype<Flat<T>>(strip + shift), inverse);
      const w = panel + usize(j) * PANEL_COLUMN;
      if (v >= below) eliminateRows<T>(upper, w, strip + shift, inverse);
      if (v + 1 >= below) eliminateRows<T>(lower, w + 16, strip + shift, inverse);
    }
  }
  if (shared) {
    front.progress.reach(top);
    front.progress.set(bottom);
    front.progress.wake();
  }

  for (let v = 0; v < vectors; v++) starts[v] = front.right(top + lanes * v).address(0);
  for (let j = pivots; j < bottom; j += 4) {
    const strip = front.left(j).address(0);
    const shift = usize(j) * column;
    const first = max(j - top, 0) / lanes;
    for (let v = first & ~1; v < vectors; v += 2) {
      const upper = v < first ? NOWHERE : starts[v] + shift;
      const lower = v + 1 < vectors ? starts[v + 1] + shift : NOWHERE;
      updateTile<T>(upper, lower, band + usize(v >> 1) * panelBytes, strip, pivots);
    }
  }
}

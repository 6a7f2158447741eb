// Solves with multifrontal factors. Each front works on a dense copy y of its pivots and border. A forward sweep passes
// each border's share up the tree, so that sums have one order however threads share the subtrees.
import { subtractStrip, subtractStripTransposed } from "../dense/strips";
import { Sweep, SWEEP, sweepBackward, sweepForward } from "../dense/sweeps";
import { solveUpper, solveUpperTransposed } from "../dense/triangular";
import { F64, I32 } from "../flat";
import { spread, Task } from "../threads/jobs";
import { Factors } from "./factors";

/** The positions in one task of copying. */
const PIECE = 8192;

let workspace = changetype<F64>(0);

function exchange(y: F64, swaps: I32, k: i32): void {
  const kept = y[k];
  y[k] = y[swaps[k]];
  y[swaps[k]] = kept;
}

function sweepOf(factors: Factors, f: i32, pivots: i32, size: i32, y: F64): Sweep {
  const sweep = SWEEP;
  sweep.values = factors.single ? factors.valuesOf<f32>(f).address(0) : factors.valuesOf<f64>(f).address(0);
  sweep.single = factors.single;
  sweep.symmetric = factors.symmetric;
  sweep.pivots = pivots;
  sweep.size = size;
  sweep.y = y;
  return sweep;
}

function forwardLower(factors: Factors, f: i32, pivots: i32, size: i32, y: F64): void {
  const first = factors.analysis.first[f];
  if (!factors.symmetric) for (let k = 0; k < pivots; k++) exchange(y, factors.swaps.from(first), k);
  if (factors.single) sweepForward<f32>(sweepOf(factors, f, pivots, size, y));
  else sweepForward<f64>(sweepOf(factors, f, pivots, size, y));
  const inverse = factors.inverse.from(first);
  if (factors.symmetric) for (let k = 0; k < pivots; k++) y[k] *= inverse[k];
}

function backwardLower(factors: Factors, f: i32, pivots: i32, size: i32, y: F64): void {
  if (factors.single) sweepBackward<f32>(sweepOf(factors, f, pivots, size, y));
  else sweepBackward<f64>(sweepOf(factors, f, pivots, size, y));
  if (factors.symmetric) return;
  for (let k = pivots - 1; k >= 0; k--) exchange(y, factors.swaps.from(factors.analysis.first[f]), k);
}

function forwardUpper(factors: Factors, f: i32, pivots: i32, size: i32, y: F64): void {
  const inverse = factors.inverse.from(factors.analysis.first[f]);
  for (let i = 0; i < pivots; i += 4) {
    const diagonal = factors.valuesOf<f64>(f).from(i * size + 4 * i);
    solveUpperTransposed(diagonal, inverse.from(i), y.from(i));
    subtractStripTransposed<f64>(y.address(i + 4), diagonal.address(16), y.address(i), size - i - 4);
  }
}

function backwardUpper(factors: Factors, f: i32, pivots: i32, size: i32, y: F64): void {
  const inverse = factors.inverse.from(factors.analysis.first[f]);
  for (let i = pivots - 4; i >= 0; i -= 4) {
    const diagonal = factors.valuesOf<f64>(f).from(i * size + 4 * i);
    subtractStrip<f64>(y.address(i), diagonal.address(16), y.address(i + 4), size - i - 4);
    solveUpper(diagonal, inverse.from(i), y.from(i));
  }
}

/** `count` is even. */
function copy(to: F64, from: F64, count: i32): void {
  for (let k = 0; k < count; k += 2) v128.store(to.address(k), v128.load(from.address(k)));
}

/** x ← the scaled vector, for one piece of the positions from `first` on. */
function gather(factors: Factors, first: i32, piece: i32): void {
  const unknownAt = factors.analysis.unknownAt;
  const vector = factors.vector;
  const units = factors.units;
  const x = factors.x;
  for (let q = first + piece * PIECE, end = min(q + PIECE, factors.analysis.positions); q < end; q++) {
    const unknown = unknownAt[q];
    // Padding has the unit 0, and reads that.
    x[q] = units[q] * load<f64>(choose(unknown, units.address(q), vector.address(unknown)));
  }
}

function scatter(factors: Factors, first: i32, piece: i32): void {
  const unknownAt = factors.analysis.unknownAt;
  const vector = factors.vector;
  const units = factors.units;
  const x = factors.x;
  for (let q = first + piece * PIECE, end = min(q + PIECE, factors.analysis.positions); q < end; q++) {
    const unknown = unknownAt[q];
    store<f64>(choose(unknown, x.address(q), vector.address(unknown)), units[q] * x[q]);
  }
}

/** One address for padding and another for an unknown, with no branch to mispredict. */
function choose(unknown: i32, padding: usize, real: usize): usize {
  return real ^ ((real ^ padding) & usize(unknown >> 31));
}

function exchangeWithVector(task: Task<Factors>, factors: Factors, first: i32): void {
  spread<Factors>(task, factors, first, (factors.analysis.positions - first + PIECE - 1) / PIECE);
}

function sweepUp(factors: Factors, f: i32): void {
  factors.visitChildren(f, (factors, parent, k) => sweepUp(factors, factors.analysis.child(parent, k)));
  const tree = factors.analysis;
  const pivots = tree.pivots(f);
  const size = tree.order(f);
  const y = (workspace = workspace.renewed(size));
  copy(y, factors.x.from(tree.first[f]), pivots);
  for (let k = pivots; k < size; k += 2) v128.store(y.address(k), f64x2(0, 0));
  for (let n = 0; n < tree.childCount(f); n++) {
    const child = tree.child(f, n);
    const place = tree.place.from(tree.borderStart[child]);
    const passed = factors.passed.from(tree.borderStart[child]);
    for (let k = 0, count = tree.borderSize(child); k < count; k++) y[place[k]] += passed[k];
  }
  if (factors.isEliminated(f)) {
    if (factors.symmetric || !factors.transposed) forwardLower(factors, f, pivots, size, y);
    else forwardUpper(factors, f, pivots, size, y);
  }
  copy(factors.x.from(tree.first[f]), y, pivots);
  const passed = factors.passed.from(tree.borderStart[f]);
  for (let k = 0, count = tree.borderSize(f); k < count; k++) passed[k] = y[pivots + k];
}

function sweepDown(factors: Factors, f: i32): void {
  const tree = factors.analysis;
  const x = factors.x;
  const own = x.from(tree.first[f]);
  if (factors.isEliminated(f)) {
    const pivots = tree.pivots(f);
    const size = tree.order(f);
    const count = tree.borderSize(f);
    const border = tree.border.from(tree.borderStart[f]);
    const y = (workspace = workspace.renewed(size));
    copy(y, own, pivots);
    for (let k = 0; k < count; k++) y[pivots + k] = x[border[k]];
    for (let k = pivots + count; k < size; k++) y[k] = 0;
    if (factors.symmetric || factors.transposed) backwardLower(factors, f, pivots, size, y);
    else backwardUpper(factors, f, pivots, size, y);
    copy(own, y, pivots);
  }
  // The last child lies next in memory.
  factors.visitChildren(f, (factors, parent, k) => {
    sweepDown(factors, factors.analysis.child(parent, factors.analysis.childCount(parent) - 1 - k));
  });
}

/** The first half of a solve. It writes to `vector` only the right-hand side of an interface that was not eliminated. */
export function substituteForward(factors: Factors, vector: F64, transposed: bool): void {
  factors.vector = vector;
  factors.transposed = transposed;
  exchangeWithVector(gather, factors, 0);
  sweepUp(factors, factors.analysis.fronts - 1);
  exchangeWithVector(scatter, factors, factors.eliminated);
}

/** The second half. It reads the solution on such an interface from `vector`, and writes the rest there. */
export function substituteBackward(factors: Factors, vector: F64, transposed: bool): void {
  factors.vector = vector;
  factors.transposed = transposed;
  exchangeWithVector(gather, factors, factors.eliminated);
  sweepDown(factors, factors.analysis.fronts - 1);
  exchangeWithVector(scatter, factors, 0);
}

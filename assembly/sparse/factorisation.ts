// Multifrontal factorisation: each front sums its rows of the matrix and its children's updates, eliminates its
// pivots, and leaves an update for its parent. Threads share the subtrees, and the bands of rows of a large front.
// Each sum has one order, whoever makes it.
import { Front, updateStrip } from "../dense/front";
import { BAND, factorBand } from "../dense/ldlt";
import { factorGeneralFront } from "../dense/lu";
import { Flat } from "../flat";
import { perThread, release, reserve } from "../heap";
import { spread, threadCount } from "../threads/jobs";
import { lock, unlock } from "../threads/wait";
import { Csr } from "./csr";
import { Factors } from "./factors";
import { addCondensed, addUpdate, placeEntries } from "./summation";

/** A scaled pivot below this is rounding error. */
const SINGULAR = 1e-13;
/** A scaled pivot of the wrong sign and above this follows a tiny one: elimination in fixed order has lost digits. */
const UNSTABLE = 1e5;
/** Beyond this or its reciprocal, a scaled pivot tells of a contrast that leaves too few digits of single precision. */
const SINGLE_RANGE = 1e5;
/** Threads share the bands of a front of at least this order. */
const SHARED_FRONT = 160;

export const FACTORED = -1;
/** Only a more careful way can tell: double precision after single, and L U after L D Lᵀ. */
export const NEEDS_CARE = -2;

/** Small updates and the fronts' records lie on a stack of the thread's own, which stays in its cache. */
const STACK_BYTES: usize = 1 << 20;
const STACK = perThread<usize>(i32(STACK_BYTES));
let stackTop: usize = STACK;

function push(bytes: f64): usize {
  if (bytes > f64(STACK + STACK_BYTES - stackTop) / 2) return reserve(bytes);
  const address = stackTop;
  stackTop += (usize(bytes) + 63) & ~63;
  return address;
}

function discard(address: usize): void {
  if (address - STACK < STACK_BYTES) stackTop = min(stackTop, address);
  else release(address);
}

/** A front, with its place in a factorisation. */
@unmanaged
class OpenFront<T> extends Front<T> {
  factors: Factors;
  index: i32;
}

function sumRows<T>(front: OpenFront<T>, top: i32, bottom: i32): void {
  const factors = front.factors;
  const tree = factors.analysis;
  const f = front.index;
  const order = front.size - front.pivots;
  const from = updateStrip(front.symmetric, max(top - front.pivots, 0), order);
  front.update.from(from).clear(updateStrip(front.symmetric, max(bottom - front.pivots, 0), order) - from);
  const outside = factors.outside;
  if (outside && f === tree.fronts - 1) addCondensed<T>(factors, outside, front, top, bottom);
  for (let k = 0; k < tree.childCount(f); k++) addUpdate<T>(factors, tree.child(f, k), front, top, bottom);
}

function completeBand<T>(front: OpenFront<T>, band: i32, shared: bool): void {
  const top = BAND * band;
  const bottom = min(top + BAND, front.size);
  sumRows<T>(front, top, bottom);
  if (front.factors.isEliminated(front.index)) factorBand<T>(front, top, bottom, shared);
}

function completeSharedBand(front: usize, single: i32, band: i32): void {
  if (single) completeBand<f32>(changetype<OpenFront<f32>>(front), band, true);
  else completeBand<f64>(changetype<OpenFront<f64>>(front), band, true);
}

/** Returns FACTORED, NEEDS_CARE, or the unknown at which the matrix proved singular. */
function judgePivots(factors: Factors, f: i32): i32 {
  const tree = factors.analysis;
  for (let q = tree.first[f]; q < tree.first[f + 1] && tree.unknownAt[q] >= 0; q++) {
    const unknown = tree.unknownAt[q];
    const inverse = factors.inverse[q];
    const size = abs(inverse);
    if (factors.single && !(size < SINGLE_RANGE && size > 1 / SINGLE_RANGE)) return NEEDS_CARE;
    if (!(size < 1 / SINGULAR)) return factors.symmetric ? NEEDS_CARE : unknown;
    const isWrongWay = unknown < tree.firstMultiplier ? inverse < 0 : inverse > 0;
    if (factors.symmetric && isWrongWay && size < 1 / UNSTABLE) return NEEDS_CARE;
  }
  return FACTORED;
}

function factorFront<T>(factors: Factors, f: i32): void {
  const tree = factors.analysis;
  const front = changetype<OpenFront<T>>(push(offsetof<OpenFront<T>>()));
  front.factors = factors;
  front.index = f;
  front.symmetric = factors.symmetric;
  front.pivots = tree.pivots(f);
  front.size = tree.order(f);
  front.factor = factors.valuesOf<T>(f);
  front.update = changetype<Flat<T>>(factors.updates[f]);
  front.inverse = factors.inverse.from(tree.first[f]);
  front.finishedRows = 0;
  placeEntries<T>(factors, f, front);
  const bands = (front.size + BAND - 1) / BAND;
  if (!front.symmetric) {
    sumRows<T>(front, 0, front.size);
    if (factors.isEliminated(f)) factorGeneralFront(changetype<Front<f64>>(front), factors.swaps.from(tree.first[f]));
  } else if (front.size >= SHARED_FRONT && threadCount() > 1)
    spread<usize>(completeSharedBand, changetype<usize>(front), i32(factors.single), bands);
  else for (let band = 0; band < bands; band++) completeBand<T>(front, band, false);
  discard(changetype<usize>(front));

  const status = factors.isEliminated(f) ? judgePivots(factors, f) : FACTORED;
  if (status === FACTORED) return;
  lock();
  if (f < factors.failedFront) {
    factors.failedFront = f;
    factors.status = status;
  }
  unlock();
}

/** Fronts after one that failed are skipped, and those before it never are: the first failure is the one reported. */
function factorSubtree(factors: Factors, f: i32, onStack: bool): void {
  const tree = factors.analysis;
  const order = tree.order(f) - tree.pivots(f);
  const bytes = f64(updateStrip(factors.symmetric, order, order)) * (factors.single ? 4 : 8);
  if (onStack) factors.updates[f] = push(bytes);
  factors.visitChildren(f, (factors, parent, k) => {
    factorSubtree(factors, factors.analysis.child(parent, k), !factors.forks(parent));
  });
  if (!onStack) factors.updates[f] = reserve(bytes);
  if (f < factors.failedFront) {
    if (factors.single) factorFront<f32>(factors, f);
    else factorFront<f64>(factors, f);
  }
  for (let k = 0; k < tree.childCount(f); k++) discard(factors.updates[tree.child(f, k)]);
}

/** Sets what `factorise` is to factor: see `Factors`. */
export function setMatrix(
  factors: Factors,
  count: i32,
  terms: Flat<Csr>,
  outside: Factors | null,
  condense: bool,
): void {
  factors.termCount = count;
  factors.terms = terms;
  factors.outside = outside;
  factors.condensed = condense;
  factors.findTerms();
}

/** Returns FACTORED, NEEDS_CARE, or the unknown at which the matrix proved singular. Only L D Lᵀ may be `single`. */
export function factorise(factors: Factors, symmetric: bool, single: bool): i32 {
  const root = factors.analysis.fronts - 1;
  factors.symmetric = symmetric;
  factors.single = single;
  factors.failedFront = root + 1;
  factors.status = FACTORED;
  factors.revision++;
  factors.makeRoom();
  factors.findScales();
  stackTop = STACK;
  factorSubtree(factors, root, true);
  discard(factors.updates[root]);
  return factors.status;
}

import { factorStrip } from "../dense/front";
import { F64, Flat, I32 } from "../flat";
import { create } from "../heap";
import { fork, spread } from "../threads/jobs";
import { Analysis } from "./analysis";
import { Csr } from "./csr";

/** A subtree with fewer stored numbers is not worth sharing between threads. */
const SHARED_SUBTREE: u32 = 30000;

/** The factors of S A S, where the diagonal S takes the units out of A. */
@unmanaged
export class Factors {
  analysis: Analysis;
  /** A is the sum of `termCount` matrices. `terms` holds each one followed by its transpose. */
  termCount: i32;
  terms: Flat<Csr>;
  /** By unknown: bit k is set if a term k, k + 32, … or its transpose has entries in that row. Most have none. */
  termsIn: Flat<u32>;
  /** If not null, what these have condensed onto the interface is added to A. */
  outside: Factors | null;
  symmetric: bool;
  /** Whether `values` are f32. */
  single: bool;
  /** Whether the interface is only summed, and not eliminated. It is then not scaled either. */
  condensed: bool;
  /** Where each front's numbers start, and how many its subtree has. */
  offset: Flat<u32>;
  weight: Flat<u32>;
  values: Flat<u8>;
  /** S, by unknown. Its entries are powers of two, so that it rounds nothing. */
  scale: F64;
  /** A count of the factorisations, and what it was in `outside` when the scales were found. */
  revision: i32;
  private scaledFor: i32;
  /** By position: S, the pivots' reciprocals, row exchanges within each front, and the vector being solved for. */
  units: F64;
  inverse: F64;
  swaps: I32;
  x: F64;
  /** By entry of the borders: what a forward sweep passes from each front to its parent. */
  passed: F64;
  /** While factoring: each front's update, the first front that failed, and how. */
  updates: Flat<usize>;
  failedFront: i32;
  status: i32;
  /** While solving: the vector by unknown, and whether with Aᵀ. */
  vector: F64;
  transposed: bool;
  /** While refining: three vectors by unknown, and two by position on the interface. */
  rightSide: F64;
  solution: F64;
  residual: F64;
  onInterface: F64;

  @inline
  valuesOf<T>(front: i32): Flat<T> {
    return changetype<Flat<T>>(this.values).from(this.offset[front]);
  }

  @inline
  isEliminated(front: i32): bool {
    return !this.condensed || front < this.analysis.fronts - 1;
  }

  /** The positions before this one are eliminated. */
  @inline
  get eliminated(): i32 {
    return this.analysis.first[this.analysis.fronts - i32(this.condensed)];
  }

  /** Whether threads share a front's children. */
  @inline
  forks(front: i32): bool {
    return this.weight[front] - (this.offset[front + 1] - this.offset[front]) > SHARED_SUBTREE;
  }

  /** Calls visit(this, front, k) for each child k of a front, on several threads if it forks. */
  @inline
  visitChildren(front: i32, visit: (factors: Factors, front: i32, k: i32) => void): void {
    const count = this.analysis.childCount(front);
    if (this.forks(front)) fork<Factors>(visit, this, front, count);
    else for (let k = 0; k < count; k++) visit(this, front, k);
  }

  findTerms(): void {
    const termsIn = (this.termsIn = this.termsIn.renewed(this.analysis.size));
    termsIn.clear(this.analysis.size);
    for (let k = 0; k < 2 * this.termCount; k++) {
      const matrix = this.terms[k];
      if (k & 1 && matrix === this.terms[k - 1]) continue;
      const bit = u32(1) << ((k >> 1) & 31);
      for (let i = 0, start = matrix.start; i < matrix.rows; i++) if (start[i] < start[i + 1]) termsIn[i] |= bit;
    }
  }

  /** The first term from `term` on that may have entries in the row; `termCount` or more if there is none. */
  @inline
  nextTerm(row: i32, term: i32): i32 {
    return term + i32(ctz(rotr(this.termsIn[row], term)));
  }

  makeRoom(): void {
    const tree = this.analysis;
    this.offset = this.offset.renewed(tree.fronts + 1);
    this.weight = this.weight.renewed(tree.fronts);
    let entries = 0.0;
    for (let f = 0; f < tree.fronts; f++) {
      let weight = factorStrip(this.symmetric, tree.order(f), tree.pivots(f), tree.order(f));
      this.offset[f] = u32(entries);
      entries += f64(weight);
      for (let k = 0; k < tree.childCount(f); k++) weight += this.weight[tree.child(f, k)];
      this.weight[f] = weight;
    }
    this.offset[tree.fronts] = u32(entries);
    const positions = tree.positions;
    this.values = this.values.renewed(entries * (this.single ? 4 : 8));
    this.updates = this.updates.renewed(tree.fronts);
    this.scale = this.scale.renewed(tree.size);
    this.units = this.units.renewed(positions);
    this.inverse = this.inverse.renewed(positions);
    this.swaps = this.swaps.renewed(positions);
    this.x = this.x.renewed(positions);
    this.passed = this.passed.renewed(tree.borderStart[tree.fronts]);
  }

  /**
   * Scales that bring the largest sᵢ Aᵢⱼ sⱼ of each row of the first term near 1. They rest only on rows that are
   * eliminated here, since the others may have changed by the time that a restored run factors again.
   */
  findScales(): void {
    const tree = this.analysis;
    const outside = this.outside;
    if (outside && outside.revision === this.scaledFor) return;
    const pieces = (tree.positions + SCALED_ROWS - 1) / SCALED_ROWS;
    for (let multipliers = 0; multipliers < 2; multipliers++) spread<Factors>(scaleRows, this, multipliers, pieces);
    this.scaledFor = outside ? outside.revision : 0;
  }
}

const SCALED_ROWS = 1024;

function scaleRows(factors: Factors, multipliers: i32, piece: i32): void {
  const tree = factors.analysis;
  const matrix = factors.terms[0];
  const column = matrix.column;
  const value = matrix.value;
  const scale = factors.scale;
  const firstMultiplier = tree.firstMultiplier;
  const eliminated = u32(factors.eliminated);
  for (let q = piece * SCALED_ROWS; q < min((piece + 1) * SCALED_ROWS, tree.positions); q++) {
    const i = tree.unknownAt[q];
    if (i < 0 || i32(i >= firstMultiplier) !== multipliers) continue;
    let largest = 0.0;
    for (let k = matrix.start[i], end = u32(q) < eliminated ? matrix.start[i + 1] : 0; k < end; k++) {
      const j = column[k];
      if (j >= firstMultiplier || (multipliers && u32(tree.positionOf[j]) >= eliminated)) continue;
      const magnitude = abs(value[k]) * (multipliers ? scale[j] : 1);
      largest = f64x2.extract_lane(f64x2.pmax(f64x2.splat(largest), f64x2.splat(magnitude)), 0);
    }
    const exact = largest === 0 ? 1 : 1 / (multipliers ? largest : sqrt(largest));
    scale[i] = reinterpret<f64>(reinterpret<u64>(Math.SQRT2 * exact) & 0x7ff0000000000000);
  }
}

export function createFactors(analysis: Analysis): Factors {
  const factors = create<Factors>();
  factors.analysis = analysis;
  return factors;
}

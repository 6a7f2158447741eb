// Nested dissection by plane cuts. Each clique stands at its centroid, and each node spans the cliques that hold it.
// The nodes whose span a plane crosses separate those on its two sides, so a cut needs no walk through the graph.
// A node whose cliques all hold another node is never ordered after it: saddle-point systems rely on that.
import { F64, Flat, I32 } from "../flat";
import { perThread } from "../heap";
import { Csr } from "./csr";

const DIRECTIONS = 8;
const BINS = 32;
/** Sets with no more unknowns than this are not cut. */
const LEAF_UNKNOWNS = 40;
/** A cut that takes more than this share of a set saves less than the extra fronts cost. */
const LARGEST_CUT = 0.6;

const projection = perThread<Flat<f32>>(4 * DIRECTIONS);
const origins = perThread<Flat<f32>>(4 * DIRECTIONS);
const scales = perThread<Flat<f32>>(4 * DIRECTIONS);
const bins = perThread<I32>(8 * DIRECTIONS);
const histogram = perThread<I32>(8 * DIRECTIONS * BINS);

/** Component `axis` of a cutting direction. In a plane they fan out evenly; further axes take turns in such fans. */
function directionComponent(direction: i32, axis: i32, dimension: i32): f32 {
  const first = dimension > 2 ? direction % dimension : 0;
  const turn = (direction * 4) / DIRECTIONS;
  const slope: f32 = direction & 1 ? 0.4142 : 0;
  if (axis === first) return turn === 0 ? 1 : turn === 1 ? 1 - slope : turn === 2 ? -slope : -1 - slope;
  if (axis === (first + 1) % dimension) return turn === 0 ? slope : turn === 1 ? 1 + slope : turn === 2 ? 1 : 1 - slope;
  return 0;
}

/** The separator tree, in postorder. Set s owns order[end[s − 1] .. end[s]), and the last set is the interface. */
@unmanaged
export class Dissection {
  sets: i32;
  order: I32;
  end: I32;
  parent: I32;
  /** For each node, its lowest projection in each direction, then its highest. */
  private span: Flat<f32>;
  private directions: Flat<f32>;
  private unknowns: Csr;

  /** Orders the nodes that lie in a clique and have unknowns. Those marked in `isInterface` come last, ascending. */
  run(cliques: Csr, unknowns: Csr, dimension: i32, coordinates: F64, isInterface: I32): void {
    const nodes = unknowns.rows;
    this.unknowns = unknowns;
    this.order = this.order.renewed(nodes);
    this.end = this.end.renewed(nodes + 1);
    this.parent = this.parent.renewed(nodes + 1);
    this.span = this.span.renewed(f64(nodes) * 2 * DIRECTIONS);
    const seen = this.parent;
    this.measureSpans(cliques, dimension, coordinates, seen);

    let count = 0;
    for (let node = 0; node < nodes; node++) {
      if (seen[node] && !isInterface[node] && this.weight(node)) this.order[count++] = node;
    }
    const interior = count;
    for (let node = 0; node < nodes; node++) if (isInterface[node]) this.order[count++] = node;
    this.sets = 0;
    this.dissect(0, interior);
    this.addSet(0, count);
  }

  @inline
  private weight(node: i32): i32 {
    return this.unknowns.start[node + 1] - this.unknowns.start[node];
  }

  private measureSpans(cliques: Csr, dimension: i32, coordinates: F64, seen: I32): void {
    const directions = (this.directions = this.directions.renewed(dimension * DIRECTIONS));
    for (let k = 0; k < dimension * DIRECTIONS; k++) {
      directions[k] = directionComponent(k % DIRECTIONS, k / DIRECTIONS, dimension);
    }
    seen.clear(this.unknowns.rows);
    for (let clique = 0; clique < cliques.rows; clique++) {
      const first = cliques.start[clique];
      const last = cliques.start[clique + 1];
      for (let d = 0; d < DIRECTIONS; d++) projection[d] = 0;
      for (let axis = 0; axis < dimension; axis++) {
        let sum = 0.0;
        for (let k = first; k < last; k++) sum += coordinates[dimension * cliques.column[k] + axis];
        const centroid = f32(sum / (last - first) - coordinates[axis]);
        for (let d = 0; d < DIRECTIONS; d++) projection[d] += centroid * directions[axis * DIRECTIONS + d];
      }
      for (let k = first; k < last; k++) {
        const node = cliques.column[k];
        const low = this.span.from(2 * DIRECTIONS * node);
        const high = low.from(DIRECTIONS);
        for (let d = 0; d < DIRECTIONS; d += 4) {
          const at = v128.load(projection.address(d));
          v128.store(low.address(d), seen[node] ? f32x4.pmin(v128.load(low.address(d)), at) : at);
          v128.store(high.address(d), seen[node] ? f32x4.pmax(v128.load(high.address(d)), at) : at);
        }
        seen[node] = 1;
      }
    }
  }

  /** Closes a set at `end`, as the parent of every set from `firstDescendant` on that has none. */
  private addSet(firstDescendant: i32, end: i32): void {
    const set = this.sets++;
    for (let s = firstDescendant; s < set; s++) if (this.parent[s] < 0) this.parent[s] = set;
    this.parent[set] = -1;
    this.end[set] = end;
  }

  private dissect(from: i32, to: i32): void {
    if (from === to) return;
    const firstDescendant = this.sets;
    const cut = this.chooseCut(from, to);
    if (cut >= 0) {
      const direction = cut / BINS;
      const bin = cut % BINS;
      const right = this.moveForward(from, to, direction, DIRECTIONS, bin, true);
      const separator = this.moveForward(right, to, direction, 0, bin, false);
      this.dissect(from, right);
      this.dissect(right, separator);
      if (separator === to) return;
    }
    this.addSet(firstDescendant, to);
  }

  /** Moves to the front the nodes whose span has that end below `bin`, or else not below it. Returns where they stop. */
  private moveForward(from: i32, to: i32, direction: i32, spanEnd: i32, bin: i32, below: bool): i32 {
    const order = this.order;
    for (let k = from; k < to; k++) {
      const node = order[k];
      const at = (this.span[2 * DIRECTIONS * node + spanEnd + direction] - origins[direction]) * scales[direction];
      if (at < f32(bin) !== below) continue;
      order[k] = order[from];
      order[from++] = node;
    }
    return from;
  }

  /** Spreads the bins over the set's extent in each direction. */
  private placeBins(from: i32, to: i32): void {
    for (let d = 0; d < DIRECTIONS; d += 4) {
      let low = f32x4.splat(f32.MAX_VALUE);
      let high = f32x4.neg(low);
      for (let k = from; k < to; k++) {
        const span = this.span.from(2 * DIRECTIONS * this.order[k] + d);
        low = f32x4.pmin(low, v128.load(span.address(0)));
        high = f32x4.pmax(high, v128.load(span.address(DIRECTIONS)));
      }
      const extent = f32x4.pmax(f32x4.sub(high, low), f32x4.splat(1e-30));
      v128.store(origins.address(d), low);
      v128.store(scales.address(d), f32x4.div(f32x4.splat(f32(BINS) - 0.01), extent));
    }
  }

  /** direction × BINS + bin for the cut with the least weight for its balance, or −1 to leave the set whole. */
  private chooseCut(from: i32, to: i32): i32 {
    let total = 0;
    for (let k = from; k < to; k++) total += this.weight(this.order[k]);
    if (total <= LEAF_UNKNOWNS) return -1;
    this.placeBins(from, to);
    histogram.clear(2 * DIRECTIONS * BINS);
    for (let k = from; k < to; k++) {
      const span = this.span.from(2 * DIRECTIONS * this.order[k]);
      const weight = this.weight(this.order[k]);
      for (let d = 0; d < 2 * DIRECTIONS; d += 4) {
        const offset = f32x4.sub(v128.load(span.address(d)), v128.load(origins.address(d % DIRECTIONS)));
        const at = f32x4.mul(offset, v128.load(scales.address(d % DIRECTIONS)));
        v128.store(bins.address(d), i32x4.trunc_sat_f32x4_s(at));
      }
      for (let d = 0; d < 2 * DIRECTIONS; d++) histogram[d * BINS + bins[d]] += weight;
    }

    let best = -1;
    let bestScore = Infinity;
    for (let d = 0; d < DIRECTIONS; d++) {
      let left = 0;
      let right = total;
      for (let bin = 1; bin < BINS; bin++) {
        right -= histogram[d * BINS + bin - 1];
        left += histogram[(DIRECTIONS + d) * BINS + bin - 1];
        const cut = f64(total - left - right);
        if (!left || !right || cut > LARGEST_CUT * total) continue;
        const score = (cut + 1) / (f64(left) * f64(right));
        if (score < bestScore) {
          bestScore = score;
          best = d * BINS + bin;
        }
      }
    }
    return best;
  }
}

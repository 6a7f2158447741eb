// Symbolic analysis: from cliques to the tree of dense fronts. No number of the matrix is read here.
import { lowerStrip } from "../dense/front";
import { F64, Flat, I32 } from "../flat";
import { create } from "../heap";
import { Csr } from "./csr";
import { Dissection } from "./dissection";

export function roundUp4(count: i32): i32 {
  return (count + 3) & ~3;
}

/**
 * Unknowns are eliminated in order of position. Front f has the pivots first[f] .. first[f + 1], padded to a multiple
 * of 4, and is coupled to the later positions border[borderStart[f] .. borderStart[f + 1]), which ascend.
 * Fronts are in postorder. The last holds the interface and has no border.
 */
@unmanaged
export class Analysis {
  size: i32;
  firstMultiplier: i32;
  fronts: i32;
  first: I32;
  borderStart: I32;
  border: I32;
  /** For each entry of `border`, its row in the parent's front. */
  place: I32;
  private childStart: I32;
  private children: I32;
  /** −1 for an unknown that is left out. */
  positionOf: I32;
  /** −1 for padding. */
  unknownAt: I32;
  dissection: Dissection;
  private frontOf: I32;
  private lastClique: I32;
  private previousClique: I32;
  private marks: Flat<u64>;
  private rowOf: I32;

  @inline
  pivots(front: i32): i32 {
    return this.first[front + 1] - this.first[front];
  }

  @inline
  borderSize(front: i32): i32 {
    return this.borderStart[front + 1] - this.borderStart[front];
  }

  /** The count of positions, with padding. */
  @inline
  get positions(): i32 {
    return this.first[this.fronts];
  }

  /** The order of a front, with its border padded to a multiple of 4. */
  @inline
  order(front: i32): i32 {
    return this.pivots(front) + roundUp4(this.borderSize(front));
  }

  @inline
  childCount(front: i32): i32 {
    return this.childStart[front + 1] - this.childStart[front];
  }

  @inline
  child(front: i32, k: i32): i32 {
    return this.children[this.childStart[front] + k];
  }

  /** Within a front, multipliers follow the other unknowns, whose elimination gives them a diagonal. */
  numberUnknowns(unknowns: Csr): void {
    const tree = this.dissection;
    this.fronts = tree.sets;
    this.first = this.first.renewed(this.fronts + 1);
    this.frontOf = this.frontOf.renewed(unknowns.rows);
    this.positionOf = this.positionOf.renewed(this.size);
    this.unknownAt = this.unknownAt.renewed(this.size + 3 * this.fronts);
    this.frontOf.unset(unknowns.rows);
    this.positionOf.unset(this.size);
    let position = 0;
    for (let front = 0; front < this.fronts; front++) {
      this.first[front] = position;
      for (let multipliers = 0; multipliers < 2; multipliers++) {
        for (let n = front ? tree.end[front - 1] : 0; n < tree.end[front]; n++) {
          const node = tree.order[n];
          this.frontOf[node] = front;
          for (let k = unknowns.start[node]; k < unknowns.start[node + 1]; k++) {
            const unknown = unknowns.column[k];
            if (i32(unknown >= this.firstMultiplier) !== multipliers) continue;
            this.positionOf[unknown] = position;
            this.unknownAt[position++] = unknown;
          }
        }
      }
      while (position & 3) this.unknownAt[position++] = -1;
    }
    this.first[this.fronts] = position;
  }

  /** Gives each clique to the first front that eliminates one of its nodes, and each front to its parent. */
  linkFronts(cliques: Csr): void {
    this.lastClique = this.lastClique.renewed(this.fronts);
    this.previousClique = this.previousClique.renewed(cliques.rows);
    this.childStart = this.childStart.renewed(this.fronts + 1);
    this.children = this.children.renewed(this.fronts);
    this.lastClique.unset(this.fronts);
    for (let clique = 0; clique < cliques.rows; clique++) {
      let front = u32(this.fronts - 1);
      for (let k = cliques.start[clique], end = cliques.start[clique + 1]; k < end; k++) {
        front = min(front, u32(this.frontOf[cliques.column[k]]));
      }
      this.previousClique[clique] = this.lastClique[front];
      this.lastClique[front] = clique;
    }
    const parent = this.dissection.parent;
    const start = this.childStart;
    start.clear(this.fronts + 1);
    for (let front = 0; front < this.fronts - 1; front++) start[parent[front]] += 1;
    for (let front = 0; front < this.fronts; front++) start[front + 1] += start[front];
    for (let front = this.fronts - 2; front >= 0; front--) {
      start[parent[front]] -= 1;
      this.children[start[parent[front]]] = front;
    }
  }

  @inline
  private mark(position: i32): void {
    this.marks[position >> 6] |= u64(1) << u64(position & 63);
  }

  /** A front's border is what its cliques and its children's borders reach beyond its pivots. */
  findBorders(cliques: Csr, unknowns: Csr): void {
    const words = (this.first[this.fronts] >> 6) + 1;
    this.marks = this.marks.renewed(words);
    this.marks.clear(words);
    this.borderStart = this.borderStart.renewed(this.fronts + 1);
    this.borderStart[0] = 0;
    for (let front = 0; front < this.fronts; front++) {
      const beyond = this.first[front + 1];
      for (let clique = this.lastClique[front]; clique >= 0; clique = this.previousClique[clique]) {
        for (let n = cliques.start[clique], end = cliques.start[clique + 1]; n < end; n++) {
          const node = cliques.column[n];
          if (this.frontOf[node] <= front) continue;
          for (let k = unknowns.start[node]; k < unknowns.start[node + 1]; k++) {
            this.mark(this.positionOf[unknowns.column[k]]);
          }
        }
      }
      for (let n = 0; n < this.childCount(front); n++) {
        const child = this.child(front, n);
        for (let k = this.borderStart[child], end = this.borderStart[child + 1]; k < end; k++) {
          if (this.border[k] >= beyond) this.mark(this.border[k]);
        }
      }
      this.collectBorder(front);
    }
  }

  placeBorders(): void {
    const border = this.border;
    const place = (this.place = this.place.renewed(this.borderStart[this.fronts]));
    const rowOf = (this.rowOf = this.rowOf.renewed(this.first[this.fronts]));
    for (let front = 0; front < this.fronts; front++) {
      if (!this.childCount(front)) continue;
      let row = 0;
      for (let q = this.first[front], end = this.first[front + 1]; q < end; q++) rowOf[q] = row++;
      for (let k = this.borderStart[front], end = this.borderStart[front + 1]; k < end; k++) rowOf[border[k]] = row++;
      for (let n = 0; n < this.childCount(front); n++) {
        const child = this.child(front, n);
        for (let k = this.borderStart[child], end = this.borderStart[child + 1]; k < end; k++)
          place[k] = rowOf[border[k]];
      }
    }
  }

  /** Lists and clears the marks, which all lie among the pivots of the front's ancestors. */
  private collectBorder(front: i32): void {
    let count = this.borderStart[front];
    for (let above = this.dissection.parent[front]; above >= 0; above = this.dissection.parent[above]) {
      this.border = this.border.extended(count + this.pivots(above) + 128);
      for (let word = this.first[above] >> 6; word <= this.first[above + 1] >> 6; word++) {
        for (let bits = this.marks[word]; bits; bits &= bits - 1) this.border[count++] = 64 * word + i32(ctz(bits));
        this.marks[word] = 0;
      }
    }
    this.borderStart[front + 1] = count;
  }
}

/** For a matrix of order `size` whose unknowns from `firstMultiplier` on may have a zero diagonal. */
export function createAnalysis(size: i32, firstMultiplier: i32): Analysis {
  const analysis = create<Analysis>();
  analysis.size = size;
  analysis.firstMultiplier = firstMultiplier;
  analysis.dissection = create<Dissection>();
  return analysis;
}

/**
 * Every entry of the matrix must join two nodes of one clique, or two nodes of the interface.
 * `unknowns` lists each node's unknowns, and `coordinates` has `dimension` numbers a node.
 */
export function analyse(
  analysis: Analysis,
  cliques: Csr,
  unknowns: Csr,
  dimension: i32,
  coordinates: F64,
  isInterface: I32,
): void {
  analysis.dissection.run(cliques, unknowns, dimension, coordinates, isInterface);
  analysis.numberUnknowns(unknowns);
  analysis.linkFronts(cliques);
  analysis.findBorders(cliques, unknowns);
  analysis.placeBorders();
}

/** The order of the dense block on the interface, padding included. */
export function interfaceOrder(analysis: Analysis): i32 {
  return analysis.pivots(analysis.fronts - 1);
}

/** The floating-point operations of L D Lᵀ without padding. L U takes twice as many. */
export function countOperations(analysis: Analysis, withInterface: bool): f64 {
  let operations = 0.0;
  for (let front = 0; front < analysis.fronts - i32(!withInterface); front++) {
    let p = 0.0;
    for (let q = analysis.first[front]; q < analysis.first[front + 1]; q++) p += f64(analysis.unknownAt[q] >= 0);
    const b = f64(analysis.borderSize(front));
    operations += (p * p * p) / 3 + p * p * b + p * b * b;
  }
  return operations;
}

/** The numbers that L D Lᵀ stores, with padding. */
export function countEntries(analysis: Analysis): f64 {
  let entries = 0.0;
  for (let front = 0; front < analysis.fronts; front++)
    entries += lowerStrip(analysis.order(front), analysis.pivots(front));
  return entries;
}

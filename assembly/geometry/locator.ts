// Point location in a mesh with straight sides: a walk from a nearby triangle, and where that meets the outline,
// a search for the nearest point through a tree of boxes. In a periodic mesh a point stands for all its images.
import { evaluateShapes } from "../elements/shape";
import { Space } from "../elements/space";
import { F64, I32, Pairs } from "../flat";
import { create, perThread, reserve } from "../heap";
import { V } from "../simd";
import { Csr, resizeCsr } from "../sparse/csr";

/** A barycentric coordinate may be this far below zero, so that a point on an edge belongs to either side. */
const INSIDE = -1e-12;
/** A walk can circle in a mesh that is not Delaunay. */
const LONGEST_WALK = 100;
const LEAF_TRIANGLES = 4;

/** The barycentric coordinates of the point found last, and its squared distance from the point sought. */
const FOUND = perThread<F64>(8 * 4);
/** The best so far of a search. Threads share the locator, so it holds nothing that a search changes. */
let nearestTriangle = 0;

@unmanaged
export class Locator {
  space: Space;
  positions: Pairs;
  neighbours: I32;
  /** Three pairs a triangle: its first corner, and the derivatives of the coordinates (b, c) by x and by y. */
  maps: Pairs;
  /** Null, or two periods and then their dual vectors. A second period that is absent is zero. */
  lattice: Pairs;
  /** Null, or 1 for each triangle at an opening, through which a solid may pass. */
  openings: I32;
  /** Box n covers a range of `sorted` that its ancestors imply. Its halves are boxes n + 1 and second[n]. */
  private sorted: I32;
  private corners: Pairs;
  private second: I32;
  private middle: I32;
  private boxes: i32;

  @inline
  corner(t: i32, k: i32): v128 {
    return this.positions[this.space.places[6 * t + k]];
  }

  longestSideSquared(t: i32): f64 {
    let longest = 0.0;
    for (let side = 0; side < 3; side++) {
      const along = f64x2.sub(this.corner(t, (side + 1) % 3), this.corner(t, side));
      longest = max(longest, V.dot(along, along));
    }
    return longest;
  }

  @inline
  coordinates(t: i32, point: v128): v128 {
    const map = this.maps.from(3 * t);
    const offset = f64x2.sub(point, map[0]);
    return V.addScaled(V.scale(V.x(offset), map[1]), V.y(offset), map[2]);
  }

  /** Barycentric coordinate k of the point found last. */
  @inline
  found(k: i32): f64 {
    return FOUND[k];
  }

  /** Whether the point sought last, for which t was found, has passed through an opening. */
  @inline
  foundBeyondOpening(t: i32): bool {
    return FOUND[3] > 0 && this.openings.address(0) !== 0 && this.openings[t] !== 0;
  }

  /** The image of a point that is nearest to another. */
  image(point: v128, near: v128): v128 {
    const lattice = this.lattice;
    if (!lattice.address(0)) return point;
    const offset = f64x2.sub(point, near);
    const first = nearest(V.dot(offset, lattice[2]));
    return V.addScaled(V.addScaled(point, -first, lattice[0]), -nearest(V.dot(offset, lattice[3])), lattice[1]);
  }

  /** The triangle that holds the point, or else the point of the mesh nearest to it. Sets FOUND. */
  find(point: v128, start: i32): i32 {
    let t = start;
    for (let steps = 0; steps < LONGEST_WALK; steps++) {
      if (this.lattice.address(0)) point = this.image(point, this.maps[3 * t]);
      const bc = this.coordinates(t, point);
      const b = V.x(bc);
      const c = V.y(bc);
      const a = 1 - b - c;
      if (i32(a >= INSIDE) & i32(b >= INSIDE) & i32(c >= INSIDE)) {
        FOUND[0] = a;
        FOUND[1] = b;
        FOUND[2] = c;
        FOUND[3] = 0;
        return t;
      }
      const side = select(select(1, 0, a < c), select(2, 0, b < c), a < b);
      const next = this.neighbours[3 * t + side];
      if (next < 0) break;
      t = next;
    }
    return this.search(point, t);
  }

  private search(point: v128, guess: i32): i32 {
    nearestTriangle = guess;
    FOUND[0] = FOUND[1] = FOUND[2] = 1.0 / 3;
    FOUND[3] = Infinity;
    this.tryTriangle(point, guess);
    const central = this.image(point, V.scale(0.5, f64x2.add(this.corners[0], this.corners[1])));
    this.searchBox(central, 0, 0, this.space.triangles);
    for (let n = 0; n < 9 && this.lattice.address(0); n++) {
      const image = V.addScaled(
        V.addScaled(central, f64(n / 3 - 1), this.lattice[0]),
        f64((n % 3) - 1),
        this.lattice[1],
      );
      this.searchBox(image, 0, 0, this.space.triangles);
    }
    return nearestTriangle;
  }

  private boxDistance(point: v128, box: i32): f64 {
    const clamped = f64x2.pmin(f64x2.pmax(point, this.corners[2 * box]), this.corners[2 * box + 1]);
    const gap = f64x2.sub(point, clamped);
    return V.dot(gap, gap);
  }

  private searchBox(point: v128, box: i32, from: i32, to: i32): void {
    if (!(this.boxDistance(point, box) < FOUND[3])) return;
    const second = this.second[box];
    const middle = this.middle[box];
    if (!second) {
      for (let k = from; k < to; k++) this.tryTriangle(point, this.sorted[k]);
    } else if (this.boxDistance(point, box + 1) <= this.boxDistance(point, second)) {
      this.searchBox(point, box + 1, from, middle);
      this.searchBox(point, second, middle, to);
    } else {
      this.searchBox(point, second, middle, to);
      this.searchBox(point, box + 1, from, middle);
    }
  }

  private tryTriangle(point: v128, t: i32): void {
    const bc = this.coordinates(t, point);
    const a = 1 - V.x(bc) - V.y(bc);
    if (a >= INSIDE && V.x(bc) >= INSIDE && V.y(bc) >= INSIDE) {
      nearestTriangle = t;
      FOUND[0] = a;
      v128.store(FOUND.address(1), bc);
      FOUND[3] = 0;
      return;
    }
    for (let side = 0; side < 3; side++) {
      const along = f64x2.sub(this.corner(t, (side + 1) % 3), this.corner(t, side));
      const offset = f64x2.sub(point, this.corner(t, side));
      const s = max(0.0, min(1.0, V.dot(offset, along) / V.dot(along, along)));
      const gap = V.addScaled(offset, -s, along);
      if (!(V.dot(gap, gap) < FOUND[3])) continue;
      nearestTriangle = t;
      FOUND[side] = 1 - s;
      FOUND[(side + 1) % 3] = s;
      FOUND[(side + 2) % 3] = 0;
      FOUND[3] = V.dot(gap, gap);
    }
  }

  buildTree(): void {
    const count = this.space.triangles;
    this.sorted = this.sorted.renewed(count);
    for (let t = 0; t < count; t++) this.sorted[t] = t;
    this.buildBox(0, count);
  }

  /** Halves the box's longer side, and sorts the triangles by their centroids. */
  private buildBox(from: i32, to: i32): void {
    const box = this.boxes++;
    this.corners = this.corners.extended(2 * this.boxes);
    this.second = this.second.extended(this.boxes);
    this.middle = this.middle.extended(this.boxes);
    const sorted = this.sorted;
    let low = f64x2.splat(Infinity);
    let high = f64x2.neg(low);
    for (let k = 3 * from; k < 3 * to; k++) {
      low = f64x2.pmin(low, this.corner(sorted[k / 3], k % 3));
      high = f64x2.pmax(high, this.corner(sorted[k / 3], k % 3));
    }
    this.corners[2 * box] = low;
    this.corners[2 * box + 1] = high;
    this.second[box] = 0;
    if (to - from <= LEAF_TRIANGLES) return;

    const extent = f64x2.sub(high, low);
    const axis = V.x(extent) > V.y(extent) ? f64x2(1, 0) : f64x2(0, 1);
    const limit = 1.5 * V.dot(axis, f64x2.add(low, high));
    let middle = from;
    for (let k = from; k < to; k++) {
      const t = sorted[k];
      if (V.dot(axis, f64x2.add(f64x2.add(this.corner(t, 0), this.corner(t, 1)), this.corner(t, 2))) >= limit) continue;
      sorted[k] = sorted[middle];
      sorted[middle++] = t;
    }
    if (middle === from || middle === to) middle = (from + to) / 2;
    this.middle[box] = middle;
    this.buildBox(from, middle);
    this.second[box] = this.boxes;
    this.buildBox(middle, to);
  }
}

/** `neighbours` has the triangle across each side, or −1. All the arrays must outlive the locator. */
export function createLocator(space: Space, positions: Pairs, neighbours: I32, lattice: Pairs): Locator {
  const locator = create<Locator>();
  locator.lattice = lattice;
  locator.space = space;
  locator.positions = positions;
  locator.neighbours = neighbours;
  locator.maps = changetype<Pairs>(reserve(48 * f64(space.triangles)));
  for (let t = 0; t < space.triangles; t++) {
    const toB = f64x2.sub(locator.corner(t, 1), locator.corner(t, 0));
    const toC = f64x2.sub(locator.corner(t, 2), locator.corner(t, 0));
    const inverse = 1 / V.cross(toB, toC);
    locator.maps[3 * t] = locator.corner(t, 0);
    locator.maps[3 * t + 1] = V.scale(inverse, V.of(V.y(toC), -V.y(toB)));
    locator.maps[3 * t + 2] = V.scale(inverse, V.of(-V.x(toC), V.x(toB)));
  }
  locator.buildTree();
  return locator;
}

export function setOpenings(locator: Locator, marks: I32): void {
  locator.openings = marks;
}

/**
 * Builds the matrix that evaluates a P2 field at `count` points, each moved to the nearest point of the mesh.
 * `hosts` holds the triangles to walk from, and receives those found. `gaps` receives each point's distance from the
 * mesh, over its host's longest side. Beyond an opening that is negative, and the field goes on linearly, so that a
 * solid can still turn there. Returns the point with the largest gap.
 */
export function buildInterpolation(locator: Locator, count: i32, points: Pairs, hosts: I32, gaps: F64, out: Csr): i32 {
  resizeCsr(out, count, 6 * count);
  let farthest = 0;
  for (let n = 0; n < count; n++) {
    const t = locator.find(points[n], hosts[n]);
    hosts[n] = t;
    gaps[n] = FOUND[3] > 0 ? sqrt(FOUND[3] / locator.longestSideSquared(t)) : 0;
    out.start[n] = 6 * n;
    const weight = out.value.from(6 * n);
    evaluateShapes(FOUND[0], FOUND[1], FOUND[2], weight);
    if (locator.foundBeyondOpening(t)) {
      gaps[n] = -gaps[n];
      const bc = locator.coordinates(t, locator.image(points[n], locator.corner(t, 0)));
      weight[0] += 1 - V.x(bc) - V.y(bc) - FOUND[0];
      weight[1] += V.x(bc) - FOUND[1];
      weight[2] += V.y(bc) - FOUND[2];
    }
    if (gaps[n] > gaps[farthest]) farthest = n;
    for (let k = 0; k < 6; k++) out.column[6 * n + k] = locator.space.nodes[6 * t + k];
  }
  return farthest;
}

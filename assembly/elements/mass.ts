import { F64, I32, Pairs } from "../flat";
import { perThread } from "../heap";
import { V } from "../simd";
import { Csr } from "../sparse/csr";
import { areaShare, POINTS, SHAPE } from "./shape";
import { Space } from "./space";

const local = perThread<Pairs>(16 * 18);
const shares = perThread<F64>(8 * POINTS);
const edgeShape = perThread<F64>(8 * 3);

/** Σ weight φₐ φ_b over a triangle's quadrature points, at 6a + b. It is valid until the next call. */
export function sumMass(weights: F64): F64 {
  const sums = local;
  for (let a = 0; a < 6; a++) {
    let first = V.zero();
    let second = V.zero();
    let third = V.zero();
    for (let q = 0, shape = SHAPE; q < POINTS; q++, shape = shape.from(6)) {
      const factor = f64x2.splat(weights[q] * shape[a]);
      first = V.addProduct(first, factor, v128.load(shape.address(0)));
      second = V.addProduct(second, factor, v128.load(shape.address(2)));
      third = V.addProduct(third, factor, v128.load(shape.address(4)));
    }
    sums[3 * a] = first;
    sums[3 * a + 1] = second;
    sums[3 * a + 2] = third;
  }
  return changetype<F64>(sums);
}

/**
 * out ← ∫ φᵢ φⱼ over `count` triangles, on a scalar pattern: the listed ones, or all if the list is null.
 * Returns a triangle that is inverted or not finite, or −1.
 */
export function assembleMass(space: Space, positions: Pairs, count: i32, triangles: I32, out: Csr): i32 {
  out.value.clear(out.entries);
  for (let n = 0; n < count; n++) {
    const t = triangles.address(0) ? triangles[n] : n;
    const nodes = space.nodes.from(6 * t);
    for (let q = 0; q < POINTS; q++) {
      shares[q] = areaShare(q, space.places.from(6 * t), positions);
      if (!(shares[q] > 0)) return t;
    }
    const mass = sumMass(shares);
    const slots = space.slot.from(36 * t);
    for (let a = 0; a < 6; a++) {
      const row = out.value.from(out.start[nodes[a]]);
      for (let k = 6 * a; k < 6 * a + 6; k++) row[slots[k]] += mass[k];
    }
  }
  return -1;
}

/** out ← ∫ φᵢ φⱼ along curved edges, with 3 Gauss points. An edge is its two ends, then its middle node. */
export function assembleEdgeMass(positions: Pairs, count: i32, edges: I32, out: Csr): void {
  out.value.clear(out.entries);
  for (let e = 0; e < count; e++) {
    const nodes = edges.from(3 * e);
    for (let q = -1; q <= 1; q++) {
      const s = q * sqrt(0.6);
      edgeShape[0] = (s * (s - 1)) / 2;
      edgeShape[1] = (s * (s + 1)) / 2;
      edgeShape[2] = 1 - s * s;
      let tangent = V.scale(s - 0.5, f64x2.sub(positions[nodes[0]], positions[nodes[2]]));
      tangent = V.addScaled(tangent, s + 0.5, f64x2.sub(positions[nodes[1]], positions[nodes[2]]));
      const ds = (q ? 5.0 / 9 : 8.0 / 9) * sqrt(V.dot(tangent, tangent));
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) out.value[out.find(nodes[a], nodes[b])] += ds * edgeShape[a] * edgeShape[b];
      }
    }
  }
}

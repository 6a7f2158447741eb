import { F64, I32, Pairs } from "../flat";
import { V } from "../simd";
import { Csr } from "../sparse/csr";
import { mapPoint, POINTS, SHAPE } from "./shape";
import { Space } from "./space";

const local = changetype<Pairs>(memory.data(16 * 18, 16));
const edgeShape = changetype<F64>(memory.data(8 * 3, 16));

/**
 * out ← ∫ φᵢ φⱼ over `count` triangles, on a scalar pattern: the listed ones, or all if the list is null.
 * Returns a triangle that is inverted or not finite, or −1.
 */
export function assembleMass(space: Space, positions: Pairs, count: i32, triangles: I32, out: Csr): i32 {
  out.value.clear(out.entries);
  for (let n = 0; n < count; n++) {
    const t = triangles.address(0) ? triangles[n] : n;
    const nodes = space.nodes.from(6 * t);
    for (let k = 0; k < 18; k++) local[k] = V.zero();
    for (let q = 0; q < POINTS; q++) {
      const dx = mapPoint(q, space.places.from(6 * t), positions);
      if (!(dx > 0)) return t;
      const shape = SHAPE.from(6 * q);
      for (let a = 0; a < 6; a++) {
        for (let k = 0; k < 3; k++) {
          local[3 * a + k] = V.addScaled(local[3 * a + k], dx * shape[a], v128.load(shape.address(2 * k)));
        }
      }
    }
    for (let a = 0; a < 6; a++) {
      const row = out.value.from(out.start[nodes[a]]);
      for (let b = 0; b < 6; b++) row[space.slot[36 * t + 6 * a + b]] += changetype<F64>(local)[6 * a + b];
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

import { F64, Pairs } from "../flat";
import { perThread } from "../heap";
import { V } from "../simd";
import { Csr } from "../sparse/csr";
import { addMomentum, addViscosity, LAW, noteMomentum } from "./momentum";
import { Field, GRADIENT, LINEAR, mapNode, mapPoint, POINTS } from "./shape";
import { averageAtNodes, Space } from "./space";

const divergence = perThread<Pairs>(16 * 18);

/** out ← inertia ∫ u·v + μ/2 ∫ Du:Dv − ∫ p div v − ∫ q div u, on a vector pattern with pressures. */
export function assembleStokes(space: Space, positions: Pairs, inertia: f64, mu: f64, out: Csr): void {
  out.value.clear(out.entries);
  LAW.clear(8);
  addViscosity(0, mu);
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    divergence.clear(18);
    for (let q = 0; q < POINTS; q++) {
      const dx = mapPoint(q, space.places.from(6 * t), positions);
      noteMomentum(q, dx, inertia);
      for (let k = 0; k < 18; k++) {
        divergence[k] = V.addScaled(divergence[k], -dx * LINEAR[3 * q + k / 6], GRADIENT[k % 6]);
      }
    }
    addMomentum(space, t, out);

    const slot = space.slot.from(36 * t);
    for (let corner = 0; corner < 3; corner++) {
      const pressureRow = changetype<Pairs>(out.value.from(out.start[2 * space.nodeCount + nodes[corner]]));
      for (let a = 0; a < 6; a++) {
        const term = divergence[6 * corner + a];
        pressureRow[slot[6 * corner + a]] = f64x2.add(pressureRow[slot[6 * corner + a]], term);
        const node = nodes[a];
        const offset = 2 * (space.graph.start[node + 1] - space.graph.start[node]) + slot[6 * a + corner];
        out.value[out.start[2 * node] + offset] += V.x(term);
        out.value[out.start[2 * node + 1] + offset] += V.y(term);
      }
    }
  }
}

/** The gradients of a vector field's two components at each node, as the mean over its triangles. */
export function computeGradients(space: Space, positions: Pairs, field: Pairs, out: Pairs): void {
  out.clear(2 * space.nodeCount);
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    for (let n = 0; n < 6; n++) {
      mapNode(n, space.places.from(6 * t), positions);
      const sum = out.from(2 * nodes[n]);
      for (let i = 0; i < 2; i++) sum[i] = f64x2.add(sum[i], Field.gradient(i, nodes, field));
    }
  }
  averageAtNodes(space, 4, changetype<F64>(out));
}

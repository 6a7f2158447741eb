// Releases a solid from the fluid's constraint of volume. Unknowns 3n to 3n + 2 are node n's velocity and pressure.
import { I32, Pairs } from "../flat";
import { V } from "../simd";
import { Csr, resizeCsr } from "../sparse/csr";
import { GRADIENT, mapPoint, POINTS, SHAPE } from "./shape";
import { Space } from "./space";

/** A velocity's row lists its neighbours' pressures, and a pressure's row all three of their unknowns. */
export function buildReleasePattern(space: Space, out: Csr): void {
  const graph = space.graph;
  resizeCsr(out, 3 * graph.rows, 5 * graph.entries);
  let count = 0;
  for (let row = 0; row < out.rows; row++) {
    out.start[row] = count;
    for (let k = graph.start[row / 3]; k < graph.start[row / 3 + 1]; k++) {
      for (let c = row % 3 === 2 ? 0 : 2; c < 3; c++) out.column[count++] = 3 * graph.column[k] + c;
    }
  }
}

/** out ← ∫ p div v + ∫ q div u − ∫ ε ∇p·∇q, with ε = ℓ²/(viscous + inertial ℓ²) and ℓ² twice a cell's starting area. */
export function assembleRelease(
  space: Space,
  starts: Pairs,
  positions: Pairs,
  viscous: f64,
  inertial: f64,
  out: Csr,
): void {
  out.value.clear(out.entries);
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    let size = 0.0;
    for (let q = 0; q < POINTS; q++) size += 2 * mapPoint(q, nodes, starts);
    const epsilon = size / (viscous + inertial * size);
    for (let q = 0; q < POINTS; q++) {
      const dx = mapPoint(q, nodes, positions);
      const shape = SHAPE.from(6 * q);
      for (let a = 0; a < 6; a++) {
        const start = out.start.from(3 * nodes[a]);
        for (let b = 0; b < 6; b++) {
          const slot = space.slot[36 * t + 6 * a + b];
          out.value[start[0] + slot] += dx * shape[b] * V.x(GRADIENT[a]);
          out.value[start[1] + slot] += dx * shape[b] * V.y(GRADIENT[a]);
          const pressureRow = out.value.from(start[2] + 3 * slot);
          v128.store(
            pressureRow.address(0),
            V.addScaled(v128.load(pressureRow.address(0)), dx * shape[a], GRADIENT[b]),
          );
          pressureRow[2] -= dx * epsilon * V.dot(GRADIENT[a], GRADIENT[b]);
        }
      }
    }
  }
}

function append(out: Csr, count: i32, column: i32, value: f64): i32 {
  out.column[count] = column;
  out.value[count] = value;
  return count + i32(value !== 0);
}

/**
 * out ← the matrix that takes the system's unknowns to the velocity and the pressure at the points of P.
 * `axes`, unless null, has the frame of each background node.
 */
export function extendInterpolation(P: Csr, axes: Pairs, firstPressure: i32, out: Csr): void {
  resizeCsr(out, 3 * P.rows, 28 * P.rows);
  let count = 0;
  for (let n = 0; n < P.rows; n++) {
    const nodes: I32 = P.column.from(6 * n);
    const weight = P.value.from(6 * n);
    for (let i = 0; i < 2; i++) {
      out.start[3 * n + i] = count;
      for (let k = 0; k < 6; k++) {
        const axis = axes.address(0) ? axes[nodes[k]] : f64x2(1, 0);
        count = append(out, count, 2 * nodes[k], weight[k] * (i ? V.y(axis) : V.x(axis)));
        count = append(out, count, 2 * nodes[k] + 1, weight[k] * (i ? V.x(axis) : -V.y(axis)));
      }
    }
    // A linear field is a quadratic one whose mid-side values are the means of their ends.
    out.start[3 * n + 2] = count;
    for (let k = 0; k < 3; k++) {
      count = append(out, count, firstPressure + nodes[k], weight[k] + (weight[3 + k] + weight[3 + ((k + 2) % 3)]) / 2);
    }
  }
  out.start[out.rows] = count;
}

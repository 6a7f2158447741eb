// Takes what solids lack of the fluid's density and viscosity out of the background's own cells.
import { F64, I32, Pairs } from "../flat";
import { Locator } from "../geometry/locator";
import { V } from "../simd";
import { Csr, resizeCsr } from "../sparse/csr";
import { addMomentum, addViscosity, LAW, noteMomentum } from "./momentum";
import { areaShare, Field, mapPoint, POINTS, SHAPE } from "./shape";
import { Space } from "./space";

/**
 * Finds the smooth share of each cell that a solid covers, and adds that to `cover`, and times (light, thin) to
 * `deficit`. `hosts` has the cells of the solid's nodes, and `lumped` a third of the area round each vertex.
 * `fill` is workspace for a number a vertex.
 */
export function addCover(
  locator: Locator,
  solid: Space,
  positions: Pairs,
  hosts: I32,
  light: f64,
  thin: f64,
  vertices: i32,
  lumped: F64,
  fill: F64,
  cover: F64,
  deficit: Pairs,
): void {
  const background = locator.space;
  fill.clear(vertices);
  for (let t = 0; t < solid.triangles; t++) {
    const nodes = solid.nodes.from(6 * t);
    for (let q = 0; q < POINTS; q++) {
      const dx = areaShare(q, nodes, positions);
      const point = Field.at(SHAPE.from(6 * q), nodes, positions);
      const host = locator.find(point, hosts[nodes[0]]);
      if (locator.foundBeyondOpening(host)) continue;
      for (let k = 0; k < 3; k++) {
        const vertex = background.nodes[6 * host + k];
        fill[vertex] += (dx * locator.found(k)) / lumped[vertex];
      }
    }
  }
  for (let t = 0; t < background.triangles; t++) {
    const corners = background.nodes.from(6 * t);
    const sum = fill[corners[0]] + fill[corners[1]] + fill[corners[2]];
    if (sum <= 0.75) continue;
    const share = min(1.0, (2 * sum) / 3 - 0.5);
    cover[t] += share;
    deficit[t] = V.addScaled(deficit[t], share, V.of(light, thin));
  }
}

/**
 * out ← −(light/h ∫ u·v + thin/2 ∫ Du:Dv) over the covered cells, after scaling down the deficits of those that are
 * covered more than once. Only their nodes have rows. Lists those cells, and returns their count.
 */
export function assembleCarving(
  space: Space,
  positions: Pairs,
  cover: F64,
  deficit: Pairs,
  h: f64,
  cells: I32,
  out: Csr,
): i32 {
  const graph = space.graph;
  resizeCsr(out, 2 * space.nodeCount, 0);
  // Until its rows are laid out, a node's mark stands in place of its second row's start.
  out.start.clear(out.rows + 1);
  let count = 0;
  for (let t = 0; t < space.triangles; t++) {
    if (!cover[t]) continue;
    cells[count++] = t;
    for (let a = 0; a < 6; a++) out.start[2 * space.nodes[6 * t + a] + 1] = 1;
  }
  for (let node = 0; node < space.nodeCount; node++) {
    const first = out.start[2 * node];
    const length = out.start[2 * node + 1] ? 2 * (graph.start[node + 1] - graph.start[node]) : 0;
    out.start[2 * node + 1] = first + length;
    out.start[2 * node + 2] = first + 2 * length;
    if (length) out.reserve(out.rows, first + 2 * length);
    for (let k = 0; k < length; k++) {
      out.column[first + k] = out.column[first + length + k] = 2 * graph.column[graph.start[node] + (k >> 1)] + (k & 1);
    }
  }
  out.value.clear(out.entries);

  LAW.clear(8);
  for (let n = 0; n < count; n++) {
    const t = cells[n];
    deficit[t] = V.scale(1 / max(1.0, cover[t]), deficit[t]);
    addViscosity(0, -V.y(deficit[t]));
    for (let q = 0; q < POINTS; q++) {
      noteMomentum(q, mapPoint(q, space.places.from(6 * t), positions), -V.x(deficit[t]) / h);
    }
    addMomentum(space, t, out);
  }
  return count;
}

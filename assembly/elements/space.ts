import { F64, I32, Pairs } from "../flat";
import { create, release, reserve } from "../heap";
import { V } from "../simd";
import { createCsr, Csr, resizeCsr } from "../sparse/csr";

/** The P2 nodes of a mesh, vertices first, and the sparsity of matrices on them. */
@unmanaged
export class Space {
  triangles: i32;
  nodeCount: i32;
  /** Six a triangle: the nodes that carry its values, and those where it lies. They differ only on a periodic side. */
  nodes: I32;
  places: I32;
  /** Each node's neighbours, ascending. */
  graph: Csr;
  /** At 36t + 6a + b: where node b of triangle t stands among the neighbours of its node a. */
  slot: I32;
}

/** Inserts into an ascending list unless the value is there. Returns the new length. */
function insert(list: I32, length: i32, value: i32): i32 {
  let k = length;
  while (k > 0 && list[k - 1] > value) k--;
  if (k > 0 && list[k - 1] === value) return length;
  for (let m = length; m > k; m--) list[m] = list[m - 1];
  list[k] = value;
  return length + 1;
}

/** `nodes` and `places` must outlive the space. */
export function createSpace(triangles: i32, nodeCount: i32, nodes: I32, places: I32): Space {
  const space = create<Space>();
  space.triangles = triangles;
  space.nodeCount = nodeCount;
  space.nodes = nodes;
  space.places = places;
  space.slot = changetype<I32>(reserve(f64(triangles) * 36 * 4));
  const graph = (space.graph = createCsr());
  graph.reserveLists(nodeCount, 30 * triangles + nodeCount);
  graph.rows = nodeCount;

  // Chain the uses 6t + a of each node.
  const lastUse = changetype<I32>(reserve(4 * (f64(nodeCount) + 6 * f64(triangles))));
  const previousUse = lastUse.from(nodeCount);
  lastUse.unset(nodeCount);
  for (let use = 0; use < 6 * triangles; use++) {
    previousUse[use] = lastUse[nodes[use]];
    lastUse[nodes[use]] = use;
  }
  for (let node = 0; node < nodeCount; node++) {
    const row = graph.column.from(graph.start[node]);
    let length = 0;
    for (let use = lastUse[node]; use >= 0; use = previousUse[use]) {
      for (let b = 0; b < 6; b++) length = insert(row, length, nodes[use - (use % 6) + b]);
    }
    graph.start[node + 1] = graph.start[node] + length;
    for (let use = lastUse[node]; use >= 0; use = previousUse[use]) {
      for (let b = 0; b < 6; b++) {
        space.slot[6 * use + b] = graph.find(node, nodes[use - (use % 6) + b]) - graph.start[node];
      }
    }
  }
  release(lastUse.address(0));
  return space;
}

/** Gives `out` one row and column a node. */
export function buildScalarPattern(space: Space, out: Csr): void {
  const graph = space.graph;
  resizeCsr(out, graph.rows, graph.entries);
  memory.copy(out.start.address(0), graph.start.address(0), 4 * usize(graph.rows + 1));
  memory.copy(out.column.address(0), graph.column.address(0), 4 * usize(graph.entries));
}

/**
 * Gives `out` rows 2n and 2n + 1 for the vector at node n, and after all those a pressure row for each of the first
 * `pressures` nodes. A row lists its node's neighbours as pairs of columns, and then, in a vector row, their pressures.
 */
export function buildVectorPattern(space: Space, pressures: i32, out: Csr): void {
  const graph = space.graph;
  const vectorRows = 2 * graph.rows;
  resizeCsr(out, vectorRows + pressures, 4 * graph.entries + 4 * graph.start[pressures]);
  let count = 0;
  for (let row = 0; row < out.rows; row++) {
    const node = row < vectorRows ? row >> 1 : row - vectorRows;
    out.start[row] = count;
    for (let k = graph.start[node]; k < graph.start[node + 1]; k++) {
      out.column[count++] = 2 * graph.column[k];
      out.column[count++] = 2 * graph.column[k] + 1;
    }
    if (row >= vectorRows) continue;
    for (let k = graph.start[node]; k < graph.start[node + 1] && graph.column[k] < pressures; k++) {
      out.column[count++] = vectorRows + graph.column[k];
    }
  }
}

/** Puts each mid-side node halfway between its corners. */
export function straightenSides(space: Space, positions: Pairs): void {
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.places.from(6 * t);
    for (let side = 0; side < 3; side++) {
      positions[nodes[3 + side]] = V.scale(0.5, f64x2.add(positions[nodes[side]], positions[nodes[(side + 1) % 3]]));
    }
  }
}

/** Divides each node's `width` numbers by the count of triangles that added to them. */
export function averageAtNodes(space: Space, width: i32, values: F64): void {
  const uses = changetype<I32>(reserve(4 * f64(space.nodeCount)));
  uses.clear(space.nodeCount);
  for (let k = 0; k < 6 * space.triangles; k++) uses[space.nodes[k]] += 1;
  for (let k = 0; k < width * space.nodeCount; k++) values[k] /= uses[k / width];
  release(uses.address(0));
}

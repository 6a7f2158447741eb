import type { Doubt } from "../errors.js";

/** What a case may call a group: its number, its name, or either. */
export interface GroupLabel {
  number?: number;
  name?: string;
  /** Whether the number is just the group's place in a file that has only names. */
  counted?: true;
}

export interface EdgeGroup extends GroupLabel {
  /** Two vertex indices an edge. The edges may be interior. */
  edges: Int32Array;
}

export interface Region extends GroupLabel {
  /** Triangle indices. */
  triangles: Int32Array;
}

/** A planar triangle mesh. Indices count from 0, triangles run anticlockwise and every vertex is used. */
export interface Mesh {
  /** x, y for each vertex. */
  vertices: Float64Array;
  /** Three vertex indices a triangle. */
  triangles: Int32Array;
  /** For curved sides: x, y of the mid-side nodes of sides 0–1, 1–2 and 2–0, so six numbers a triangle. */
  midpoints?: Float64Array;
  boundaries: EdgeGroup[];
  regions: Region[];
  /** What was doubtful in its file, if anything. */
  warnings?: Doubt[];
}

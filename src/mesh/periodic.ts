import KDBush from "kdbush";
import { InputError } from "../errors.js";
import { boundsOf, formatPoint, squaredDistance } from "./geometry.js";
import type { Mesh } from "./mesh.js";
import { between, distance, fractionAlong } from "./meshing/curve.js";
import type { Position } from "./shape.js";
import { Topology } from "./topology.js";

/** Nodes match if they miss by less than this fraction of their shortest edge, as rounded coordinates may. */
const ROUNDING = 0.01;

export interface SideMatch {
  /** What moves side A onto side B. */
  shift: [dx: number, dy: number];
  /** For each vertex of B, the vertex of A that lands on it. */
  vertices: Map<number, number>;
}

/**
 * Pairs the vertices of two parts of the outline, given as vertex pairs in either direction.
 * @throws InputError unless B is a translate of A, node for node, with the mesh on its other side.
 */
export function matchSides(mesh: Mesh, edgesA: Int32Array, edgesB: Int32Array): SideMatch {
  const topology = new Topology(mesh);
  const [a, b] = [edgesA, edgesB].map((edges) => new Side(mesh, edges));
  const rough = [0, 1].map((axis) => b.centre[axis] - a.centre[axis]);
  const vertices = findImages(b, a, [-rough[0], -rough[1]]);
  const images = findImages(a, b, [rough[0], rough[1]]);

  const startOf = (from: number, to: number): number | undefined => topology.edges[2 * topology.findEdge(from, to)];
  for (let i = 0; i < edgesB.length; i += 2) {
    const [from, to] = [edgesB[i], edgesB[i + 1]];
    const start = images.get(startOf(vertices.get(from)!, vertices.get(to)!)!);
    if (start !== undefined && start !== startOf(from, to)) continue;
    throw new InputError(
      `these boundaries do not face each other near ${formatPoint(...b.position(from))}, so what leaves by one ` +
        "could not enter by the other. Name two opposite sides of the mesh.",
    );
  }
  const median = (axis: number): number =>
    Float64Array.from(vertices, ([v, image]) => b.position(v)[axis] - a.position(image)[axis]).sort()[
      vertices.size >> 1
    ];
  return { shift: [median(0), median(1)], vertices };
}

/** For each vertex of a side, the vertex of the other that it lands on when it is moved. */
function findImages(side: Side, other: Side, shift: Position): Map<number, number> {
  const moved = (vertex: number): Position => {
    const [x, y] = side.position(vertex);
    return [x + shift[0], y + shift[1]];
  };
  const images = new Map<number, number>();
  for (const [vertex, shortest] of side.shortestEdges) {
    const image = other.vertexNear(moved(vertex), ROUNDING * shortest);
    if (image !== undefined) images.set(vertex, image);
  }
  const lost = [...side.shortestEdges.keys()].filter((vertex) => !images.has(vertex));
  if (lost.length === 0) return images;

  const astray = lost.find((vertex) => !other.passes(moved(vertex)));
  const [here, there] = [side.position, moved].map((place) => formatPoint(...place(astray ?? lost[0])));
  throw new InputError(
    astray === undefined
      ? `the nodes of these boundaries do not match: one has a node at ${here}, and the other none at ${there}. ` +
          "Mesh them alike: in Gmsh, with Periodic Curve {B} = {A} Translate {dx, dy, 0};"
      : `one of these boundaries must be a shifted copy of the other, but one passes through ${here} and the other ` +
          `not through ${there}. Give them the same length, direction and shape, and cut any hole out of both alike.`,
  );
}

class Side {
  /** For each vertex, the length of its shortest edge on this side. */
  readonly shortestEdges = new Map<number, number>();
  readonly centre: Position;
  private readonly vertices: number[];
  private readonly index: KDBush;

  constructor(
    private readonly mesh: Mesh,
    private readonly edges: Int32Array,
  ) {
    edges.forEach((vertex, i) => {
      const length = Math.sqrt(squaredDistance(mesh.vertices, vertex, edges[i ^ 1]));
      this.shortestEdges.set(vertex, Math.min(length, this.shortestEdges.get(vertex) ?? Infinity));
    });
    this.vertices = [...this.shortestEdges.keys()];
    const { from, to } = boundsOf(this.vertices.flatMap(this.position));
    this.centre = between(from, to, 0.5);
    this.index = new KDBush(this.vertices.length);
    for (const vertex of this.vertices) this.index.add(...this.position(vertex));
    this.index.finish();
  }

  readonly position = (vertex: number): Position => [
    this.mesh.vertices[2 * vertex],
    this.mesh.vertices[2 * vertex + 1],
  ];

  vertexNear(point: Position, radius: number): number | undefined {
    return this.vertices[this.index.within(...point, radius)[0]];
  }

  /** Whether a point is on this side, allowing for the bulge of a curve between its nodes. */
  passes(point: Position): boolean {
    for (let i = 0; i < this.edges.length; i += 2) {
      const [from, to] = [this.position(this.edges[i]), this.position(this.edges[i + 1])];
      const along = Math.max(0, Math.min(1, fractionAlong(from, to, point)));
      const allowed = (ROUNDING + 0.4 * along * (1 - along)) * distance(from, to);
      if (distance(between(from, to, along), point) <= allowed) return true;
    }
    return false;
  }
}

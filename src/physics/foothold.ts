import { edgesAlong } from "./clamp.js";
import type { Fluid } from "./fluid.js";
import type { Point } from "./model.js";
import type { Solid } from "./solid.js";

/** A solid's load spreads over this many edges beside its foot. */
const MARGIN = 2;

/** A stretch beside a foot, where only the fluid presses on the wall. */
interface Margin {
  edge: number;
  /** The vertex at its far end, its middle, and its outward normal, as long as the stretch. */
  vertex: number;
  middle: Point;
  normal: Point;
}

/** Finds the edges of the background's outline that bear the solids which stand on it. */
export class Footholds {
  /** The outline's edges at each of its nodes. */
  private readonly edgesAt = new Map<number, number[]>();

  constructor(
    private readonly fluid: Fluid,
    private readonly solids: Solid[],
  ) {
    for (const edge of fluid.space.outline) {
      for (const node of fluid.space.nodesOfEdge(edge))
        this.edgesAt.set(node, [...(this.edgesAt.get(node) ?? []), edge]);
    }
  }

  /** The edges under the chosen solids and beside them, and the stretches of those that the solids do not cover. */
  find(chosen: Solid[]): { edges: number[]; margins: Margin[] } {
    const { space } = this.fluid;
    const bears = new Map<number, Solid>();
    const feet = chosen.flatMap((solid) => this.findFoot(solid, bears));
    if (!feet.length) return { edges: [], margins: [] };
    for (const other of this.solids) if (!chosen.includes(other)) this.findFoot(other, bears);
    const beside = (edge: number, end: number): number[] => this.edgesAt.get(space.nodesOfEdge(edge)[end])!;
    for (let round = 0; round < MARGIN; round++) {
      for (const [edge, solid] of [...bears]) {
        for (const next of [...beside(edge, 0), ...beside(edge, 1)]) if (!bears.has(next)) bears.set(next, solid);
      }
    }
    const edges = [...bears.keys()].filter((edge) => chosen.includes(bears.get(edge)!));
    const margins = edges.flatMap((edge) =>
      [0, 1]
        .filter((end) => beside(edge, end).some((next) => !edges.includes(next)))
        .map((end) => this.margin(edge, end, feet)),
    );
    return { edges, margins };
  }

  /** Notes the edges under a solid's own, and returns the ends of those. */
  private findFoot(solid: Solid, bears: Map<number, Solid>): Point[] {
    if (solid.left) return [];
    const { column } = solid.whereNow().matrix;
    const at = solid.current.nodes.view;
    return edgesAlong(solid.space, solid.whereNow(), (node) => this.edgesAt.has(node)).flatMap((nodes) => {
      for (const node of nodes) {
        const middles = [3, 4, 5].flatMap((k) => this.edgesAt.get(column[6 * node + k]) ?? []);
        for (const edge of middles) if (!bears.has(edge)) bears.set(edge, solid);
      }
      return nodes.slice(0, 2).map((node): Point => [at[2 * node], at[2 * node + 1]]);
    });
  }

  private margin(edge: number, end: number, feet: Point[]): Margin {
    const { space } = this.fluid;
    const place = space.placesOfEdge(edge)[end];
    const [x, y] = space.nodes.view.subarray(2 * place, 2 * place + 2);
    const [toX, toY] = feet
      .map(([footX, footY]) => space.shortest(footX - x, footY - y))
      .reduce((a, b) => (Math.hypot(...b) < Math.hypot(...a) ? b : a));
    const sign = end ? -1 : 1;
    return { edge, vertex: space.owner[place], middle: [x + toX / 2, y + toY / 2], normal: [sign * toY, -sign * toX] };
  }
}

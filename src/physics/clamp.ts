import type { Boundary } from "./boundary.js";
import { WALL_SHARE } from "./foothold.js";
import type { Interpolation } from "./interpolation.js";
import type { Space } from "./space.js";

/**
 * Holds the edges of a solid that start along a wall, at rest or moving. A curved wall is a polygon in the background, so such
 * an edge may lie just inside the flow, where a steady pull would draw it loose. Its middle node is put on the wall.
 */
export class Clamp {
  private readonly nodes: number[];

  /** `interpolation` must stand at the solid's starting position. */
  constructor(
    space: Space,
    private readonly interpolation: Interpolation,
    private readonly boundary: Boundary,
  ) {
    const edges = [...space.outline].map((edge) => space.nodesOfEdge(edge));
    const { column, value } = interpolation.matrix;
    const isAtWall = (node: number): boolean => this.wallShare(node, column, value) > WALL_SHARE;
    this.nodes = edges.filter((nodes) => nodes.every(isAtWall)).map(([, , middle]) => middle);
  }

  get holds(): boolean {
    return this.nodes.length > 0;
  }

  /** Makes the held nodes' rows of P see only the wall, which then also takes their load. */
  apply(): void {
    if (!this.nodes.length) return;
    const { column, value } = this.interpolation.matrix;
    for (const node of this.nodes) {
      const share = this.wallShare(node, column, value);
      // An inflow carries the edge away.
      if (share < WALL_SHARE / 2) continue;
      for (let k = 6 * node; k < 6 * node + 6; k++) value[k] = this.boundary.isHeld(column[k]) ? value[k] / share : 0;
    }
  }

  private wallShare(node: number, column: Int32Array, value: Float64Array): number {
    let share = 0;
    for (let k = 6 * node; k < 6 * node + 6; k++) if (this.boundary.isHeld(column[k])) share += value[k];
    return share;
  }
}

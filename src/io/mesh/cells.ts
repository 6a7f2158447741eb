import type { GroupLabel } from "../../mesh/mesh.js";
import type { Scanner } from "./scanner.js";

/**
 * The kinds of cell that every format's types are told in. A cell lists its corners, then any mid-side nodes in the
 * order of its sides, then any centre. `nodes` has the counts that can be used, at first and second order.
 */
export const SHAPES = {
  point: { dimension: 0, corners: 1, nodes: [1] },
  line: { dimension: 1, corners: 2, nodes: [2, 3] },
  triangle: { dimension: 2, corners: 3, nodes: [3, 6, 7] },
  quadrilateral: { dimension: 2, corners: 4, nodes: [4, 8, 9] },
  volume: { dimension: 3, corners: 0, nodes: [] as number[] },
};

export type CellShape = keyof typeof SHAPES;

/** A format's element types by number: for each shape, each type's count of nodes. */
export function typeTable(
  shapes: Partial<Record<CellShape, Record<number, number>>>,
): Map<number, { shape: CellShape; nodes: number }> {
  return new Map(
    Object.entries(shapes).flatMap(([shape, types]) =>
      Object.entries(types).map(([type, nodes]) => [Number(type), { shape: shape as CellShape, nodes }] as const),
    ),
  );
}

/** VTK's cell types, which SU2 shares. A count of 0 varies from cell to cell. */
export const VTK_TYPES = typeTable({
  point: { 0: 0, 1: 1, 2: 0 },
  line: { 3: 2, 21: 3, 35: 4, 68: 0 },
  triangle: { 5: 3, 22: 6, 34: 7, 69: 0 },
  quadrilateral: { 9: 4, 23: 8, 28: 9, 70: 0 },
  volume: {
    10: 4,
    11: 8,
    12: 8,
    13: 6,
    14: 5,
    24: 10,
    25: 20,
    26: 15,
    27: 13,
    29: 27,
    32: 18,
    42: 0,
    71: 0,
    72: 0,
    73: 0,
  },
});

/** A group is known by its number or, in formats that have none, by its name. */
export type GroupKey = number | string;

const MOST_GROUPS = 100_000;

/** The cells of one dimension, under the file's own node numbers, with their groups. */
export class CellList {
  /** Whether any cell has mid-side nodes. */
  curved = false;
  private readonly groups = new Map<GroupKey, { label: GroupLabel; members: number[] }>();
  private readonly nodes: number[] = [];
  private readonly starts = [0];
  private readonly positions: number[] = [];
  private readonly shapes: CellShape[] = [];

  /** @param scanner Of the file that lists the cells. */
  constructor(public scanner: Scanner) {}

  get length(): number {
    return this.positions.length;
  }

  add(shape: CellShape, nodes: readonly number[], groups: readonly GroupKey[], position: number): void {
    for (const key of groups) this.group(key).members.push(this.length);
    this.starts.push(this.nodes.push(...nodes));
    this.positions.push(position);
    this.shapes.push(shape);
    this.curved ||= nodes.length > SHAPES[shape].corners;
  }

  corners(cell: number): number[] {
    return this.nodes.slice(this.starts[cell], this.starts[cell] + SHAPES[this.shapes[cell]].corners);
  }

  /** The nodes after the corners, which a cell of first order lacks. */
  middles(cell: number): number[] {
    return this.nodes.slice(this.starts[cell] + SHAPES[this.shapes[cell]].corners, this.starts[cell + 1]);
  }

  place(cell: number): string {
    return this.scanner.place(this.positions[cell]);
  }

  group(key: GroupKey): { label: GroupLabel; members: number[] } {
    const { groups } = this;
    if (!groups.has(key))
      groups.set(key, { label: typeof key === "number" ? { number: key } : { name: key }, members: [] });
    if (groups.size > MOST_GROUPS) {
      this.scanner.fail(`the mesh has more than ${MOST_GROUPS.toLocaleString("en")} groups, the limit. Merge some.`);
    }
    return groups.get(key)!;
  }

  /**
   * Numbers groups that the file only names, from 1 in the given order. If any name tells a number, as `3` and
   * Gmsh's `PhysicalLine3` do, only such names get one.
   */
  numberGroups(names: string[]): void {
    const known = names.filter((name) => this.groups.has(name));
    const told = known.map((name) => /^(?:Physical[A-Z][a-z]+)?(\d{1,9})$/.exec(name)?.[1]);
    const counted = !told.some(Boolean);
    known.forEach((name, i) => {
      if (counted) this.group(name).label = { number: i + 1, name, counted };
      else if (told[i]) this.group(name).label = { number: Number(told[i]), name };
    });
  }

  /** By number, and those without one last. */
  sortedGroups(): { label: GroupLabel; members: number[] }[] {
    const rank = ({ number }: GroupLabel): number => number ?? Number.MAX_VALUE;
    return [...this.groups.values()].sort((a, b) => rank(a.label) - rank(b.label));
  }
}

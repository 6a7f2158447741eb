import { InputError } from "../../errors.js";
import type { Mesh } from "../../mesh/mesh.js";
import { MeshBuilder } from "./builder.js";
import type { Scanner } from "./scanner.js";

const EXTENSION = /\.(node|ele|edge|poly)$/i;

/** The files of a mesh in Triangle's format, given any of them. The first two are needed. Other meshes have none. */
export function triangleFiles(path: string): string[] {
  const given = EXTENSION.exec(path)?.[0];
  if (!given) return [];
  return [".node", ".ele", ".edge", ".poly"].map((extension) => {
    if (extension === given.toLowerCase()) return path;
    return path.slice(0, -given.length) + (given === given.toUpperCase() ? extension.toUpperCase() : extension);
  });
}

/** Shewchuk's Triangle: files of numbered rows, each under a line of counts. */
export function readTriangle(paths: string[], open: (path: string) => Scanner | undefined): Mesh {
  const [nodes, cells, edges, poly] = paths.map(open);
  if (!nodes || !cells) {
    throw new InputError(
      `${paths[nodes ? 1 : 0]} is missing. A mesh in Triangle's format is a .node and an .ele file of one name, ` +
        "as `triangle -pq` writes them: supply both.",
    );
  }
  const builder = new MeshBuilder(nodes);
  const [count, dimension = 2, attributes = 0, hasMarkers = 0] = nodes.row("the counts of a .node file", 1);
  if (dimension !== 2 && dimension !== 3) nodes.unexpected("a dimension of 2", String(dimension));
  const markers = new Map<number, number>();
  readRows(nodes, count, "nodes", 1 + dimension, (row) => {
    builder.addNode(row[0], row[1], row[2], dimension === 3 ? row[3] : 0);
    if (hasMarkers) markers.set(row[0], row[1 + dimension + attributes]);
  });
  expectEnd(nodes);
  readCells(builder, cells, dimension);
  builder.refuseUnusable();

  // A .poly that lists vertices is Triangle's input, whose segments are not yet divided into the mesh's edges.
  const segments = poly?.row("the counts of a .poly file", 1)[0] === 0 ? poly : undefined;
  if (![edges, segments].some((file) => file && readEdges(builder, file))) labelByNodes(builder, markers);
  return builder.finish();
}

function readCells(builder: MeshBuilder, scanner: Scanner, dimension: number): void {
  builder.scanner = scanner;
  const [count, size = 3, attributes = 0] = scanner.row("the counts of an .ele file", 1);
  if (![3, 4, 6, 10].includes(size)) scanner.unexpected("3 or 6 nodes to a triangle", String(size));
  const shape = size % 3 === 0 ? "triangle" : dimension === 3 ? "volume" : "quadrilateral";
  readRows(scanner, count, "elements", 1 + size, (row) => {
    // Mid-side nodes face their corners, and the region is the last attribute.
    const nodes = size === 6 ? [1, 2, 3, 6, 4, 5].map((i) => row[i]) : row.slice(1, 1 + size);
    const region = attributes > 0 ? row[size + attributes] : NaN;
    builder.addCell(shape, nodes, Number.isSafeInteger(region) ? [region] : []);
  });
  expectEnd(scanner);
}

/** Returns whether the edges have markers. A marker of 0 is none. */
function readEdges(builder: MeshBuilder, scanner: Scanner): boolean {
  builder.scanner = scanner;
  const [count, hasMarkers] = scanner.row("the number of edges", 1);
  if (!hasMarkers) return false;
  readRows(scanner, count, "edges", 4, (row) => {
    if (row.at(-1)) builder.addCell("line", row.slice(1, 3), [row.at(-1)!]);
  });
  return true;
}

/**
 * Gives each outer edge the marker of its nodes. Where two segments meet, the shared node has the marker of only one,
 * so the edge takes that of the node inside its segment: where the outline is straighter, or else the later one made.
 */
function labelByNodes(builder: MeshBuilder, markers: Map<number, number>): void {
  const outline = markers.size > 0 ? builder.outline() : [];
  const pulls = new Map<number, number[]>();
  for (const [a, b] of outline.flatMap(([from, to]) => [
    [from, to],
    [to, from],
  ])) {
    const start = builder.position(a);
    const along = builder.position(b).map((value, axis) => value - start[axis]);
    pulls.set(
      a,
      along.map((value, axis) => value / Math.hypot(...along) + (pulls.get(a)?.[axis] ?? 0)),
    );
  }
  const bend = (node: number): number => Math.hypot(...pulls.get(node)!);
  for (const [from, to, middle] of outline) {
    const sharper = bend(from) - bend(to);
    const inner = Math.abs(sharper) < 0.01 ? Math.max(from, to) : sharper > 0 ? to : from;
    const marker = markers.get(middle) || markers.get(inner);
    if (marker) builder.addCell("line", [from, to], [marker]);
  }
}

function readRows(scanner: Scanner, count: number, what: string, least: number, read: (row: number[]) => void): void {
  for (let left = scanner.count(what, count); left > 0; left--) read(scanner.row(`one of the ${what}`, least));
}

function expectEnd(scanner: Scanner): void {
  if (!scanner.atEnd()) scanner.fail("the file has more rows than its first line counts. Correct the count.");
}

import type { Mesh } from "../../mesh/mesh.js";
import { MeshBuilder, UNSUPPORTED } from "./builder.js";
import type { Scanner } from "./scanner.js";

/** FreeFEM's .msh: three counts, then rows `x y label`, `i j k region` and `i j label`, numbered from 1. */
export function readFreeFem(scanner: Scanner): Mesh {
  const builder = new MeshBuilder(scanner);
  const [vertices, triangles, edges] = ["vertices", "triangles", "edges"].map((what) => scanner.count(what));
  const expectRow = (words: number, what: string): void => {
    if (scanner.wordsOnLine() === words) return;
    const start = scanner.position;
    const row = String.fromCharCode(...scanner.line().subarray(0, 40));
    if (!scanner.atEnd()) scanner.position = start;
    scanner.unexpected(what, row);
  };
  const node = (): number => scanner.integer("a vertex number");

  if (vertices > 0 && scanner.wordsOnLine() === 4) scanner.fail(UNSUPPORTED.volumes);
  for (let v = 1; v <= vertices; v++) {
    expectRow(3, "a vertex (x, y and a label)");
    builder.addNode(v, scanner.real("a coordinate"), scanner.real("a coordinate"));
    scanner.integer("a label");
  }
  for (let t = 0; t < triangles; t++) {
    const corners = scanner.wordsOnLine() === 5 ? 4 : 3;
    expectRow(corners + 1, "a triangle (three vertices and a region)");
    const nodes = Array.from({ length: corners }, node);
    builder.addCell(corners === 3 ? "triangle" : "quadrilateral", nodes, [scanner.integer("a region")]);
  }
  for (let e = 0; e < edges; e++) {
    expectRow(3, "an edge (two vertices and a label)");
    builder.addCell("line", [node(), node()], [scanner.integer("a label")]);
  }
  if (!scanner.atEnd()) scanner.fail("the file has more rows than its first line counts. Correct the counts.");
  return builder.finish();
}

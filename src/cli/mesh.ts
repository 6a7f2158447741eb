import { readMesh } from "../io/mesh/read-mesh.js";
import { describeMesh, type MeshDescription } from "../mesh/describe.js";
import type { GroupLabel } from "../mesh/mesh.js";
import { readIfPresent } from "../node/load-case.js";
import { readInput } from "../node/read.js";
import { count, figure, table } from "./format.js";
import { print, say } from "./terminal.js";

export function mesh(path: string, options: { json?: boolean }): void {
  const read = readMesh(readInput(path), path, (other) => readIfPresent(other));
  for (const { message } of read.warnings ?? []) say(`Warning: ${message}`);
  const description = describeMesh(read);
  if (options.json) process.stdout.write(JSON.stringify(description, null, 2) + "\n");
  else print(`${path}\n${[overview(description), boundaries(description), regions(description)].join("\n\n")}`);
}

function overview(mesh: MeshDescription): string {
  const { from, to } = mesh.bounds;
  return table([
    ["triangles", `${mesh.triangles}${mesh.order === 2 ? ", of second order" : ""}`],
    ["vertices", `${mesh.vertices}`],
    ["area", figure(mesh.area)],
    ["x", `${figure(from[0])} to ${figure(to[0])}`],
    ["y", `${figure(from[1])} to ${figure(to[1])}`],
    ["edge length", `${figure(mesh.shortestEdge)} to ${figure(mesh.longestEdge)}`],
    ["smallest angle", `${mesh.smallestAngle.toFixed(1)}°`],
  ]);
}

function boundaries({ boundaries, unlabelledEdges }: MeshDescription): string {
  const rows = boundaries.map(({ edges, interior, length, ...group }) => {
    const where = !interior ? "" : interior === edges ? "interior" : `${count(interior, "edge")} interior`;
    return [...label(group), `${edges}`, figure(length), where];
  });
  const lines = rows.length ? ["Boundaries", table([["number", "name", "edges", "length", ""], ...rows])] : [];
  if (unlabelledEdges) lines.push(`Outer edges in no group, which stay no-slip walls: ${unlabelledEdges}`);
  return lines.join("\n");
}

function regions({ regions }: MeshDescription): string {
  const rows = regions.map(({ triangles, area, ...group }) => [...label(group), `${triangles}`, figure(area)]);
  return rows.length ? `Regions\n${table([["number", "name", "triangles", "area"], ...rows])}` : "No regions";
}

function label({ number, name }: GroupLabel): string[] {
  return [`${number ?? "-"}`, name ?? "-"];
}

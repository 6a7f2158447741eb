import type { MeshBuilder } from "./builder.js";
import { checkPartitions, readGmshCell } from "./gmsh-cells.js";
import type { Fields } from "./gmsh-fields.js";
import type { Scanner } from "./scanner.js";

/** Readers for the sections of MSH 2.2. An element in two physical groups is listed twice, once for each. */
export function gmsh2Sections(scanner: Scanner, fields: Fields, builder: MeshBuilder): Map<string, () => void> {
  /** A section's count is text even in a binary file. */
  function readCount(what: string): number {
    const count = scanner.count(what);
    scanner.line();
    return count;
  }

  function readNodes(parametric: boolean): void {
    const coordinate = (): number => fields.real("a coordinate");
    for (let left = readCount("nodes"); left > 0; left--) {
      builder.addNode(fields.int("a node number"), coordinate(), coordinate(), coordinate());
      if (!parametric) continue;
      const dimension = fields.int("a dimension");
      fields.int("an entity");
      for (let i = 0; i < dimension % 3; i++) fields.skipReal("a parameter");
    }
  }

  const readNode = (): number => fields.int("a node number");
  const readTagCount = (): number => scanner.count("tags", fields.int("the number of tags"));

  const [held, mentioned] = [new Set<number>(), new Set<number>()];

  /** The tags are the physical group or 0, the entity, a count of partitions, its own, and those it is a ghost in. */
  function readElement(type: number, tagCount: number): void {
    const group = tagCount > 0 ? Math.abs(fields.int("a physical group")) : 0;
    for (let i = 1, partitions = 0; i < tagCount; i++) {
      const tag = fields.int("a tag");
      if (i === 2) partitions = tag;
      if (i > 2 && i <= 2 + partitions && tag !== 0) (tag > 0 ? held : mentioned).add(Math.abs(tag));
    }
    readGmshCell(builder, type, readNode, group ? [group] : []);
  }

  function readTextElements(): void {
    for (let left = readCount("elements"); left > 0; left--) {
      fields.int("an element number");
      readElement(fields.int("an element type"), readTagCount());
    }
  }

  function readBinaryElements(): void {
    for (let left = readCount("elements"); left > 0;) {
      const type = fields.int("an element type");
      const count = scanner.count("elements", fields.int("the number of elements"));
      const tagCount = readTagCount();
      for (let i = 0; i < count; i++, left--) {
        fields.int("an element number");
        readElement(type, tagCount);
      }
    }
  }

  return new Map([
    ["Nodes", () => readNodes(false)],
    ["ParametricNodes", () => readNodes(true)],
    [
      "Elements",
      () => {
        (scanner.binary ? readBinaryElements : readTextElements)();
        checkPartitions(builder, held, mentioned);
      },
    ],
  ]);
}

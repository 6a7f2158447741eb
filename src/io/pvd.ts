import { escapeXml } from "./xml.js";

/** One VTU file of a collection. Files with the same time are the parts of one picture. */
export interface DataSet {
  time: number;
  part: number;
  name: string;
  /** Relative to the PVD file. */
  file: string;
}

/** The lines of ParaView's index of a series of VTU files. */
export function* formatPvd(dataSets: Iterable<DataSet>): Generator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">\n  <Collection>\n';
  for (const { time, part, name, file } of dataSets) {
    yield `    <DataSet timestep="${time}" part="${part}" name="${escapeXml(name)}" file="${escapeXml(file)}"/>\n`;
  }
  yield "  </Collection>\n</VTKFile>\n";
}

/** The fluid's block and then the solids'. ParaView picks blocks by name, so no solid's may be the fluid's. */
export function blockNames(solidNames: readonly string[]): string[] {
  let standIn = "fluid";
  do standIn += " (solid)";
  while (solidNames.includes(standIn));
  return ["fluid", ...solidNames.map((name) => (name === "fluid" ? standIn : name))];
}

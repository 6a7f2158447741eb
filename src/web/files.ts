import { triangleFiles } from "../io/mesh/triangle.js";

/** The file that a case means by a path. A dropped file has no folder, so it answers to its name alone. */
export function findFile(files: Map<string, Uint8Array>, path: string): Uint8Array | undefined {
  return files.get(path) ?? files.get(path.normalize().slice(path.normalize().lastIndexOf("/") + 1));
}

/** A file's path, and the paths of any others that make one mesh with it. */
export function withCompanions(path: string): string[] {
  return [...new Set([path, ...triangleFiles(path)])];
}

/** Whether the text of a case names this file, in whatever folder, or the mesh that it is part of. */
export function isNamedIn(text: string, path: string): boolean {
  return withCompanions(path.normalize().split("/").at(-1)!).some((name) => text.normalize().includes(name));
}

import { InputError } from "../errors.js";
import { triangleFiles } from "../io/mesh/triangle.js";
import { decodeText, doubtEncoding, mindingEncoding } from "../io/text.js";
import { plainSpaces } from "../spaces.js";
import { checkForm } from "./check.js";
import { type FileReference, fileReferences } from "./files.js";
import { at, type Origin, reporting } from "./origin.js";
import { applyOverrides } from "./overrides.js";
import { type Case, caseSchema, type CheckedCase } from "./schema.js";
import { quote } from "./spelling.js";
import { isMapping, MOST_CHARACTERS, readYaml } from "./yaml.js";

export interface ParseOptions {
  /** What to call the case in messages. */
  source?: string;
  /** Changes such as `control.alpha=1e-8`, as for `--set`. */
  overrides?: readonly string[];
  /**
   * The content of a file that the case names, if there is one. The path has / between its folders.
   * @param how Is given if the case can do without it, as a mesh of Triangle's can without its .edge.
   */
  files?: (path: string, how?: { optional: true }) => Uint8Array | undefined;
}

/**
 * Reads a case from YAML or JSON, and checks its form. It opens nothing itself.
 * @returns Plain data, in which each file that the case names is `{ file, bytes }`.
 * @throws InputError, with the line, the key and the remedy.
 */
export function parseCase(text: string | Uint8Array, options: ParseOptions = {}): Case {
  const { source = "case", overrides = [], files } = options;
  if (text.length > 4 * MOST_CHARACTERS) {
    throw new InputError(`${source}: a case may have ${MOST_CHARACTERS} characters at most. Is this the case file?`);
  }
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
  const decoded = decodeText(bytes, source);
  let doubts = doubtEncoding(bytes, source, decoded.replace(/(^|\s)#.*/g, ""));
  return mindingEncoding(
    () => doubts,
    () => {
      const { value, places } = readYaml(decoded, (line) => `${source}, line ${line}`);
      doubts = doubtEncoding(bytes, source, JSON.stringify(value));
      const origin: Origin = { source, places, ...(doubts.length > 0 && { doubts }) };
      if (isMapping(value)) applyOverrides(value, overrides, origin);
      return reporting(origin, () => {
        const checked = checkForm(caseSchema, value);
        loadFiles(checked, files);
        return { ...checked, origin };
      });
    },
  );
}

/** Gives each file that a case names its content, and a mesh in several files the others. */
function loadFiles(input: CheckedCase, files: ParseOptions["files"]): void {
  const loaded = new Map<string, Uint8Array>();
  const load = (file: string, how?: { optional: true }): FileReference => {
    const path = file.replaceAll("\\", "/");
    const bytes = loaded.get(path) ?? files?.(path, how) ?? refuseMissing(path);
    loaded.set(path, bytes);
    return { file, bytes };
  };
  // A caller's `files` may tell of a missing one by throwing.
  const tryLoading = (file: string): FileReference | undefined => {
    try {
      return load(file, { optional: true });
    } catch {
      return undefined;
    }
  };
  for (const [key, reference] of fileReferences(input)) {
    // A path copied from a web page has odd spaces that the file's name lacks.
    const plain = plainSpaces(reference.file);
    const found = plain === reference.file ? undefined : (tryLoading(reference.file) ?? tryLoading(plain));
    Object.assign(reference, found ?? at(key, () => load(reference.file)));
    const companions = (key.endsWith(".mesh") ? triangleFiles(reference.file) : []).flatMap((file, i) => {
      if (file === reference.file) return [];
      return i < 2 ? at(key, () => load(file)) : (tryLoading(file) ?? []);
    });
    if (companions.length > 0) reference.companions = companions;
  }
}

export function refuseMissing(path: string, remedy = "Supply it, or correct its name."): never {
  const escaped = /\p{Cc}/u.test(path) ? "Between double quotes \\ starts an escape, so write / instead." : undefined;
  throw new InputError(`cannot find the file ${quote(path)}. ${escaped ?? remedy}`);
}

import { type Alias, isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, type YAMLMap } from "yaml";
import { InputError } from "../errors.js";
import { keyOf, type Origin, type Path } from "./origin.js";
import { quote } from "./spelling.js";
import { withPlainSeparators } from "./yaml-spaces.js";
import { applyTag } from "./yaml-tags.js";

/** The limit on a case's size holds as it is typed, and again with its aliases written out. */
export const MOST_CHARACTERS = 200_000;
const MOST_DEPTH = 32;

const QUOTE_IT =
  "Check the indentation and the brackets, and put quotes round an expression that has a colon or a comma.";
const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_DQ_ESCAPE: "In a path, write / for \\.",
  TAG_RESOLVE_FAILED: "Put quotes round an expression that starts with !.",
  MULTIPLE_DOCS: "Keep one case in a file.",
  MISSING_CHAR: "Close each quote and bracket, and put a colon and a space after each key.",
  RESOURCE_EXHAUSTION: `A case may be nested ${MOST_DEPTH} deep at most.`,
};

/**
 * Reads YAML or JSON into plain data that shares no objects, with the line of each key.
 * @param name Gives the start of a message about a line.
 */
export function readYaml(text: string, name: (line: number) => string): { value: unknown; places: Origin["places"] } {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => Math.max(1, lineCounter.linePos(offset).line);
  const fail = (offset: number, message: string): never => {
    throw new InputError(`${name(lineAt(offset))}: ${message}`);
  };
  if (text.length > MOST_CHARACTERS) fail(0, `a case may have ${MOST_CHARACTERS} characters at most.`);

  const plain = withPlainSeparators(text);
  // The library's check of keys takes quadratic time.
  const options = { lineCounter, schema: "core", resolveKnownTags: false, uniqueKeys: false, prettyErrors: false };
  const { contents, errors, warnings } = parseDocument(plain, options);
  const unknownTags = warnings.filter(
    ({ code, pos }) => code === "TAG_RESOLVE_FAILED" && !/^!(!|<tag:yaml.org,2002:)/.test(plain.slice(...pos)),
  );
  const [problem] = [...errors, ...unknownTags];
  if (problem) {
    const cause = problem.message.split(/[;\n]/)[0].slice(0, 120);
    const code = cause.startsWith("Tags") ? "TAG_RESOLVE_FAILED" : problem.code;
    if (plain.startsWith("//", problem.pos[0])) fail(problem.pos[0], "a comment starts with #, not with //.");
    fail(problem.pos[0], `this is not valid YAML or JSON (${cause}). ${REMEDIES[code] ?? QUOTE_IT}`);
  }

  const places: Origin["places"] = {};
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  const seen = new Set<Node>();
  let size = 0;

  function convert(node: Node | null, path: Path, depth: number): unknown {
    if (!node) return null;
    const [offset] = node.range!;
    size += isScalar(node) ? Math.max(1, node.source!.length) : 1;
    if (size > MOST_CHARACTERS) {
      fail(offset, `with its aliases written out, the case has more than ${MOST_CHARACTERS} characters, the limit.`);
    }
    if (depth > MOST_DEPTH) fail(offset, `this is nested more than ${MOST_DEPTH} deep, or an alias refers to itself.`);
    if (node.anchor && !seen.has(node)) anchors.set(node.anchor, node);
    if (node.anchor) seen.add(node);

    if (isAlias(node)) {
      if (!targets.has(node)) targets.set(node, anchors.get(node.source));
      const target =
        targets.get(node) ?? fail(offset, `no anchor ${quote(`&${node.source}`)} stands above this alias.`);
      return convert(target, path, depth + 1);
    }
    if (isScalar(node) && node.tag === "!") fail(offset, `YAML drops this !. ${REMEDIES.TAG_RESOLVE_FAILED}`);
    let { value } = node as { value?: unknown };
    if (isSeq<Node>(node)) value = node.items.map((item, i) => convertEntry(item, item, [...path, i], depth));
    if (isMap<Node, Node>(node)) value = convertMap(node, path, depth);
    return applyTag(node, value, (message) => fail(offset, message));
  }

  function convertEntry(start: Node, value: Node | null, path: Path, depth: number): unknown {
    const key = keyOf(path);
    if (key.length < 200) places[key] ??= lineAt(start.range![0]);
    return convert(value, path, depth + 1);
  }

  function convertMap(map: YAMLMap<Node, Node>, path: Path, depth: number): object {
    const entries = new Map<string, unknown>();
    let merged: [string, unknown][] = [];
    for (const { key, value } of map.items) {
      const [offset] = (key ?? map).range!;
      if (!isScalar(key)) return fail(offset, `expected a key here. ${QUOTE_IT}`);
      const word = String(convert(key, path, depth));
      if (!value) {
        const remedy =
          "Write numbers with a decimal point, put a space after a colon, and quote text that has a comma.";
        fail(offset, `${quote(key.source!)} stands alone, with no value. ${remedy}`);
      }
      if (entries.has(word)) fail(offset, `the key ${quote(word)} is given twice. Remove one.`);
      if (word !== "<<") {
        entries.set(word, convertEntry(key, value, [...path, word.slice(0, 200)], depth));
        continue;
      }
      const others = [convert(value, path, depth + 1)].flat().reverse();
      if (!others.every(isMapping)) return fail(offset, "<< merges mappings, such as <<: *rubber.");
      merged = merged.concat(others.flatMap(Object.entries));
    }
    return Object.fromEntries([...merged, ...entries]);
  }

  return { value: convert(contents, [], 0), places };
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

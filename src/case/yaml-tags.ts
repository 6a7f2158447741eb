import { isMap, isScalar, isSeq, type Node } from "yaml";
import { quote } from "./spelling.js";

const STANDARD = "tag:yaml.org,2002:";
const NUMBER = /^[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(e[-+]?\d+)?$|^0x[\da-f]+$/i;

/** A node's value, read as its standard tag says: `!!float 2`. Python's libraries write some tags of their own. */
export function applyTag(node: Node, value: unknown, fail: (message: string) => never): unknown {
  if (!node.tag?.startsWith(STANDARD)) return value;
  const tag = node.tag.slice(STANDARD.length);
  const kind = tag.replace(/^python\//, "");
  if (isScalar(node)) {
    const text = node.source!.trim();
    if (/^(str|unicode|merge)$/.test(kind)) return value;
    if (/^(null|none)$/.test(kind)) return null;
    if (kind === "bool" && /^(true|false|yes|no|on|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
    const number = typeof value === "number" ? value : NUMBER.test(text) ? Number(text.replaceAll("_", "")) : undefined;
    if (number !== undefined && (kind === "float" || (/^(int|long)$/.test(kind) && Number.isInteger(number))))
      return number;
  }
  if (isMap(node) ? /^(map|dict)$/.test(kind) : isSeq(node) && /^(seq|list|tuple)$/.test(kind)) return value;
  if (kind === "omap" && isSeq(node) && node.items.every(isMap)) {
    return Object.fromEntries((value as object[]).flatMap(Object.entries));
  }
  return fail(
    `the tag ${quote(`!!${tag}`)} does not fit this value, or is none that a case can use. Remove it. ` +
      "From Python, write plain numbers and lists with yaml.safe_dump. Put quotes round an expression that starts with !.",
  );
}

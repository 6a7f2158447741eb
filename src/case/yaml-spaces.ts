import { parseDocument, visit } from "yaml";
import { plainSpaces } from "../spaces.js";

/**
 * YAML with plain spaces between its parts, where text copied from a web page has no-break and zero-width ones.
 * Those within a value of one line stay, since a name or a path may really have them.
 */
export function withPlainSeparators(text: string): string {
  const plain = plainSpaces(text);
  if (plain === text) return text;
  const origins = Array.from({ length: text.length }, (_, i) => i).filter((i) => plainSpaces(text[i]) !== "");
  let [result, done] = ["", 0];
  visit(parseDocument(plain, { uniqueKeys: false, prettyErrors: false }), {
    Scalar(role, { value, range }) {
      const [from, to] = range!;
      // A single word may be one of the format's own, such as `open`.
      const isText = role !== "key" && typeof value === "string" && !/^\w*$/.test(value);
      if (!isText || from < done || plain.slice(from, to).includes("\n")) return;
      result += plain.slice(done, from) + text.slice(origins[from], origins[to - 1] + 1);
      done = to;
    },
  });
  return result + plain.slice(done);
}

import { type Document, isScalar, parseDocument } from "yaml";
import { withPlainSeparators } from "../../case/yaml-spaces.js";

/** Values by key, such as `control.alpha` or `solids.0.mesh`. Null removes a key. */
export type Edits = Record<string, number | string | null>;

/** The text of a case with some values changed and its comments kept. Text that cannot take them comes back as it is. */
export function editCase(text: string, edits: Edits): string {
  const document = parse(text);
  try {
    for (const [key, value] of Object.entries(edits)) {
      const path = key.split(".");
      const old = document.getIn(path, true);
      if (value === null) document.deleteIn(path);
      else if (!isScalar(old)) document.setIn(path, value);
      else if (old.value !== value) Object.assign(old, { value, type: undefined, minFractionDigits: undefined });
    }
    if (text.trimStart().startsWith("{") && !document.errors.length) return `${JSON.stringify(document, null, 2)}\n`;
    return document.toString({ lineWidth: 0, flowCollectionPadding: false });
  } catch {
    return text;
  }
}

/** What the text of a case has under a key, if it can be read. */
export function readKey(text: string, key: string): unknown {
  return parse(text).getIn(key.split("."));
}

/** Like parseCase, this takes any kind of space for a separator, and skips a check of keys that takes quadratic time. */
function parse(text: string): Document {
  return parseDocument(withPlainSeparators(text), { uniqueKeys: false });
}

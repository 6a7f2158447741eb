/** Text for a quoted XML attribute. Characters that XML cannot hold at all become U+FFFD. */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[<>&"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface XmlTag {
  /** Without its slash, if it closes an element. */
  name: string;
  closes: boolean;
  attributes: Map<string, string>;
  /** Where the tag starts, and where what follows it does. */
  start: number;
  end: number;
}

/** The tags of a document in order, without its comments. It is read only as far as is asked, since raw data may follow. */
export function* xmlTags(text: string): Generator<XmlTag> {
  const opening = /<(\/?)([\w:.-]+)/y;
  const attribute = /\s+([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
  for (let start = text.indexOf("<"), end: number; start >= 0; start = text.indexOf("<", end)) {
    opening.lastIndex = start;
    const tag = opening.exec(text);
    const attributes = new Map<string, string>();
    end = tag ? opening.lastIndex : start;
    attribute.lastIndex = end;
    for (let found; tag && (found = attribute.exec(text)); end = attribute.lastIndex) {
      attributes.set(found[1], found[2] ?? found[3]);
    }
    end = text.indexOf(text.startsWith("<!--", start) ? "-->" : ">", end) + 1;
    if (end === 0) return;
    if (tag) yield { name: tag[2], closes: tag[1] === "/", attributes, start, end };
  }
}

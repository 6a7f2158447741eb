import { bytesAsText } from "../text.js";
import type { MeshBuilder } from "./builder.js";

const [STAR, COMMA] = [42, 44];

/** A keyword line of an Abaqus deck. */
export interface Keyword {
  /** In capitals, without spaces: `ENDPART`. */
  name: string;
  /** By names in capitals. One that takes no value has "". */
  options: Map<string, string>;
  position: number;
}

/** Reads the lines of an Abaqus deck: `*KEYWORD, OPTION=value`, data between commas, and comments after `**`. */
export class Deck {
  /** Where the last line read starts. */
  position = 0;

  constructor(private readonly builder: MeshBuilder) {}

  /** The next keyword, past any data that is left. */
  keyword(): Keyword | undefined {
    const { scanner } = this.builder;
    while (this.hasData()) scanner.line();
    if (scanner.atEnd()) return undefined;
    const { position } = scanner;
    const fields = this.fields();
    while (fields.at(-1) === "" && this.hasData() && /^[a-z ]+(=|$)/i.test(this.peek())) fields.push(...this.fields());
    const word = (text: string): string => text.replace(/\s/g, "").toUpperCase();
    const options = fields.slice(1).map((field): [string, string] => {
      const [name, ...value] = field.split("=");
      return [word(name), value.join("=")];
    });
    return { name: word(fields[0].slice(1)), options: new Map(options), position };
  }

  /** The fields of each data line under the present keyword. */
  *rows(): Generator<string[]> {
    while (this.hasData()) {
      const fields = this.fields();
      while (fields.at(-1) === "") fields.pop();
      if (fields.length > 0) yield fields;
    }
  }

  /** A field as a name. Its letters are decoded only now, so that titles and materials raise no doubts. */
  name(field: string): string {
    const text = this.builder.decodeName(Uint8Array.from(field, (byte) => byte.charCodeAt(0)));
    return text.trim().replaceAll('"', "");
  }

  /** An empty field is 0. */
  number(field: string | undefined, what: string): number {
    const value = Number((field ?? "").replace(/d/i, "e"));
    return Number.isFinite(value)
      ? value
      : this.fail(
          `expected ${what}, but found "${field!.slice(0, 40).replace(/[^ -~]/g, "?")}". Separate the numbers with commas.`,
        );
  }

  fail(message: string, position = this.position): never {
    return this.builder.scanner.fail(message, position);
  }

  private hasData(): boolean {
    const { scanner } = this.builder;
    while (!scanner.atEnd() && scanner.bytes[scanner.position] === STAR) {
      if (scanner.bytes[scanner.position + 1] !== STAR) return false;
      scanner.line();
    }
    return !scanner.atEnd();
  }

  private peek(): string {
    const { scanner } = this.builder;
    const { position } = scanner;
    const line = bytesAsText(scanner.line());
    scanner.position = position;
    return line;
  }

  /** One character for each byte. A comma between quotes does not separate. */
  private fields(): string[] {
    const { scanner } = this.builder;
    this.position = scanner.position;
    const line = bytesAsText(scanner.line());
    const fields: string[] = [];
    for (let i = 0, start = 0, quoted = false; i <= line.length; i++) {
      if (line[i] === '"') quoted = !quoted;
      if (i < line.length && (quoted || line.charCodeAt(i) !== COMMA)) continue;
      let end = i;
      while (line.charCodeAt(start) <= 32) start++;
      while (end > start && line.charCodeAt(end - 1) <= 32) end--;
      fields.push(line.slice(start, end));
      start = i + 1;
    }
    return fields;
  }
}

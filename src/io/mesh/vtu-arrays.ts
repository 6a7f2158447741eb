import { unzlibSync } from "fflate";
import type { XmlTag } from "../xml.js";
import type { Scanner } from "./scanner.js";

/** The most bytes that an array may unpack to. */
const MOST_BYTES = 500_000_000;

/** Decodes the DataArrays of a VTK XML file: text, base64 or appended raw bytes, with or without zlib. */
export class VtuArrays {
  private readonly little: boolean;
  private readonly headerType: string;
  private readonly compressor: string;

  /** @param text The file, with one character for each byte. */
  constructor(
    private readonly scanner: Scanner,
    private readonly text: string,
    { attributes }: XmlTag,
    private readonly appended?: XmlTag,
  ) {
    this.little = attributes.get("byte_order") !== "BigEndian";
    this.headerType = attributes.get("header_type") ?? "UInt32";
    this.compressor = attributes.get("compressor") ?? "";
  }

  /** @param spans Where the text between the array's tags lies, leaving out that of tags within it. */
  read(tag: XmlTag, spans: [from: number, to: number][]): Float64Array {
    const { scanner, text, appended } = this;
    const format = tag.attributes.get("format") ?? "ascii";
    const inline = spans.map((span) => text.slice(...span)).join(" ");
    scanner.position = tag.start;
    if (format === "ascii") return Float64Array.from(inline.match(/\S+/g) ?? [], Number);
    let take = this.base64(inline, 0);
    if (format === "appended") {
      if (!appended) return scanner.truncated("<AppendedData>");
      const start = text.indexOf("_", appended.end) + 1 + Number(tag.attributes.get("offset"));
      take = appended.attributes.get("encoding") === "raw" ? this.raw(start) : this.base64(text, start);
    }
    return this.numbers(this.unpack(take), tag.attributes.get("type") ?? "");
  }

  missing(name: string, piece: XmlTag): never {
    return this.scanner.fail(`this piece has no array of ${name}. Export the mesh again.`, piece.start);
  }

  damaged(): never {
    return this.scanner.fail("this array is damaged or truncated. Export the mesh again.");
  }

  /** Data follows its length or, if compressed, its count of blocks, their two sizes and each one's packed size. */
  private unpack(take: (length: number) => Uint8Array): Uint8Array {
    const header = (count: number): Float64Array =>
      this.numbers(take(count * this.sizeOf(this.headerType)), this.headerType);
    if (!this.compressor) return take(header(1)[0]);
    if (this.compressor !== "vtkZLibDataCompressor") {
      this.scanner.fail("only zlib compression can be read. Save the VTU file with ZLib, or with no compressor.");
    }
    const [blocks, size, lastSize] = header(3);
    const packedSizes = header(blocks);
    const total = blocks && (blocks - 1) * size + (lastSize || size);
    if (!(total >= 0 && total <= MOST_BYTES)) this.damaged();
    const packed = Array.from(packedSizes, (length) => take(length));
    const bytes = new Uint8Array(total);
    packed.forEach((block, i) => {
      const out = bytes.subarray(i * size, (i + 1) * size);
      try {
        if (unzlibSync(block, { out }).length === out.length && hasChecksum(block, out)) return;
      } catch {
        // Refused below.
      }
      this.damaged();
    });
    return bytes;
  }

  private raw(start: number): (length: number) => Uint8Array {
    const { bytes } = this.scanner;
    return (length) =>
      length >= 0 && start + length <= bytes.length ? bytes.subarray(start, (start += length)) : this.damaged();
  }

  /** Some writers encode a header and its data apart, so padding may stand in the middle. */
  private base64(text: string, at: number): (length: number) => Uint8Array {
    let [bits, held] = [0, 0];
    return (length) => {
      if (!(length >= 0 && length <= text.length - at)) this.damaged();
      const bytes = new Uint8Array(length);
      for (let i = 0; i < length;) {
        const code = text.charCodeAt(at++);
        if (code === EQUALS) held = 0;
        if (code === EQUALS || code <= 32) continue;
        if (!(DIGITS[code] >= 0)) this.damaged();
        bits = (bits << 6) | DIGITS[code];
        held += 6;
        if (held >= 8) bytes[i++] = bits >> (held -= 8);
      }
      return bytes;
    };
  }

  private sizeOf(type: string): number {
    return Number(/^(?:U?Int|Float(?=32|64))(8|16|32|64)$/.exec(type)?.[1] ?? this.damaged()) / 8;
  }

  private numbers(bytes: Uint8Array, type: string): Float64Array {
    const size = this.sizeOf(type);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const get = `get${/Int64/.test(type) ? "Big" : ""}${type.replace("UI", "Ui")}` as "getFloat64";
    return new Float64Array(Math.floor(bytes.length / size)).map((_, i) => Number(view[get](i * size, this.little)));
  }
}

const EQUALS = 61;
const DIGITS = Int8Array.from({ length: 128 }, (_, code) =>
  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".indexOf(String.fromCharCode(code)),
);

/** A zlib stream ends in the Adler-32 sum of its data, which fflate does not check. */
function hasChecksum(block: Uint8Array, data: Uint8Array): boolean {
  let [low, high] = [1, 0];
  for (const byte of data) high = (high + (low = (low + byte) % 65521)) % 65521;
  return new DataView(block.buffer, block.byteOffset).getUint32(block.length - 4) === high * 65536 + low;
}

import { type Doubt, InputError } from "../errors.js";

/** What Windows-1252 has at 0x80 to 0x9f. Some versions of Node decode that code page as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** A character of UTF-8, in text that has one character for each byte. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]|(\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/g;
/** Sequences that Western text does not form by chance, as it does that of `é »`: Latin, Greek, Cyrillic, a mark. */
const SURE_SEQUENCE =
  /[\xc2-\xc5\xcc\xce-\xd1][\x80-\xbf]|\xe2[\x80-\xbf]{2}|([\xe0-\xef][\x80-\xbf]{2}){2}|^\xef\xbb\xbf/;

const ACCENTED = "[À-ÖØ-öø-ÿŠšŒœŽžŸ]";
/** What other encodings look like when they are read as Windows-1252, and Western text does not. */
const GARBLED = new RegExp(
  [
    "[\x81\x8d\x8f\x90\x9dƒ†‡ˆ‹›˜¢¤¥¦¨¬¯¶¸¹]",
    `${ACCENTED}{4}|(?<!\\p{L})${ACCENTED}{2,}(?!\\p{L})|[à-ÿšœž][À-ÞŠŒŽŸ]`,
    `${ACCENTED}[°µ²³×÷±§·£©®½¼¾ªº¿¡™‰•€´]|[°µ²³×÷±§·£©®½¼¾ªº™‰•€]${ACCENTED}`,
    "[^\\0-\x7f\xa0\\p{L}]{3}|[¡-¿]{2}(?<![µ°·][²³])|[‰•™³½¼¾][a-zA-Z]|[a-z][¿±]\\p{L}",
    "[‘‚](?![^\n]{0,200}[’‘])(?<![‘‚].{1,200})|“(?![^\n]{0,200}”)(?<!„.{1,200})|(?<!“.{1,200})”",
  ].join("|"),
  "u",
);

/**
 * The text of a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are neither
 * are read as Windows-1252. Every line of the result ends in "\n" alone.
 */
export function decodeText(bytes: Uint8Array, source: string): string {
  const text = decodeUnicode(bytes) ?? decodeMixed(bytes).text;
  if (text.includes("\0")) throw new InputError(`${source}: this is not a text file. Save it as plain text in UTF-8.`);
  return text.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n");
}

/** Tells UTF-16 by its byte-order mark, or by the zero bytes of two opening Latin letters. */
export function detectUtf16([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

/**
 * A doubt if a file seems to be in Shift-JIS, Windows-1251, GBK or the like, which `decodeText` garbles.
 * @param used The decoded text that matters, which leaves out comments. If that is all ASCII, no harm is done.
 */
export function doubtEncoding(bytes: Uint8Array, source: string, used: string): Doubt[] {
  const word = /[\w]{0,20}[^\0-\x7f][^\s",;]{0,20}/.exec(used)?.[0];
  if (!word || decodeUnicode(bytes) !== undefined || !GARBLED.test(decodeMixed(bytes).guessed)) return [];
  const message =
    `${source} is not in UTF-8, and ${JSON.stringify(word.replace(/\p{Cc}/gu, "?"))} in it may be misread. ` +
    "Save the file as UTF-8.";
  return [{ kind: "encoding", message }];
}

/** Runs an action. If it meets a mistake, any misread text among the doubts is named as a possible cause. */
export function mindingEncoding<Result>(doubts: () => readonly Doubt[], action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const doubt = error instanceof InputError && doubts().find(({ kind }) => kind === "encoding");
    throw doubt ? new InputError(`${error.message} Note that ${doubt.message}`, error.key) : error;
  }
}

/** One character for each byte. */
export function bytesAsText(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length; i += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + 8192));
  return text;
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = detectUtf16(bytes);
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: !utf16 }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Windows-1252, or UTF-8 with stray bytes of it. `guessed` is the text without the UTF-8, if more than a byte is. */
function decodeMixed(bytes: Uint8Array): { text: string; guessed: string } {
  const raw = bytesAsText(bytes);
  const western = (text: string): string =>
    text.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
  const rest = raw.replace(SEQUENCE, "\uFFFC");
  const strays = rest.replace(/[^\x80-\xff]+/g, "").length;
  if (!SURE_SEQUENCE.test(raw) && raw.match(SEQUENCE)?.[strays - 1] === undefined) {
    return { text: western(raw), guessed: western(raw) };
  }
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const text = raw.replace(new RegExp(`${SEQUENCE.source}|[\x80-\x9f]`, "g"), (found) =>
    found.length === 1 ? western(found) : decoder.decode(Uint8Array.from(found, (byte) => byte.charCodeAt(0))),
  );
  // Two-byte encodings form some sequences by chance, with strays right beside them.
  return {
    text,
    guessed: strays > 1 ? western(rest.replace(/\uFFFC(?=[\x80-\xff])|(?<=[\x80-\xff])\uFFFC/g, "\x81")) : "",
  };
}

import { InputError } from "../../errors.js";
import { sha256 } from "../job.js";

/** One run of a sweep. */
export interface Combination {
  /** A value for each varied key, as typed. */
  values: string[];
  /** The same as KEY=VALUE. */
  overrides: string[];
  /** Depends on the overrides alone, so a run keeps its folder when values are added to the sweep. */
  folder: string;
}

const mostRuns = 10_000;

/** Every combination of lists like `control.alpha=1e-6,1e-7`. The last key changes fastest. */
export function combine(lists: string[]): { keys: string[]; combinations: Combination[] } {
  const axes = lists.map(parseList);
  const keys = axes.map(({ key }) => key);
  const twice = repeated(keys);
  if (twice) throw new InputError(`--vary names ${twice} twice. Give all its values in one list.`);
  const size = axes.reduce((product, { values }) => product * values.length, 1);
  if (size > mostRuns) throw new InputError(`This sweep has ${size} runs, and the limit is ${mostRuns}. Split it up.`);

  const tuples = axes.reduce<string[][]>(
    (tuples, { values }) => tuples.flatMap((tuple) => values.map((value) => [...tuple, value])),
    [[]],
  );
  const combinations = tuples.map((values) => {
    const overrides = values.map((value, i) => `${keys[i]}=${value}`);
    return { values, overrides, folder: folderName(overrides) };
  });
  return { keys, combinations };
}

function parseList(list: string): { key: string; values: string[] } {
  const refuse = (problem: string): never => {
    throw new InputError(`--vary ${list}: ${problem}. Write it like --vary "control.alpha=1e-6,1e-7".`);
  };
  const [, key, text] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(list) ?? refuse('a key and "=" must come first');
  const values = splitAtCommas(text) ?? refuse("a bracket or a quote is not matched");
  if (values.includes("")) refuse("a value is empty");
  if (values.length === 1 && lostItsCommas(values[0])) {
    refuse("this looks like a list without its commas, which PowerShell turns into spaces unless they are in quotes");
  }
  const twice = repeated(values);
  return twice ? refuse(`${twice} is given twice`) : { key, values };
}

/** Commas inside brackets or a quoted text belong to their value, as in `[0, 1]` or `min(t, 1)`. */
function splitAtCommas(text: string): string[] | undefined {
  const values = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/(?<![\p{L}\d])(?:"(?:[^"\\]|\\.)*"|'[^']*')|./gsu)) {
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (depth < 0 || token === '"') return undefined;
    if (token === "," && depth === 0) values.push("");
    else values[values.length - 1] += token;
  }
  return depth === 0 ? values.map((value) => value.trim()) : undefined;
}

/** Such as `1 2`, which is no expression, or `1 -2`, which would pass for a subtraction. Not `1 - 2`. */
function lostItsCommas(value: string): boolean {
  if (/^["'[{]/.test(value)) return false;
  const words = value.split(/\s+/);
  const isOperand = (word: string): boolean => /^[+-]?[\p{L}\d.(].*(?<=[\p{L}\d.)])$/u.test(word);
  return words.length > 1 && words.every(isOperand) && words.slice(1).some((word) => /^[+-]|^[\d.e+-]+$/i.test(word));
}

function repeated(items: string[]): string | undefined {
  const seen = new Set<string>();
  return items.find((item) => seen.size === seen.add(item).size);
}

/** Readable where it can be, and safe and distinct on every file system, those that ignore letter case included. */
function folderName(overrides: string[]): string {
  const name = overrides.join("_");
  const plain = overrides.every((override) => /^[a-z][a-zA-Z\d.]*=[a-z\d.+-]*[a-z\d]$/.test(override));
  if (plain && name.length <= 100) return name;
  const readable = name.replace(/[^\w.=+-]+/g, "_").replace(/^[^a-z]+/i, "");
  return `${readable.slice(0, 90)}_${sha256(JSON.stringify(overrides)).slice(0, 10)}`;
}

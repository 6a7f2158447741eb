import { type Doubt, InputError, NumericalError } from "../errors.js";

/** Where a case was typed, so that a mistake found later can be traced to it. */
export interface Origin {
  source: string;
  /** For keys such as `solids[0].mesh`: the line, or the override that set it. */
  places: Record<string, number | string>;
  /** What was doubtful in its text. */
  doubts?: Doubt[];
}

export type Path = readonly PropertyKey[];

export function keyOf(path: Path): string {
  return path.map((part, i) => (typeof part === "number" ? `[${part}]` : `${i ? "." : ""}${String(part)}`)).join("");
}

/** An expression gave a value that cannot be used. That stops a run; met at set-up, it is a mistake in the case. */
export class ValueError extends NumericalError {
  constructor(
    readonly key: string,
    readonly fault: string,
  ) {
    super(`${key}: ${fault}`);
  }
}

/** Runs an action, and lays its mistakes at a key. Any key that they name is taken to be under that one. */
export function at<Result>(key: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, error.key ? `${key}.${error.key}` : key) : error;
  }
}

/** Runs an action, and reports any mistake as `locate` does. */
export function reporting<Result>(origin: Origin | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw locate(error, origin);
  }
}

/** Puts the file, the line and the key before a mistake's message. Other errors are returned as they are. */
export function locate(error: unknown, origin?: Origin): unknown {
  if (error instanceof ValueError) return locate(new InputError(error.fault, error.key), origin);
  if (!(error instanceof InputError)) return error;
  const { message, key } = error;
  const place = origin?.places && key ? placeOf(key, origin) : undefined;
  const where = [origin?.source, typeof place === "number" ? `line ${place}` : place].filter(Boolean).join(", ");
  return new InputError([where, key, message].filter(Boolean).join(": "), key);
}

/** The place of a key or, if it is missing from the file, of the nearest that would hold it. */
function placeOf(key: string, { places }: Origin): number | string | undefined {
  for (let end = key.length; end > 0; end--) {
    const holder = key.slice(0, end);
    if (".[".includes(key.charAt(end)) && Object.hasOwn(places, holder)) return places[holder];
  }
  return undefined;
}

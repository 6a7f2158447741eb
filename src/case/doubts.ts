import { type Doubt, InputError } from "../errors.js";
import { locate, type Origin } from "./origin.js";

/** The doubts that are met while a case is resolved, each told with its file, line and key. */
export class Doubts {
  readonly list: Doubt[];

  constructor(private readonly origin?: Origin) {
    this.list = [...(origin?.doubts ?? [])];
  }

  add(doubt: Doubt | undefined, key: string): void {
    if (!doubt) return;
    const { kind, message } = doubt;
    this.list.push({ kind, message: (locate(new InputError(message, key), this.origin) as InputError).message });
  }
}

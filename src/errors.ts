/** A mistake in a case, a mesh, a checkpoint or an argument. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";

  /** @param key The case key at fault, such as `solids[0].mesh`, where there is one. */
  constructor(
    message: string,
    readonly key?: string,
  ) {
    super(message);
  }
}

/** A step that cannot be completed. The message gives the time, the place and what to try. */
export class NumericalError extends Error {
  override readonly name = "NumericalError";
}

/** Something in the input that can be used, but may not be what was meant. */
export interface Doubt {
  kind: "encoding" | "group-number" | "mesh-part" | "mesh-seam" | "table-jump";
  /** The place, the cause and the remedy. */
  message: string;
}

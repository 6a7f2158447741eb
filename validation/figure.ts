/** A measured figure, beside what it is held against. */
export interface Figure {
  name: string;
  measured: string;
  expected: string;
  /** Absent for a figure that is only reported. */
  met?: boolean;
  /** What the source says, where that is not the target itself. */
  source?: string;
}

export interface Findings {
  figures: Figure[];
  /** The meshes, step and run time. */
  setup: string;
  /** SVG pictures by file name. */
  plots?: Record<string, string>;
  /** What could not be checked, and why. */
  skipped?: string;
}

export type Study = () => Promise<Findings>;

export function show(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return value !== 0 && Math.abs(value) < 1e-3 ? rounded.toExponential() : String(rounded);
}

export function within(name: string, value: number, target: number, percent: number, source?: string): Figure {
  const off = 100 * (value / target - 1);
  const measured = `${show(value, 5)} (${off < 0 ? "−" : "+"}${Math.abs(off).toFixed(2)} %)`;
  return { name, measured, expected: `${show(target, 5)} ± ${percent} %`, met: Math.abs(off) <= percent, source };
}

export function below(name: string, value: number, limit: number, source?: string): Figure {
  return { name, measured: show(value, 3), expected: `below ${show(limit, 3)}`, met: value < limit, source };
}

export function above(name: string, value: number, limit: number, source?: string): Figure {
  return { name, measured: show(value, 3), expected: `above ${show(limit, 3)}`, met: value > limit, source };
}

/** A figure whose target came from our own result or from the model of our method. It shows only that nothing moved. */
export function regression(figure: Figure): Figure {
  return { ...figure, expected: `${figure.expected} (regression check)` };
}

export function reported(name: string, value: number): Figure {
  return { name, measured: show(value), expected: "" };
}

export function falling(name: string, values: number[], source?: string): Figure {
  const met = values.every((value, k) => k === 0 || value < values[k - 1]);
  return { name, measured: values.map((value) => show(value, 3)).join(", "), expected: "falling", met, source };
}

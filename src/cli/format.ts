/** A number to five significant digits; nothing for one that was not measured. */
export function figure(value: number | null | undefined): string {
  if (typeof value !== "number" || Number.isNaN(value)) return "";
  const rounded = Number(value.toPrecision(5));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6)
    ? rounded.toExponential()
    : `${rounded}`;
}

export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** Indented rows with their columns lined up. */
export function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd())
    .join("\n");
}

/** A command that can be pasted into a shell. */
export function commandLine(words: string[]): string {
  const quote = (word: string): string =>
    process.platform === "win32" ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
  const program = process.env.npm_command ? "npx onefield" : "onefield";
  return [program, ...words.map((word) => (/^[\w./=:+-]+$/.test(word) ? word : quote(word)))].join(" ");
}

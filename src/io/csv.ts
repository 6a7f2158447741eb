/** Text that a spreadsheet would take for a formula, or that begins with the apostrophe used to prevent that. */
const needsApostrophe = /^(\s*[=+\-@]|['\t\r])/;

/** One line of CSV. Numbers keep their full precision, NaN is an empty cell, and text can never act as a formula. */
export function csvLine(cells: readonly (string | number)[]): string {
  return cells.map(csvCell).join(",") + "\n";
}

function csvCell(value: string | number): string {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(value);
  const text = needsApostrophe.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Undoes `csvLine` for a line of text cells. */
export function parseCsvHeader(line: string): string[] {
  const cell = /(?:"((?:[^"]|"")*)"|([^,]*))(,|$)/y;
  const names: string[] = [];
  for (;;) {
    const [, quoted, plain, separator] = cell.exec(line)!;
    names.push((quoted?.replaceAll('""', '"') ?? plain).replace(/^'/, ""));
    if (!separator) return names;
  }
}

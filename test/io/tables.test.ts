import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { csvLine } from "../../src/io/csv.js";
import { parseSeries, withColumns } from "../../src/io/series.js";
import { parseSummary, RunningStatistics } from "../../src/io/summary.js";

const bytes = (text) => new TextEncoder().encode(text);
const format = ({ columns, rows }) => [columns, ...rows].map(csvLine).join("");
/** In chunks so short that they part letters and line breaks. */
function parse(content, lastStep, chunkLength = 5) {
  const starts = Array.from({ length: Math.ceil(content.length / chunkLength) }, (_, i) => i * chunkLength);
  const chunks = starts.map((start) => content.subarray(start, start + chunkLength));
  const { columns, rows } = parseSeries(() => chunks, "s.csv", lastStep);
  return { columns, rows: [...rows] };
}
const clean = "step,time,a.x\n0,0,1.5\n1,0.1,-2e-7\n";
const cleanSeries = {
  columns: ["step", "time", "a.x"],
  rows: [
    [0, 0, 1.5],
    [1, 0.1, -2e-7],
  ],
};

describe("CSV cells", () => {
  test("text that a spreadsheet would run as a formula is kept as text, and negative numbers stay numbers", () => {
    expect(csvLine(["=1+1", "+a", "-a", "@a", " =a", -1.5])).toBe("'=1+1,'+a,'-a,'@a,' =a,-1.5\n");
  });

  test("separators of any locale, quotes and line breaks stay inside their cell", () => {
    expect(csvLine(["a,b", "a;=b", 'a"b', "a\nb", NaN])).toBe('"a,b","a;=b","a""b","a\nb",\n');
  });
});

describe("series.csv", () => {
  test("any name and any number come back exactly", () => {
    const name = fc.string({ unit: fc.constantFrom(..."aé😀 ,;\"'=-@\t") });
    const number = fc.double().map((value) => value + 0);
    fc.assert(
      fc.property(fc.array(fc.tuple(name, number), { maxLength: 5 }), (cells) => {
        const series = {
          columns: ["step", "time", ...cells.map(([name]) => name)],
          rows: [[0, 0, ...cells.map(([, value]) => value)]],
        };
        expect(parse(bytes(format(series)), 0)).toEqual(series);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test.each([
    ["half a row after the last", bytes(`${clean}2,0.`)],
    ["the zeros that a power cut leaves", bytes(`${clean}\0\0\0\0`)],
    ["CRLF and a byte-order mark", bytes(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["returns alone", bytes(clean.replaceAll("\n", "\r"))],
    ["no last line break", bytes(clean.trimEnd())],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
  ])("is read despite %s", (_, content) => {
    for (const chunkLength of [4, 5, 7, 1000]) expect(parse(content, 1, chunkLength)).toEqual(cleanSeries);
  });

  test.each([
    ["a missing row", "step,time,a.x\n0,0,1.5\n", /s\.csv: line 3 should be the row of step 1/],
    ["a doubled row", "step,time,a.x\n0,0,1.5\n0,0,1.5\n", /line 3/],
    ["a word for a number", "step,time,a.x\n0,0,x\n1,0.1,2\n", /line 2/],
    ["semicolons", clean.replaceAll(",", ";"), /does not begin with "step,time"/],
  ])("with %s is refused", (_, text, message) => {
    expect(() => parse(bytes(text), 1)).toThrow(InputError);
    expect(() => parse(bytes(text), 1)).toThrow(message);
  });

  test("new columns are empty in old rows, and old columns are kept", () => {
    expect(format(withColumns(cleanSeries, ["step", "time", "b"]))).toBe("step,time,b,a.x\n0,0,,1.5\n1,0.1,,-2e-7\n");
  });
});

describe("summary.json", () => {
  test("statistics leave out what was not measured", () => {
    const statistics = new RunningStatistics(["step", "time", "a", "never"]);
    [NaN, 1, -7, NaN].forEach((value, step) => statistics.add([step, step, value, NaN], step && 1));
    expect(statistics.byColumn).toEqual({
      a: { final: -7, min: -7, max: 1, mean: -3, rms: 5 },
    });
  });

  test("the mean and the r.m.s. weigh each row by its step, and the first as the second", () => {
    const statistics = new RunningStatistics(["a"]);
    statistics.add([1]);
    statistics.add([1], 0.5);
    for (let i = 0; i < 8; i++) statistics.add([7], 0.125);
    expect(statistics.byColumn.a).toMatchObject({ mean: 4, rms: 5 });
  });

  test.each(["", "null", "{}", '{"onefield": "1", "step": '])("%j is no summary", (text) => {
    expect(parseSummary(text)).toBeUndefined();
  });
});

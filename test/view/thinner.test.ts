import fc from "fast-check";
import { expect, test } from "vitest";
import { Thinner } from "../../src/view/thinner.js";

const measured = (rows) => rows.map(([, value]) => value).filter((value) => !Number.isNaN(value));

test("any series keeps its ends and its extremes within the bound, and stays whole if it fits", () => {
  const values = fc.array(fc.oneof(fc.integer({ min: -20, max: 20 }), fc.constant(NaN)), {
    minLength: 1,
    size: "large",
  });
  fc.assert(
    fc.property(values, fc.integer({ min: 3, max: 60 }), (values, most) => {
      const rows = values.map((value, time) => [time, value]);
      const kept = new Thinner(most).addAll(rows).rows;
      expect(kept.length).toBeLessThanOrEqual(most);
      if (rows.length < most) expect(kept).toEqual(rows);
      expect([kept[0][0], kept.at(-1)]).toEqual([0, rows.at(-1)]);
      expect(kept.every(([time], i) => !i || time > kept[i - 1][0])).toBe(true);
      for (const extreme of [Math.min, Math.max]) expect(extreme(...measured(kept))).toBe(extreme(...measured(rows)));
      expect(new Thinner(most).addAll(kept).rows).toEqual(kept);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("every lone spike of a long series stays, near its time, and a line ends where its values do", () => {
  const thinner = new Thinner(500);
  for (let time = 0; time < 200_000; time++) {
    const spike = time % 7919 === 77 ? (-1) ** time * time : 0;
    thinner.add([time, time < 150_000 ? spike : NaN]);
  }
  const spikes = thinner.rows.filter(([, value]) => value);
  expect(spikes).toHaveLength(19);
  for (const [time, value] of spikes) expect(Math.abs(time - Math.abs(value))).toBeLessThan(1024);
  expect(thinner.rows.findLast(([, value]) => value === 0)[0] / 150_000).toBeCloseTo(1, 1);
});

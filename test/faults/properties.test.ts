// `npm run validate -- property` draws many more.
import { describe, expect, test } from "vitest";
import { judge } from "../../validation/properties/judge.js";
import { LAWS } from "../../validation/properties/laws.js";

describe.each(Object.keys(LAWS).map((name, k) => [name, 4 * k]))("%s", (name, first) => {
  test.each([1, 2, 3, 4].map((n) => 100 + first + n))("seed %i", async (seed) => {
    const { result, detail } = await judge(LAWS[name], seed);
    expect(result, detail).not.toBe("wrong");
  });
});

test("a law can be broken", async () => {
  expect((await judge({ ...LAWS["a closed passage holds its fluid"], allowed: 0 }, 1)).result).toBe("wrong");
});

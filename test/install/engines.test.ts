import { readFileSync } from "node:fs";
import { minVersion, subset } from "semver";
import { expect, test } from "vitest";

const read = (path) => readFileSync(path, "utf8");
const { node } = JSON.parse(read("package.json")).engines;

test("every dependency and tool runs on each Node that the package allows", () => {
  const packages = Object.entries(JSON.parse(read("package-lock.json")).packages);
  expect(packages.filter(([, { engines }]) => engines?.node && !subset(node, engines.node))).toEqual([]);
});

test("the README names the oldest of them", () => {
  const { major, minor } = minVersion(node);
  expect(read("README.md")).toContain(`Node ${major}.${minor} or later`);
});

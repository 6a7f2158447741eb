import { expect } from "vitest";
import { Simulation } from "../../src/index.js";
import { loadCase } from "../../src/node.js";

export const load = (name, ...overrides) => loadCase(`${import.meta.dirname}/cases/${name}.yaml`, { overrides });

export function finish(simulation) {
  const rows = [simulation.row];
  while (!simulation.done) rows.push(simulation.step());
  const { warnings } = simulation;
  return { simulation, rows, last: rows.at(-1), warnings, kinds: warnings.map(({ kind }) => kind) };
}

/** Runs a case that may warn. */
export const attempt = async (name, ...overrides) => finish(await Simulation.create(await load(name, ...overrides)));

/** Runs a case that must not. */
export async function run(name, ...overrides) {
  const outcome = await attempt(name, ...overrides);
  expect(outcome.warnings).toEqual([]);
  return outcome;
}

export function expectNear(value, target, tolerance) {
  expect(Math.abs(value - target), `${value} against ${target}`).toBeLessThanOrEqual(tolerance);
}

/** The nodes of a mesh in fields() whose position passes a test. */
export const nodesWhere = ({ nodes }, test) =>
  [...Array(nodes.length / 2).keys()].filter((n) => test(nodes[2 * n], nodes[2 * n + 1]));

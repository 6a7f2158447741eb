import { describe, expect, test } from "vitest";
import { SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import { SingularMatrixError, SparseSolver } from "../../src/linalg/sparse-solver.js";
import { Core } from "../../src/wasm/core.js";
import { apply, distance, largest, transposed, zeros } from "../support/dense.js";
import { randomVector, seeded } from "../support/random.js";

/** A sum of random dense blocks, each on a point of a random cloud and its nearest neighbours. */
function randomSystem(seed, { nodes = 150, dimension = 2, symmetric = false }) {
  const random = seeded(seed);
  const points = Array.from({ length: nodes }, () => randomVector(dimension, random));
  let size = 0;
  const unknowns = points.map(() => Array.from({ length: 1 + Math.floor(1.5 * (random() + 1)) }, () => size++));
  const cliques = points.map((centre) =>
    points
      .map((point, node) => [Math.hypot(...point.map((x, axis) => x - centre[axis])), node])
      .sort(([a], [b]) => a - b)
      .slice(0, 4)
      .map(([, node]) => node),
  );
  const dense = zeros(size, size);
  for (const members of cliques.map((clique) => clique.flatMap((node) => unknowns[node]))) {
    for (const i of members) {
      for (const j of members) {
        const value = random();
        dense[i][j] += value;
        if (symmetric) dense[j][i] += value + (i === j ? 10 : 0);
      }
    }
  }
  return { dense, cliques, unknowns, points, symmetric };
}

async function prepare({ dense, cliques, unknowns, points, symmetric }, shared?) {
  const core = shared ?? (await Core.create());
  const columns = dense.map((row) => [...row.keys()].filter((j) => row[j] !== 0));
  const values = columns.map((row, i) => row.map((j) => dense[i][j]));
  const matrix = SparseMatrix.fromRows(core, columns, values);
  matrix.isSymmetric = symmetric;
  const solver = new SparseSolver(core, {
    size: dense.length,
    firstMultiplier: dense.length,
    unknowns: SparseMatrix.fromRows(core, unknowns),
    coordinates: core.doubles(points.flatMap((point) => [...point])),
  });
  solver.analyse(SparseMatrix.fromRows(core, cliques));
  return { core, matrix, solver };
}

/** The backward error of solving with A and with Aᵀ. */
function worstResidual(core, dense, solve) {
  const b = randomVector(dense.length, seeded(99));
  const errors = [false, true].map((isTransposed) => {
    const x = core.doubles(b);
    solve(x, isTransposed);
    const residual = distance(apply(isTransposed ? transposed(dense) : dense, x.view), b);
    return residual / (largest(dense.map(largest)) * largest(x.view));
  });
  return Math.max(...errors);
}

describe.each([1, 2, 3])("random matrices on points in %i dimensions", (dimension) => {
  test.each([1, 2, 3, 4])("L U solves with A and Aᵀ, seed %i", async (seed) => {
    const system = randomSystem(seed, { dimension, nodes: 37 * seed });
    const { core, matrix, solver } = await prepare(system);
    solver.factor([matrix]);
    expect(worstResidual(core, system.dense, (x, t) => solver.solve(x, t))).toBeLessThan(1e-10);
  });

  test.each([1, 2, 3, 4])("L D Lᵀ solves, seed %i", async (seed) => {
    const system = randomSystem(seed, { dimension, nodes: 37 * seed, symmetric: true });
    const { core, matrix, solver } = await prepare(system);
    solver.factor([matrix]);
    expect(solver.method).toBe("double");
    expect(worstResidual(core, system.dense, (x, t) => solver.solve(x, t))).toBeLessThan(1e-14);
  });
});

test("one analysis serves new numbers, and sums of matrices", async () => {
  const system = randomSystem(5, { symmetric: true });
  const { core, matrix, solver } = await prepare(system);
  const random = seeded(6);
  const other = system.dense.map((row) => row.map((value) => (value ? random() : 0)));
  solver.factor([matrix]);
  solver.factor([matrix, (await prepare({ ...system, dense: other, symmetric: false }, core)).matrix]);
  const sum = system.dense.map((row, i) => row.map((value, j) => value + other[i][j]));
  expect(worstResidual(core, sum, (x, t) => solver.solve(x, t))).toBeLessThan(1e-14);
});

test.each([0, 1e-9])("a symmetric matrix with a diagonal of %f falls back on pivoting", async (diagonal) => {
  const system = randomSystem(7, { nodes: 8, symmetric: true });
  system.dense.forEach((row, i) => (row[i] = diagonal));
  const { core, matrix, solver } = await prepare(system);
  solver.factor([matrix]);
  expect(solver.method).toBe("pivoted");
  expect(worstResidual(core, system.dense, (x, t) => solver.solve(x, t))).toBeLessThan(1e-14);
});

test.each([true, false])(
  "condensing one part onto an interface solves the whole (symmetric: %s)",
  async (symmetric) => {
    const system = randomSystem(8, { symmetric });
    const { core, matrix, solver: outside } = await prepare(system);
    const { solver: inside } = await prepare(system, core);
    const parts = [0, 1].map((side) =>
      system.cliques.filter(([node]) => Number(system.points[node][0] > 0.3) === side),
    );
    const rim = core.integers(
      system.points.map((_, node) => Number(parts.every((part) => part.flat().includes(node)))),
    );
    outside.analyse(SparseMatrix.fromRows(core, parts[0]), rim);
    inside.analyse(SparseMatrix.fromRows(core, parts[1]), rim);
    outside.condense([matrix]);
    inside.factor([matrix], outside);
    expect(outside.interfaceOrder).toBeGreaterThan(0);
    const solve = (x, isTransposed) => {
      outside.forward(x, isTransposed);
      inside.solve(x, isTransposed);
      outside.backward(x, isTransposed);
    };
    expect(worstResidual(core, system.dense, solve)).toBeLessThan(1e-10);
  },
);

describe.each([true, false])("a singular matrix is refused (symmetric: %s)", (symmetric) => {
  const spoil = {
    "an empty row and column": (dense) => dense.forEach((row) => (row[17] = dense[17].fill(0)[0])),
    "rows that sum to zero": (dense) => dense.forEach((row, i) => (row[i] -= row.reduce((a, b) => a + b))),
    "an entry that is not a number": (dense) => (dense[17][17] = NaN),
  };
  test.each(Object.keys(spoil))("with %s", async (name) => {
    const system = randomSystem(9, { nodes: 40, symmetric });
    spoil[name](system.dense);
    const { matrix, solver } = await prepare(system);
    expect(() => solver.factor([matrix])).toThrow(SingularMatrixError);
    expect(() => solver.factor([matrix])).toThrow(/singular.*unknown \d+/);
  });
});

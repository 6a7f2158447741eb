import { NumericalError } from "../errors.js";
import type { Calls } from "../wasm/calls.js";
import type { Core, Doubles, Integers } from "../wasm/core.js";
import { SparseMatrix } from "./sparse-matrix.js";

/** How the unknowns of a system sit on nodes in space. The ordering keeps a node's unknowns together. */
export interface Layout {
  /** The order of the matrix. */
  size: number;
  /** Unknowns from here on are multipliers, such as pressures: their diagonal may be zero. */
  firstMultiplier: number;
  /** For each node, the unknowns to solve for. The matrix's other rows and columns are ignored. */
  unknowns: SparseMatrix;
  /** The same count of numbers for each node, in any dimension. */
  coordinates: Doubles;
}

export class SingularMatrixError extends NumericalError {
  constructor(readonly unknown: number) {
    super(`The matrix is singular, or not finite: no pivot is left for unknown ${unknown}.`);
  }
}

const FACTORED = -1;
const NEEDS_CARE = -2;
/** Single precision saves more than its refinement costs if factoring takes this many operations for each number stored. */
const SINGLE_PAYS = 100;

/** The ways to factor, from the quickest to the most careful. */
const METHODS = ["single", "double", "pivoted"] as const;
export type Method = (typeof METHODS)[number];

/**
 * A multifrontal direct solver. `analyse` orders a pattern by nested dissection, and `factor` may then be called for
 * any numbers on it. A symmetric matrix is factored as L D Lᵀ, or as L U if that would lose accuracy; L U pivots
 * within each front. Pivots are chosen and judged in the units of the matrix's first term.
 *
 * Two solvers can share a system along an interface: one condenses its part onto the interface, once, and the other
 * adds that to its own part each time it factors. A solve is then `forward`, the other's `solve`, and `backward`.
 */
export class SparseSolver {
  /** How the present factors were made: L D Lᵀ in single or in double precision, or L U. */
  method: Method = "double";
  /** The rounds of refinement in the last solve. */
  rounds = 0;
  private readonly analysis: number;
  private readonly factors: number;
  private readonly transposes: SparseMatrix[] = [];
  private readonly noInterface: Integers;
  private terms: Integers;

  constructor(
    private readonly core: Core,
    private readonly layout: Layout,
  ) {
    this.analysis = core.kernels.createAnalysis(layout.size, layout.firstMultiplier);
    this.factors = core.kernels.createFactors(this.analysis);
    this.noInterface = core.integers(layout.unknowns.rows);
    this.terms = core.integers(0);
  }

  /** Each entry must join two nodes of one clique, or of the interface. Nodes in neither are left out. */
  analyse(cliques: SparseMatrix, isInterface = this.noInterface, kernels: Calls = this.core.kernels): void {
    const { unknowns, coordinates } = this.layout;
    const dimension = coordinates.length / unknowns.rows;
    kernels.analyse(
      this.analysis,
      cliques.pointer,
      unknowns.pointer,
      dimension,
      coordinates.pointer,
      isInterface.pointer,
    );
  }

  /**
   * Factors the sum of the terms, and of what `outside` has condensed onto the same interface. Until that
   * condenses again, the first term and the set of unknowns must stay the same.
   * @param forOneSolve Allows single precision. Each solve is then refined, so the terms must stay as they are.
   */
  factor(terms: readonly SparseMatrix[], outside?: SparseSolver, forOneSolve = false): void {
    const single =
      forOneSolve && outside?.method !== "pivoted" && this.countOperations(true) > SINGLE_PAYS * this.countEntries();
    this.factorise(this.setMatrix(terms, outside, false) ? (single ? "single" : "double") : "pivoted");
  }

  /** Eliminates all but the interface. Entries between two of its unknowns are left to the other solver. */
  condense(terms: readonly SparseMatrix[]): void {
    this.factorise(this.setMatrix(terms, undefined, true) ? "double" : "pivoted");
  }

  /**
   * x ← A⁻¹ x, or A⁻ᵀ x, in this solver's unknowns. Factors in single precision are refined, perhaps from the guess,
   * and made again in double precision if that stalls.
   */
  solve(x: Doubles, transposed = false, guess?: Doubles): void {
    this.rounds = this.method === "single" ? this.core.kernels.refine(this.factors, x.pointer, guess?.pointer ?? 0) : 0;
    if (this.rounds) return;
    if (this.method === "single") this.factorise("double");
    this.forward(x, transposed);
    this.backward(x, transposed);
  }

  /** Condenses the right-hand side x onto the interface, and remembers the rest of it. */
  forward(x: Doubles, transposed = false): void {
    this.core.kernels.substituteForward(this.factors, x.pointer, transposed);
  }

  /** Completes x from its values on the interface, once after each `forward`. */
  backward(x: Doubles, transposed = false): void {
    this.core.kernels.substituteBackward(this.factors, x.pointer, transposed);
  }

  get interfaceOrder(): number {
    return this.core.kernels.interfaceOrder(this.analysis);
  }

  /** The floating-point operations of L D Lᵀ on the analysed pattern. */
  countOperations(withInterface: boolean): number {
    return this.core.kernels.countOperations(this.analysis, withInterface);
  }

  /** The numbers that it stores. */
  countEntries(): number {
    return this.core.kernels.countEntries(this.analysis);
  }

  /** Tells whether the matrix is symmetric. */
  private setMatrix(terms: readonly SparseMatrix[], outside: SparseSolver | undefined, condense: boolean): boolean {
    const { core } = this;
    if (this.terms.length < 2 * terms.length) {
      core.release(this.terms);
      this.terms = core.integers(2 * terms.length);
    }
    for (let k = 0; k < terms.length; k++) {
      const transpose = this.transpose(terms[k], k);
      this.terms.view[2 * k] = terms[k].pointer;
      this.terms.view[2 * k + 1] = transpose.pointer;
    }
    core.kernels.setMatrix(this.factors, terms.length, this.terms.pointer, outside?.factors ?? 0, condense);
    return terms.every((term) => term.isSymmetric);
  }

  private factorise(method: Method): void {
    this.method = method;
    const status = this.core.kernels.factorise(this.factors, method !== "pivoted", method === "single");
    if (status === NEEDS_CARE) this.factorise(METHODS[METHODS.indexOf(method) + 1]);
    else if (status !== FACTORED) throw new SingularMatrixError(status);
  }

  private transpose(term: SparseMatrix, slot: number): SparseMatrix {
    return term.isSymmetric ? term : term.transposeInto((this.transposes[slot] ??= new SparseMatrix(this.core)));
  }
}

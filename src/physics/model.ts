import type { Mesh } from "../mesh/mesh.js";

export type Point = readonly [x: number, y: number];

/** Writes a vector for each point into `out`. Both arrays interleave x and y. */
export type VectorField = (points: Float64Array, time: number, out: Float64Array) => void;

/** Writes a number for each point. */
export type ScalarField = VectorField;

export type Scheme = "accurate" | "paper";

export interface FluidModel {
  mesh: Mesh;
  density: number;
  viscosity: number;
  initialVelocity?: VectorField;
  /** Per unit volume, inside solids too. */
  force?: VectorField;
}

/** Two sides of the background that are one: each vertex of the second, with its twin on the first. */
export interface Seam {
  shift: Point;
  vertices: Map<number, number>;
}

/** A condition on outer edges, given as vertex pairs. Outer edges under no condition are no-slip walls. */
export type BoundaryModel = { edges: Int32Array } & (
  | { type: "velocity"; velocity: VectorField }
  | { type: "traction"; traction: VectorField }
  | { type: "pressure"; pressure: ScalarField }
  | { type: "open" | "slip" }
  | ({ type: "periodic" } & Seam)
);

export interface SolidModel {
  name: string;
  mesh: Mesh;
  density: number;
  shearModulus: number;
  /** ½ for an incompressible solid. */
  poissonRatio: number;
  /** κ/c1. In an incompressible solid it holds each element's volume, which a continuous P1 pressure does not. */
  volumePenalty: number;
  viscosity: number;
  /** By default, the fluid's. */
  initialVelocity?: VectorField;
}

/** What is simulated, checked and with every name resolved. */
export interface Model {
  fluid: FluidModel;
  boundaries: BoundaryModel[];
  solids: SolidModel[];
  gravity: Point;
  scheme: Scheme;
  quadrature: "adaptive" | "plain";
}

/** Where a force acts on a solid: on triangles, or on edges given as vertex pairs. Without a list, on all of them. */
export type Actuator = { type: "body"; triangles?: Int32Array } | { type: "surface"; edges?: Int32Array };

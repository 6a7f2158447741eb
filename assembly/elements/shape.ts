// The six-node triangle. Corners 0, 1, 2 have the barycentric coordinates a, b, c; nodes 3, 4, 5 lie on the sides
// 0–1, 1–2, 2–0. Integrals use Radon's 7-point rule, which is exact to degree 5.
import { F64, I32, Pairs } from "../flat";
import { perThread } from "../heap";
import { V } from "../simd";

export const POINTS = 7;
/** Weights that sum to ½, the area of the reference triangle. */
export const WEIGHT = changetype<F64>(memory.data(8 * POINTS, 16));
/** At point q: the barycentric coordinate k at 3q + k; shape function n, and its reference gradient, at 6q + n. */
export const LINEAR = changetype<F64>(memory.data(8 * 3 * POINTS, 16));
export const SHAPE = changetype<F64>(memory.data(8 * 6 * POINTS, 16));
const SLOPE = changetype<Pairs>(memory.data(16 * 6 * POINTS, 16));
const SLOPE_AT_NODE = changetype<Pairs>(memory.data(16 * 6 * 6, 16));

export function evaluateShapes(a: f64, b: f64, c: f64, out: F64): void {
  out[0] = a * (2 * a - 1);
  out[1] = b * (2 * b - 1);
  out[2] = c * (2 * c - 1);
  out[3] = 4 * a * b;
  out[4] = 4 * b * c;
  out[5] = 4 * c * a;
}

/** Derivatives with respect to b and c. */
function evaluateSlopes(a: f64, b: f64, c: f64, out: Pairs): void {
  out[0] = V.of(1 - 4 * a, 1 - 4 * a);
  out[1] = V.of(4 * b - 1, 0);
  out[2] = V.of(0, 4 * c - 1);
  out[3] = V.of(4 * (a - b), -4 * b);
  out[4] = V.of(4 * c, 4 * b);
  out[5] = V.of(-4 * c, 4 * (a - c));
}

function tabulate(): void {
  for (let q = 0; q < POINTS; q++) {
    const root = q < 4 ? -sqrt(15.0) : sqrt(15.0);
    const twice = q ? (6 + root) / 21 : 1.0 / 3;
    WEIGHT[q] = q ? (155 + root) / 2400 : 9.0 / 80;
    const point = LINEAR.from(3 * q);
    for (let k = 0; k < 3; k++) point[k] = k === q % 3 ? 1 - 2 * twice : twice;
    evaluateShapes(point[0], point[1], point[2], SHAPE.from(6 * q));
    evaluateSlopes(point[0], point[1], point[2], SLOPE.from(6 * q));
  }
  for (let n = 0; n < 6; n++) {
    const b = n === 1 ? 1.0 : n === 3 || n === 4 ? 0.5 : 0.0;
    const c = n === 2 ? 1.0 : n >= 4 ? 0.5 : 0.0;
    evaluateSlopes(1 - b - c, b, c, SLOPE_AT_NODE.from(6 * n));
  }
}
tabulate();

/** The shape functions' gradients at the point that was mapped last. */
export const GRADIENT = perThread<Pairs>(16 * 6);

class Side {
  /** The derivative of the position by the coordinate b (0) or c (1). Offsets from a corner keep its digits. */
  @inline
  static along(coordinate: i32, slopes: Pairs, nodes: I32, positions: Pairs): v128 {
    const slope = changetype<F64>(slopes).from(coordinate);
    const origin = positions[nodes[0]];
    let corners = V.scale(slope[2], f64x2.sub(positions[nodes[1]], origin));
    let sides = V.scale(slope[6], f64x2.sub(positions[nodes[3]], origin));
    corners = V.addScaled(corners, slope[4], f64x2.sub(positions[nodes[2]], origin));
    sides = V.addScaled(sides, slope[8], f64x2.sub(positions[nodes[4]], origin));
    return f64x2.add(corners, V.addScaled(sides, slope[10], f64x2.sub(positions[nodes[5]], origin)));
  }
}

/** Quadrature point q's share of the area, which is negative if inverted. */
export function areaShare(q: i32, nodes: I32, positions: Pairs): f64 {
  const slope = SLOPE.from(6 * q);
  return WEIGHT[q] * V.cross(Side.along(0, slope, nodes, positions), Side.along(1, slope, nodes, positions));
}

/** Fills GRADIENT from reference gradients, for a triangle with curved sides. Returns the Jacobian's determinant. */
function mapSlopes(slope: Pairs, nodes: I32, positions: Pairs): f64 {
  const alongB = Side.along(0, slope, nodes, positions);
  const alongC = Side.along(1, slope, nodes, positions);
  const gradient = GRADIENT;
  const determinant = V.cross(alongB, alongC);
  const gradientB = V.scale(1 / determinant, V.of(V.y(alongC), -V.x(alongC)));
  const gradientC = V.scale(1 / determinant, V.of(-V.y(alongB), V.x(alongB)));
  for (let n = 0; n < 6; n++) gradient[n] = V.addScaled(V.scale(V.x(slope[n]), gradientB), V.y(slope[n]), gradientC);
  return determinant;
}

/** Fills GRADIENT at quadrature point q. Returns its `areaShare`. */
export function mapPoint(q: i32, nodes: I32, positions: Pairs): f64 {
  return WEIGHT[q] * mapSlopes(SLOPE.from(6 * q), nodes, positions);
}

/** Fills GRADIENT at node n; or at the centre if a curved triangle, sound at its quadrature points, folds there. */
export function mapNode(n: i32, nodes: I32, positions: Pairs): void {
  if (!(mapSlopes(SLOPE_AT_NODE.from(6 * n), nodes, positions) > 0)) mapPoint(0, nodes, positions);
}

export class Field {
  /** A vector field at the point where the shape functions have those values. */
  @inline
  static at(shape: F64, nodes: I32, field: Pairs): v128 {
    let corners = V.scale(shape[0], field[nodes[0]]);
    let sides = V.scale(shape[3], field[nodes[3]]);
    corners = V.addScaled(corners, shape[1], field[nodes[1]]);
    sides = V.addScaled(sides, shape[4], field[nodes[4]]);
    corners = V.addScaled(corners, shape[2], field[nodes[2]]);
    sides = V.addScaled(sides, shape[5], field[nodes[5]]);
    return f64x2.add(corners, sides);
  }

  /** A vector field's derivative along an axis, where GRADIENT stands. */
  @inline
  static derivative(axis: i32, nodes: I32, field: Pairs): v128 {
    const slope = changetype<F64>(GRADIENT).from(axis);
    const first = V.addScaled(V.scale(slope[0], field[nodes[0]]), slope[2], field[nodes[1]]);
    const second = V.addScaled(V.scale(slope[4], field[nodes[2]]), slope[6], field[nodes[3]]);
    return f64x2.add(V.addScaled(first, slope[8], field[nodes[4]]), V.addScaled(second, slope[10], field[nodes[5]]));
  }

  /** The gradient of one of its components. */
  static gradient(component: i32, nodes: I32, field: Pairs): v128 {
    const byX = Field.derivative(0, nodes, field);
    const byY = Field.derivative(1, nodes, field);
    return component ? V.seconds(byX, byY) : V.firsts(byX, byY);
  }
}

// The neo-Hookean solid, integrated over its displaced mesh. H is the displacement's gradient there.
import { F64, Pairs } from "../flat";
import { perThread } from "../heap";
import { V } from "../simd";
import { Csr } from "../sparse/csr";
import { addMomentum, addViscosity, LAW, noteMomentum } from "./momentum";
import { Field, GRADIENT, mapNode, mapPoint, POINTS, SHAPE } from "./shape";
import { averageAtNodes, Space } from "./space";

/** The rows of the stress S. */
const STRESS = perThread<Pairs>(16 * 2);

/** S = c1 (H + Hᵀ − HᵀH), with the tangent c1 (Du − ∇uᵀH − Hᵀ∇u) in LAW. hx and hy are the rows of H. */
function setPaperLaw(hx: v128, hy: v128, c1: f64): void {
  const columnX = V.of(V.x(hx), V.x(hy));
  const columnY = V.of(V.y(hx), V.y(hy));
  const shear = c1 * (V.y(hx) + V.x(hy) - V.dot(columnX, columnY));
  STRESS[0] = V.of(c1 * (2 * V.x(hx) - V.dot(columnX, columnX)), shear);
  STRESS[1] = V.of(shear, c1 * (2 * V.y(hy) - V.dot(columnY, columnY)));
  for (let n = 0; n < 8; n++) {
    const i = n >> 2;
    const l = (n >> 1) & 1;
    const k = n & 1;
    let sum = V.zero();
    if (i === k) sum = f64x2.add(sum, l ? columnY : columnX);
    if (l === k) sum = f64x2.add(sum, i ? columnY : columnX);
    LAW[n] = sum;
  }
  addViscosity(-c1, c1);
}

/** S = (c1 (B − I) + κ ln J I)/J, with the tangent (c1 (∇u B + ∇uᵀ) + κ div u I)/J in LAW. κ = penalty · c1. */
function setAccurateLaw(hx: v128, hy: v128, c1: f64, penalty: f64): void {
  // F = (I − H)⁻¹ has the rows J fx and J fy.
  const fx = V.of(1 - V.y(hy), V.y(hx));
  const fy = V.of(V.x(hy), 1 - V.x(hx));
  const J = 1 / V.cross(fx, fy);
  const xx = J * J * V.dot(fx, fx);
  const xy = J * J * V.dot(fx, fy);
  const yy = J * J * V.dot(fy, fy);
  const modulus = c1 / J;
  const diagonal = penalty * Math.log(J) - 1;
  STRESS[0] = V.scale(modulus, V.of(xx + diagonal, xy));
  STRESS[1] = V.scale(modulus, V.of(xy, yy + diagonal));
  const law = LAW;
  law[0] = V.scale(modulus, V.of(xx + 1 + penalty, 0));
  law[1] = V.scale(modulus, V.of(xy, penalty));
  law[2] = V.scale(modulus, V.of(xy, 1));
  law[3] = V.scale(modulus, V.of(yy, 0));
  law[4] = V.scale(modulus, V.of(0, xx));
  law[5] = V.scale(modulus, V.of(1, xy));
  law[6] = V.scale(modulus, V.of(penalty, xy));
  law[7] = V.scale(modulus, V.of(0, yy + 1 + penalty));
}

function setLaw(paper: bool, hx: v128, hy: v128, c1: f64, penalty: f64): void {
  if (paper) setPaperLaw(hx, hy, c1);
  else setAccurateLaw(hx, hy, c1, penalty);
}

/** Makes LAW see only the symmetric part of ∇u, and give a symmetric stress: a turn then costs nothing. */
function freeTurning(): void {
  for (let k = 0; k < 2; k++) LAW[2 + k] = LAW[4 + k] = V.scale(0.5, f64x2.add(LAW[2 + k], LAW[4 + k]));
  for (let n = 0; n < 8; n += 2) {
    const shear = (V.y(LAW[n]) + V.x(LAW[n + 1])) / 2;
    LAW[n] = V.of(V.x(LAW[n]), shear);
    LAW[n + 1] = V.of(shear, V.y(LAW[n + 1]));
  }
}

/** Row i of S + LAW(∇e), where byX and byY are the derivatives of e. */
function shiftedStress(i: i32, byX: v128, byY: v128): v128 {
  const law = LAW.from(4 * i);
  const toX = V.addProduct(f64x2.mul(law[0], byX), law[1], byY);
  const toY = V.addProduct(f64x2.mul(law[2], byX), law[3], byY);
  return f64x2.add(STRESS[i], V.sums(toX, toY));
}

/**
 * What a solid adds to a step, linearised at `displacement`, which has put its nodes at `positions`:
 *   matrix ← ∫ (inertia + δ)/h u·v + μ/2 ∫ Du:Dv + h T(u, v)
 *   load   ← ∫ ((inertia + δ)/h pastVelocity + (weight + δ) gravity)·v − ∫ (S − ambient I):∇v − T(shift, v)
 * δ = keptDensity (1/J − 1) is the density gained by compression. No triangle may be inverted.
 */
export function assembleSolid(
  space: Space,
  positions: Pairs,
  displacement: Pairs,
  shift: Pairs,
  pastVelocity: Pairs,
  gravity: Pairs,
  paper: bool,
  turnsFreely: bool,
  h: f64,
  inertia: f64,
  weight: f64,
  keptDensity: f64,
  mu: f64,
  c1: f64,
  penalty: f64,
  ambient: f64,
  matrix: Csr,
  load: Pairs,
): void {
  matrix.value.clear(matrix.entries);
  load.clear(space.nodeCount);
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    for (let q = 0; q < POINTS; q++) {
      const dx = mapPoint(q, nodes, positions);
      const byX = Field.derivative(0, nodes, displacement);
      const byY = Field.derivative(1, nodes, displacement);
      const hx = V.firsts(byX, byY);
      const hy = V.seconds(byX, byY);
      setLaw(paper, hx, hy, c1, penalty);
      if (turnsFreely) freeTurning();
      const gained = keptDensity * (V.cross(hx, hy) - V.x(hx) - V.y(hy));
      const mass = (inertia + gained) / h;
      const shiftX = Field.derivative(0, nodes, shift);
      const shiftY = Field.derivative(1, nodes, shift);
      const stressX = f64x2.sub(shiftedStress(0, shiftX, shiftY), V.of(ambient, 0));
      const stressY = f64x2.sub(shiftedStress(1, shiftX, shiftY), V.of(0, ambient));
      const shape = SHAPE.from(6 * q);
      const body = V.addScaled(V.scale(weight + gained, gravity[0]), mass, Field.at(shape, nodes, pastVelocity));
      for (let a = 0; a < 6; a++) {
        const internal = V.sums(f64x2.mul(stressX, GRADIENT[a]), f64x2.mul(stressY, GRADIENT[a]));
        load[nodes[a]] = V.addScaled(load[nodes[a]], dx, f64x2.sub(V.scale(shape[a], body), internal));
      }
      addViscosity(h, mu);
      noteMomentum(q, dx, mass);
    }
    addMomentum(space, t, matrix);
  }
}

/** S + T(shift) as xx, yy, xy at each node: the mean over its triangles. */
export function computeStress(
  space: Space,
  positions: Pairs,
  displacement: Pairs,
  shift: Pairs,
  paper: bool,
  turnsFreely: bool,
  c1: f64,
  penalty: f64,
  out: F64,
): void {
  out.clear(3 * space.nodeCount);
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    for (let n = 0; n < 6; n++) {
      mapNode(n, nodes, positions);
      setLaw(paper, Field.gradient(0, nodes, displacement), Field.gradient(1, nodes, displacement), c1, penalty);
      if (turnsFreely) freeTurning();
      const byX = Field.derivative(0, nodes, shift);
      const byY = Field.derivative(1, nodes, shift);
      const upper = shiftedStress(0, byX, byY);
      const lower = shiftedStress(1, byX, byY);
      const stress = out.from(3 * nodes[n]);
      stress[0] += V.x(upper);
      stress[1] += V.y(lower);
      stress[2] += (V.y(upper) + V.x(lower)) / 2;
    }
  }
  averageAtNodes(space, 3, out);
}

// The velocity carried along characteristics, integrated against the test functions.
//
// That velocity has kinks where its feet cross an edge. At Courant numbers near 0.1, the 7-point rule sees those of
// the older time level but not those of the newer, and the difference feeds waves of the mesh's own size. Where
// viscosity cannot damp them, the rule is applied to each piece of the triangle cut into n × n.
import { evaluateShapes, Field, LINEAR, POINTS, WEIGHT } from "../elements/shape";
import { F64, I32, Pairs } from "../flat";
import { V } from "../simd";
import { Locator } from "./locator";

/** A disturbed uniform flow is unstable between these Courant numbers, above this cell Reynolds number. */
const LOWEST_COURANT = 0.04;
const HIGHEST_COURANT = 0.145;
const LOWEST_REYNOLDS = 40.0;
const MOST_CUTS = 4;

/** For each point of each rule: the coordinates b and c, the six shape functions, the weight, and a gap. */
const STRIDE = 10;
const RULES = changetype<F64>(memory.data(8 * STRIDE * POINTS * (1 + 4 + 9 + 16), 16));

/** Where the rule on n × n pieces starts. */
function ruleStart(n: i32): F64 {
  return RULES.from((STRIDE * POINTS * (n - 1) * n * (2 * n - 1)) / 6);
}

function tabulateRules(): void {
  let point = RULES;
  for (let n = 1; n <= MOST_CUTS; n++) {
    // The pieces fill a square of n × n, and those beyond its diagonal are turned over to fill the gaps before it.
    for (let piece = 0; piece < n * n; piece++) {
      const i = piece / n;
      const j = piece % n;
      for (let q = 0; q < POINTS; q++, point = point.from(STRIDE)) {
        const b = (f64(i) + LINEAR[3 * q + 1]) / f64(n);
        const c = (f64(j) + LINEAR[3 * q + 2]) / f64(n);
        point[0] = i + j < n ? b : 1 - b;
        point[1] = i + j < n ? c : 1 - c;
        evaluateShapes(1 - point[0] - point[1], point[0], point[1], point.from(2));
        point[8] = WEIGHT[q] / f64(n * n);
      }
    }
  }
}
tabulateRules();

function centralSpeedSquared(nodes: I32, velocity: Pairs): f64 {
  const central = Field.at(RULES.from(2), nodes, velocity);
  return V.dot(central, central);
}

/** The fewest cuts that take the pieces of a triangle out of the unstable range. */
function chooseCuts(courant: f64, reynolds: f64): i32 {
  if (!(courant > LOWEST_COURANT && reynolds > LOWEST_REYNOLDS)) return 1;
  return 1 + i32(min(HIGHEST_COURANT / courant, reynolds / LOWEST_REYNOLDS));
}

/**
 * load += ∫ ρ (lastFactor · last(x − dt a) + beforeFactor · before(x − (dt + dtBefore) a)) · v, where a is the carrier
 * at x, and ρ the density less the first of the cell's `deficit`. An infinite viscosity keeps to the plain rule.
 */
export function addCarriedLoad(
  locator: Locator,
  carrier: Pairs,
  dt: f64,
  dtBefore: f64,
  density: f64,
  deficit: Pairs,
  last: Pairs,
  lastFactor: f64,
  before: Pairs,
  beforeFactor: f64,
  kinematicViscosity: f64,
  load: Pairs,
): void {
  const space = locator.space;
  for (let t = 0; t < space.triangles; t++) {
    const nodes = space.nodes.from(6 * t);
    const origin = locator.corner(t, 0);
    const toB = f64x2.sub(locator.corner(t, 1), origin);
    const toC = f64x2.sub(locator.corner(t, 2), origin);
    const jacobian = V.cross(toB, toC);
    const courant = dt * sqrt(centralSpeedSquared(nodes, last) / jacobian);
    const cuts = chooseCuts(courant, (courant * jacobian) / (dt * kinematicViscosity));

    let sum0 = V.zero();
    let sum1 = V.zero();
    let sum2 = V.zero();
    let sum3 = V.zero();
    let sum4 = V.zero();
    let sum5 = V.zero();
    let point = ruleStart(cuts);
    for (let q = cuts * cuts * POINTS; q > 0; q--, point = point.from(STRIDE)) {
      const a = Field.at(point.from(2), nodes, carrier);
      const foot = V.addScaled(V.addScaled(V.addScaled(origin, -dt, a), point[0], toB), point[1], toC);
      let carried = V.scale(lastFactor, locator.sample(last, foot, t));
      if (beforeFactor) {
        carried = V.addScaled(carried, beforeFactor, locator.sample(before, V.addScaled(foot, -dtBefore, a), t));
      }
      carried = V.scale(point[8], carried);
      sum0 = V.addScaled(sum0, point[2], carried);
      sum1 = V.addScaled(sum1, point[3], carried);
      sum2 = V.addScaled(sum2, point[4], carried);
      sum3 = V.addScaled(sum3, point[5], carried);
      sum4 = V.addScaled(sum4, point[6], carried);
      sum5 = V.addScaled(sum5, point[7], carried);
    }
    const mass = jacobian * (density - V.x(deficit[t]));
    load[nodes[0]] = V.addScaled(load[nodes[0]], mass, sum0);
    load[nodes[1]] = V.addScaled(load[nodes[1]], mass, sum1);
    load[nodes[2]] = V.addScaled(load[nodes[2]], mass, sum2);
    load[nodes[3]] = V.addScaled(load[nodes[3]], mass, sum3);
    load[nodes[4]] = V.addScaled(load[nodes[4]], mass, sum4);
    load[nodes[5]] = V.addScaled(load[nodes[5]], mass, sum5);
  }
}

/** out ← the largest speed at a triangle's centroid, then the largest over that triangle's size. */
export function measureSpeed(locator: Locator, velocity: Pairs, out: F64): void {
  const space = locator.space;
  let fastest = 0.0;
  let mostCells = 0.0;
  for (let t = 0; t < space.triangles; t++) {
    const origin = locator.corner(t, 0);
    const jacobian = V.cross(f64x2.sub(locator.corner(t, 1), origin), f64x2.sub(locator.corner(t, 2), origin));
    const speedSquared = centralSpeedSquared(space.nodes.from(6 * t), velocity);
    if (speedSquared > fastest) fastest = speedSquared;
    if (speedSquared > mostCells * jacobian) mostCells = speedSquared / jacobian;
  }
  out[0] = sqrt(fastest);
  out[1] = sqrt(mostCells);
}

import Delaunator from "delaunator";
import { InputError } from "../../errors.js";
import { boundsOf, formatPoint, nextSide, previousSide } from "../geometry.js";
import type { Position, Size } from "../shape.js";
import { between, cosine, type Curve, distance, imageOf } from "./curve.js";
import type { Outline } from "./outline.js";
import { checkTriangleCount, LONGEST_ARC } from "./sizing.js";
import { Triangulation } from "./triangulation.js";

/** A point crowds an edge of the outline if it sees it under more than 110°, whose cosine this is. */
const CROWDING = -0.342;

/** Part of curve number `curve`. */
interface Edge {
  from: Position;
  to: Position;
  curve: number;
}

/**
 * Divides the outline into edges of the given size, and triangulates the region with those points alone. An edge that
 * the Delaunay triangulation lacks is halved until it appears, as is the chord of an arc that a point crowds or that
 * another edge retraces.
 */
export function triangulateBorder({ curves, resolution }: Outline, size: Size): Triangulation {
  const sharp = sharpCorners(curves);
  let edges = divideCurves(curves, size).flatMap((points, i) =>
    points.slice(1).map((to, k): Edge => ({ from: points[k], to, curve: i })),
  );
  for (;;) {
    // The chains are closed, so each point starts one edge, and takes its number.
    const vertexOf = new Map(edges.map(({ from }, i) => [from, i]));
    const ends = edges.map(({ to }) => vertexOf.get(to)!);
    const xy = edges.flatMap(({ from }) => from);
    const delaunay = new Delaunator(framed(xy));
    const { triangles, halfedges } = delaunay;
    const sideOfEdge = new Int32Array(edges.length).fill(-1);
    triangles.forEach((vertex, side) => {
      if (ends[vertex] === triangles[nextSide(side)]) sideOfEdge[vertex] = side;
    });

    const divided = edges.flatMap((edge, i) => {
      const { from, to } = edge;
      const side = sideOfEdge[i];
      const crowded = (s: number): boolean => {
        const apex = edges[triangles[previousSide(s)]]?.from;
        return apex && crowds(apex, from, to);
      };
      const doublesBack = ends[ends[i]] === i;
      const tooCoarse =
        side < 0 || (curves[edge.curve].circle && (doublesBack || [side, halfedges[side]].some(crowded)));
      if (!tooCoarse) return [edge];
      if (distance(from, to) < resolution) throw tooFineError(from);
      checkTriangleCount(2 * edges.length, from);
      const middle = splitPoint(from, to, curves[edge.curve], sharp);
      return [
        { ...edge, to: middle },
        { ...edge, from: middle },
      ];
    });
    if (divided.length === edges.length) {
      const curveOfSide = new Map(edges.map(({ curve }, i) => [sideOfEdge[i], curve]));
      return new Triangulation(xy, ...keepInside(delaunay, curveOfSide), curves, sharp);
    }
    edges = divided;
  }
}

export function crowds(point: Position, from: Position, to: Position): boolean {
  return cosine(point, from, to) < CROWDING;
}

/**
 * Where to split the part of a curve between two points. Next to a sharp corner that is at a power of two from it
 * (Ruppert's concentric shells), so that its two sides come to match instead of splitting each other for ever.
 */
export function splitPoint(from: Position, to: Position, curve: Curve, sharp: ReadonlySet<Position>): Position {
  const { image } = curve;
  const atStart = (sharp.has(curve.from) || sharp.has(image?.to ?? curve.from)) && distance(curve.from, from) === 0;
  const atEnd = (sharp.has(curve.to) || sharp.has(image?.from ?? curve.to)) && distance(curve.to, to) === 0;
  if (atStart === atEnd) return between(from, to, 0.5, curve.circle);
  const length = distance(from, to);
  const shell = powerOfTwoAbove(length / 3) / length;
  return between(from, to, atStart ? shell : 1 - shell, curve.circle);
}

export function tooFineError(near: Position): InputError {
  return new InputError(
    `the shape is too thin to mesh near ${formatPoint(...near)}. Widen it there, or cut that part off.`,
  );
}

/** The points of each curve. A curve and its image are divided alike, by the smaller of their sizes. */
export function divideCurves(curves: Curve[], size: Size): Position[][] {
  const points = new Map<Curve, Position[]>();
  for (const curve of curves) {
    const { from, to, image } = curve;
    if (!image) {
      points.set(curve, divide(curve, size));
    } else if (points.has(image)) {
      const inner = points.get(image)!.slice(1, -1).reverse();
      points.set(curve, [from, ...inner.map((point) => imageOf(image, point)), to]);
    } else {
      points.set(
        curve,
        divide(curve, (x, y) => Math.min(size(x, y), size(...imageOf(curve, [x, y])))),
      );
    }
  }
  return [...points.values()];
}

/** The points, ends included, that divide a curve into edges with equal shares of ∫ ds / size. */
function divide({ from, to, circle }: Curve, size: Size): Position[] {
  const density = (p: Position): number => 1 / Math.min(size(...p), circle ? LONGEST_ARC * circle.radius : Infinity);
  const samples = [from];
  const integral = [0];
  const sample = (a: Position, atA: number, b: Position, atB: number, depth: number): void => {
    const length = distance(a, b);
    if (depth >= 3 && length * Math.max(atA, atB) <= 0.25) {
      samples.push(b);
      integral.push(integral.at(-1)! + (length * (atA + atB)) / 2);
      return checkTriangleCount(integral.at(-1)!, b);
    }
    const middle = between(a, b, 0.5, circle);
    const atMiddle = density(middle);
    sample(a, atA, middle, atMiddle, depth + 1);
    sample(middle, atMiddle, b, atB, depth + 1);
  };
  sample(from, density(from), to, density(to), 0);

  const total = integral.at(-1)!;
  const count = Math.max(1, Math.ceil(total - 0.3));
  const points = [from];
  for (let k = 1, i = 0; k < count; k++) {
    const share = (k * total) / count;
    while (integral[i + 1] < share) i++;
    points.push(between(samples[i], samples[i + 1], (share - integral[i]) / (integral[i + 1] - integral[i]), circle));
  }
  return [...points, to];
}

/** The corners at which the outline's two curves are less than about 70° apart, on either side. */
function sharpCorners(curves: Curve[]): Set<Position> {
  const arriving = new Map(curves.map((curve) => [curve.to, curve]));
  const sharp = curves.filter(({ from, to, circle }) => {
    const before = arriving.get(from)!;
    return cosine(from, between(from, to, 0.01, circle), between(from, before.from, 0.01, before.circle)) > 1 / 3;
  });
  return new Set(sharp.map(({ from }) => from));
}

function powerOfTwoAbove(value: number): number {
  let power = 1;
  while (power < value) power *= 2;
  while (power / 2 >= value) power /= 2;
  return power;
}

/**
 * The points as Delaunator wants them: near unit size, mirrored so that its triangles come out anticlockwise, and
 * followed by four far corners so that no straight row of points lies on the hull.
 */
function framed(xy: number[]): Float64Array {
  const { from, to } = boundsOf(xy);
  const scale = 1 / powerOfTwoAbove(distance(from, to));
  const points = xy.map((value, i) => (i % 2 ? from[1] - value : value - from[0]) * scale);
  return Float64Array.from(points.concat(-3, -4, 4, -4, 4, 3, -3, 3));
}

/** The triangles that can be reached from the outline's left without crossing it, renumbered. */
function keepInside(
  { triangles, halfedges }: Delaunator<Float64Array>,
  curveOfSide: Map<number, number>,
): [corners: number[], twins: number[]] {
  const newNumber = new Map<number, number>();
  const renumber = (side: number): number => {
    const t = Math.floor(side / 3);
    if (!newNumber.has(t)) newNumber.set(t, newNumber.size);
    return 3 * newNumber.get(t)! + (side % 3);
  };
  for (const side of curveOfSide.keys()) renumber(side);
  const corners: number[] = [];
  const twins: number[] = [];
  // The map grows as it is walked.
  for (const t of newNumber.keys()) {
    for (let side = 3 * t; side < 3 * t + 3; side++) {
      corners.push(triangles[side]);
      twins.push(curveOfSide.has(side) ? ~curveOfSide.get(side)! : renumber(halfedges[side]));
    }
  }
  return [corners, twins];
}

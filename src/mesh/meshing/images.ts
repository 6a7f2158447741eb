import { plainName } from "../../spaces.js";
import { boundsOf } from "../geometry.js";
import type { Position, Size } from "../shape.js";
import { divideCurves } from "./border.js";
import { between, type Curve, distance, fractionAlong, imageOf, isOn, split } from "./curve.js";
import { type Detail, gradedSize } from "./sizing.js";
import type { Triangulation } from "./triangulation.js";

/** Points of a curve and its image that miss by less than this fraction of an edge are the same. */
const SAME = 1e-3;

/**
 * The curves, with those of the two names cut alike and made each other's images. If one side is no translate of the
 * other, nothing changes: matching the finished mesh's sides then tells the user why.
 */
export function pairCurves(curves: Curve[], names: readonly [string, string], tolerance: number): Curve[] {
  const sides = names.map((name) => curves.filter((curve) => curve.names.map(plainName).includes(plainName(name))));
  const all = sides.flat();
  if (new Set(all).size < all.length || all.some(({ circle, image }) => circle ?? image)) return curves;
  const ends = sides.map((side) => [...new Set(side.flatMap(({ from, to }) => [from, to]))]);
  const corners = ends.map((points) => boundsOf(points.flat()).from);
  const across = ([x, y]: Position, s: number): Position => [
    x + (corners[1 - s][0] - corners[s][0]),
    y + (corners[1 - s][1] - corners[s][1]),
  ];
  const isAt = (a: Position, b: Position): boolean => distance(a, b) <= tolerance;

  const parts = new Map<Curve, Curve[]>();
  sides.forEach((side, s) => {
    const cuts = ends[1 - s].map((end) => across(end, 1 - s)).filter((cut) => !ends[s].some((end) => isAt(end, cut)));
    for (const curve of side)
      parts.set(
        curve,
        split(
          curve,
          cuts.filter((cut) => isOn(curve, cut, tolerance)),
        ),
      );
  });
  const [first, second] = sides.map((side) => side.flatMap((curve) => parts.get(curve)!));
  if (first.length !== second.length) return curves;
  for (const curve of first) {
    const [from, to] = [across(curve.to, 0), across(curve.from, 0)];
    curve.image = second.find((other) => isAt(other.from, from) && isAt(other.to, to));
    if (!curve.image) return curves;
    curve.image.image = curve;
  }
  return curves.flatMap((curve) => parts.get(curve) ?? curve);
}

/** The size, lowered beside each curve whose image asks for shorter edges. */
export function sharedSize(curves: Curve[], size: Size): Size {
  const paired = curves.filter(({ image }) => image);
  const lowered = (asked: Size): Size => {
    const edges = divideCurves(paired, asked).flatMap((points) =>
      points.slice(1).map((to, k): Detail => {
        const length = distance(points[k], to);
        return { center: between(points[k], to, 0.5), radius: length / 2, size: length };
      }),
    );
    return gradedSize(
      asked,
      edges.filter((edge) => edge.size < 0.7 * asked(...edge.center)),
    );
  };
  // With two periods, one corner's size reaches the opposite corner by way of a third.
  return lowered(lowered(size));
}

/** Gives each curve the points that only its image has. Returns whether there were any. */
export function copyPoints(mesh: Triangulation): boolean {
  const { curves, twins } = mesh;
  const sidesOf = new Map(curves.filter(({ image }) => image).map((curve) => [curve, [] as number[]]));
  twins.forEach((twin, side) => twin < 0 && sidesOf.get(curves[~twin])?.push(side));
  const missing = [...sidesOf].flatMap(([curve, sides]) => {
    const points = sidesOf.get(curve.image!)!.map((side) => imageOf(curve.image!, mesh.ends(side)[0]));
    return sides.flatMap((side) => {
      const [from, to] = mesh.ends(side);
      const point = points.find((each) => Math.abs(fractionAlong(from, to, each) - 0.5) < 0.5 - SAME);
      return point ? [{ side, point, from, to }] : [];
    });
  });
  // Filling one cavity may renumber another's side, which then waits for the next pass.
  for (const { side, point, from, to } of missing) {
    const [start, end] = mesh.ends(side);
    if (distance(start, from) + distance(end, to) === 0) mesh.fill(mesh.cavity(point, side, true));
  }
  if (missing.length > 0) copyPoints(mesh);
  return missing.length > 0;
}

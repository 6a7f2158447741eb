import type { Position } from "../shape.js";

export interface Circle {
  center: Position;
  radius: number;
}

/** A straight side or, with `circle`, the shorter arc between two points. The region to mesh lies on its left. */
export interface Curve {
  from: Position;
  to: Position;
  circle?: Circle;
  names: string[];
  /** The translate of a straight side, running the other way, that is to have the same nodes. */
  image?: Curve;
}

/** Where a point of a curve lies on its image. */
export function imageOf({ from, to, image }: Curve, point: Position): Position {
  return between(image!.to, image!.from, fractionAlong(from, to, point));
}

export function distance(a: Position, b: Position): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return Math.sqrt(dx * dx + dy * dy);
}

/** Positive if p lies to the left of the line from a to b. */
export function turn(a: Position, b: Position, p: Position): number {
  return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
}

/** Where p's foot lies on the line through a (at 0) and b (at 1). */
export function fractionAlong(a: Position, b: Position, p: Position): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / (dx * dx + dy * dy);
}

/** The cosine of the angle at `apex` between a and b. */
export function cosine(apex: Position, a: Position, b: Position): number {
  return (fractionAlong(apex, a, b) * distance(apex, a)) / distance(apex, b);
}

/** The point a fraction of the way from a to b, moved out to the circle if there is one. */
export function between(a: Position, b: Position, fraction: number, circle?: Circle): Position {
  const point = [a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1])] as const;
  return circle ? between(circle.center, point, circle.radius / distance(circle.center, point)) : point;
}

/** The point that lies `offset` to the left of p, for one who looks along the direction from a to b. */
export function beside(p: Position, a: Position, b: Position, offset: number): Position {
  const scale = offset / distance(a, b);
  return [p[0] - scale * (b[1] - a[1]), p[1] + scale * (b[0] - a[0])];
}

/** New curves that run from cut to cut. */
export function split(curve: Curve, cuts: Position[] = []): Curve[] {
  const along = (point: Position): number => fractionAlong(curve.from, curve.to, point);
  const points = [...new Set([curve.from, curve.to, ...cuts])].sort((a, b) => along(a) - along(b));
  return points.slice(1).map((to, i) => ({ ...curve, from: points[i], to }));
}

/** The points that two curves share, to within the tolerance: ends that lie on the other curve, and crossings. */
export function contacts(a: Curve, b: Curve, tolerance: number): Position[] {
  const shared = (p: Position): boolean => isOn(a, p, tolerance) && isOn(b, p, tolerance);
  const ends = [a.from, a.to, b.from, b.to].filter(shared);
  if (!a.circle && !b.circle && ends.length > 0) return ends;
  return [...ends, ...crossings(a, b, tolerance).filter(shared)];
}

export function isOn({ from, to, circle }: Curve, p: Position, tolerance: number): boolean {
  if (Math.min(distance(from, p), distance(to, p)) <= tolerance) return true;
  const fraction = fractionAlong(from, to, p);
  if (!(fraction > 0 && fraction < 1)) return false;
  if (!circle) return Math.abs(turn(from, to, p)) <= tolerance * distance(from, to);
  const onArcSide = turn(from, to, p) * turn(from, to, circle.center) < 0;
  return onArcSide && Math.abs(distance(circle.center, p) - circle.radius) <= tolerance;
}

/** Where the whole lines or circles of two curves meet. If they come nowhere near, the result is not on both. */
function crossings(a: Curve, b: Curve, tolerance: number): Position[] {
  if (a.circle && b.circle) {
    const [{ center, radius: r }, { center: other, radius: s }] = [a.circle, b.circle];
    const d = distance(center, other);
    if (d <= tolerance) return [];
    const along = (d * d + r * r - s * s) / (2 * d);
    if (Math.min(r + s - d, d - Math.abs(r - s)) <= tolerance)
      return [between(center, other, (Math.sign(along) * r) / d)];
    const half = Math.sqrt(r * r - along * along);
    return [half, -half].map((offset) => beside(between(center, other, along / d), center, other, offset));
  }
  if (a.circle) return crossings(b, a, tolerance);
  const { from, to } = a;
  if (!b.circle) {
    const [before, after] = [turn(b.from, b.to, from), turn(b.from, b.to, to)];
    return before === after ? [] : [between(from, to, before / (before - after))];
  }
  const { center, radius } = b.circle;
  const foot = fractionAlong(from, to, center);
  const height = distance(center, between(from, to, foot));
  const half = radius - height <= tolerance ? 0 : Math.sqrt(radius * radius - height * height) / distance(from, to);
  return [between(from, to, foot - half), between(from, to, foot + half)];
}

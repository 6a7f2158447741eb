import { InputError } from "../../errors.js";
import { boundsOf, formatPoint } from "../geometry.js";
import type { MeshPlan, Position } from "../shape.js";
import { beside, between, contacts, type Curve, distance, split } from "./curve.js";
import { pairCurves } from "./images.js";
import { encloses, LARGEST_LENGTH, type Loop, traceLoop } from "./loop.js";

const MOST_SIDES = 10_000;

/** Outlines closer than this fraction of the shortest side are taken to meet, so that rounded figures serve. */
const CONTACT = 1e-4;

/** The shortest length, as a fraction of the largest coordinate, that leaves enough digits to compute with. */
const RESOLUTION = 1e-11;

/** An arc shorter than this fraction of its radius is joined to the next, lest a compass point force tiny edges. */
const STUB = 0.1;

export interface Outline {
  /** Closed chains with the region on their left. Curves that meet share the very same position object. */
  curves: Curve[];
  /** No edge may be shorter. */
  resolution: number;
}

/** The outline of a plan's shape less its holes. */
export function traceOutline(plan: MeshPlan): Outline {
  const loops = [traceLoop(plan), ...(plan.holes ?? []).map((hole, i) => traceLoop(hole, i))];
  const [outer, ...holes] = loops;
  const sideCount = loops.reduce((sum, loop) => sum + loop.curves.length, 0);
  if (sideCount > MOST_SIDES) {
    throw new InputError(`the shapes have ${sideCount} sides, and the limit is ${MOST_SIDES}. Use a mesh file.`);
  }
  const reach = Math.max(...[...outer.bounds.from, ...outer.bounds.to].map(Math.abs));
  const resolution = Math.max(RESOLUTION * reach, 1 / LARGEST_LENGTH);
  const tolerance = Math.max(
    CONTACT * Math.min(...loops.map((loop) => shortestSide(loop, resolution))),
    resolution / 100,
  );

  const snap = snapper(tolerance);
  for (const curve of loops.flatMap((loop) => loop.curves)) [curve.from, curve.to] = [snap(curve.from), snap(curve.to)];
  const cuts = findCuts(loops, tolerance, snap);
  for (const hole of holes) {
    const around = holes.find((other) => other !== hole && encloses(other, hole.curves[0].from));
    if (around) throw overlapError(hole, around, hole.curves[0].from);
  }

  // Between cuts, a curve is wholly on the outline or wholly off it, and the ground on either side tells which.
  const flank = ({ from, to, circle }: Curve, side: 1 | -1): Position =>
    beside(between(from, to, 0.5, circle), from, to, 2 * side * tolerance);
  const remains = loops.map((loop) => {
    const parts = loop.curves.flatMap((curve) => split(curve, cuts.get(curve)));
    if (loop === outer) return parts.filter((part) => !holes.some((hole) => encloses(hole, flank(part, 1))));
    const inside = parts.filter((part) => encloses(outer, flank(part, 1)) && encloses(outer, flank(part, -1)));
    if (inside.length > 0) return inside;
    const covers = outer.curves.every((curve) => encloses(loop, flank(curve, 1)));
    const fault = covers ? `covers all of ${outer.title}. Make it smaller` : `lies outside ${outer.title}. Move it in`;
    throw new InputError(`${loop.title} ${fault}, or remove it.`, loop.key);
  });
  checkClosed(remains.flat());
  let curves = remains.flatMap(joinStubs);
  for (const names of plan.periodic ?? []) curves = pairCurves(curves, names, tolerance);
  return { curves, resolution };
}

function shortestSide({ curves, key, title }: Loop, resolution: number): number {
  const lengths = curves.map(({ from, to }) => distance(from, to));
  const shortest = Math.min(...lengths);
  if (shortest > 100 * resolution) return shortest;
  throw new InputError(
    `${title} has two points that coincide, or all but, at ${formatPoint(...curves[lengths.indexOf(shortest)].from)}. ` +
      "Remove one; or, if the shape is tiny beside its coordinates, move it nearer the origin.",
    key,
  );
}

type Snap = (point: Position) => Position;

/** A function that gives, for any point, the first point it met within the tolerance. */
function snapper(tolerance: number): Snap {
  const cells = new Map<string, Position>();
  return (point) => {
    const [i, j] = point.map((value) => Math.floor(value / tolerance));
    for (let k = 0; k < 9; k++) {
      const known = cells.get(`${i + (k % 3) - 1} ${j + Math.floor(k / 3) - 1}`);
      if (known && distance(known, point) <= 1.5 * tolerance) return known;
    }
    cells.set(`${i} ${j}`, point);
    return point;
  };
}

/** The points where holes meet the outer shape, for each curve. Any other meeting of curves is refused. */
function findCuts(loops: Loop[], tolerance: number, snap: Snap): Map<Curve, Position[]> {
  // An arc runs between compass points, so its ends bound it as they do a straight side.
  const items = loops
    .flatMap((loop, rank) =>
      loop.curves.map((curve) => ({ loop, rank, curve, ...boundsOf([...curve.from, ...curve.to]) })),
    )
    .sort((a, b) => a.from[0] - b.from[0]);
  const cuts = new Map(items.map(({ curve }) => [curve, [] as Position[]]));
  items.forEach((item, i) => {
    for (let j = i + 1; j < items.length && items[j].from[0] <= item.to[0] + tolerance; j++) {
      if (items[j].from[1] > item.to[1] + tolerance || item.from[1] > items[j].to[1] + tolerance) continue;
      const [a, b] = items[j].rank < item.rank ? [items[j], item] : [item, items[j]];
      for (const point of contacts(a.curve, b.curve, tolerance).map(snap)) {
        if (a.loop === b.loop) checkNeighbours(a.loop, a.curve, b.curve, point);
        else if (a.rank > 0) throw overlapError(b.loop, a.loop, point);
        else for (const { curve } of [a, b]) cuts.get(curve)!.push(point);
      }
    }
  });
  return cuts;
}

function checkNeighbours({ title, key }: Loop, a: Curve, b: Curve, point: Position): void {
  if ((point === a.to && point === b.from) || (point === b.to && point === a.from)) return;
  throw new InputError(
    `${title} crosses or touches itself at ${formatPoint(...point)}. List its points in order round the outline.`,
    key,
  );
}

function overlapError(hole: Loop, other: Loop, point: Position): InputError {
  return new InputError(
    `${hole.title} and ${other.title} overlap or touch at ${formatPoint(...point)}. ` +
      "Move them apart, or draw them as one polygon.",
    hole.key,
  );
}

/** Takes the remaining parts of one loop, in order. */
function joinStubs(parts: Curve[]): Curve[] {
  const isStub = ({ from, to, circle }: Curve): boolean => !!circle && distance(from, to) < STUB * circle.radius;
  const joined = [...parts];
  for (let i = joined.length - 1; i >= 0 && joined.length > 1; i--) {
    const next = (i + 1) % joined.length;
    if (joined[i].to !== joined[next].from || !(isStub(joined[i]) || isStub(joined[next]))) continue;
    joined[next] = { ...joined[next], from: joined[i].from };
    joined.splice(i, 1);
  }
  return joined;
}

/** One curve must arrive at each corner and one leave it, or else the region is pinched to nothing there. */
function checkClosed(curves: Curve[]): void {
  const starts = new Set<Position>();
  const twice = curves.find(({ from }) => starts.has(from) || !starts.add(from));
  const point = twice?.from ?? curves.find(({ to }) => !starts.delete(to))?.to;
  if (!point) return;
  throw new InputError(
    `a hole just touches the outline at ${formatPoint(...point)}, which leaves no room for triangles. ` +
      "Leave a gap there, or let the hole cross the outline.",
    "holes",
  );
}

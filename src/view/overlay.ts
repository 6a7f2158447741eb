import { type Box, boxAround, heightOf, widthOf } from "./geometry.js";
import { shiftsInto } from "./periods.js";
import type { Arrows, Goal, Picture, Quantity, Scales, Scene } from "./picture.js";

const INK = "#151a24";
const FORCE = "#f0168c";
/** The most pixels by which a mark or an arrow reaches beyond its point. */
const REACH = 60;

/** Draws all that lies over the coloured field: the flow's direction, walls, solids, the goal and the force. */
export class Overlay {
  /** Pixels to a unit of length. */
  private readonly zoom: number;

  /** @param width The CSS pixels that `view` spans, which are also the context's units. */
  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly view: Box,
    width: number,
  ) {
    this.zoom = width / widthOf(view);
  }

  draw(scene: Scene, picture: Picture, quantity: Quantity, scales: Scales): void {
    const { context } = this;
    context.lineJoin = context.lineCap = "round";
    const extent = (box: Box): number => this.zoom * Math.sqrt(widthOf(box) * heightOf(box));
    const flow = this.arrows(picture.flow, scales.speed, Math.min(extent(scene.box) / 20, 28), true);
    this.stroke(flow, quantity === "speed" ? "#ffffff70" : "#151a2460", 1);
    const walls = this.loops(scene.outline);
    this.stroke(walls, INK, 1.5);
    // A solid may be on its way out, or across a periodic boundary.
    context.save();
    context.clip(walls);
    for (const { outline, grid } of picture.solids) {
      const [shape, lines] = [this.loops(outline), this.segments(grid)];
      this.repeat(scene, outline, () => {
        context.fillStyle = "#ebe5d8";
        context.fill(shape);
        this.stroke(lines, "#151a2450", 0.8);
        this.stroke(shape, INK, 1.4);
      });
    }
    context.restore();
    const { goal } = picture;
    const force = this.arrows(picture.force, scales.force, Math.min(extent(this.view) / 13, 44), false);
    context.save();
    if (scene.periods) context.clip(walls);
    if (goal) this.drawGoal(scene, goal);
    this.repeat(scene, [picture.force.at], () => {
      this.stroke(force, "#ffffffb0", 3);
      this.stroke(force, FORCE, 1.5);
    });
    context.restore();
  }

  /** Draws something round those points wherever it meets the domain: once, unless the flow is periodic. */
  private repeat({ box, periods }: Scene, points: Float64Array[], draw: () => void): void {
    const { context, zoom } = this;
    if (!points.some(({ length }) => length)) return;
    const { left, right, bottom, top } = boxAround(...points);
    const margin = REACH / zoom;
    const reached = { left: left - margin, right: right + margin, bottom: bottom - margin, top: top + margin };
    for (const [dx, dy] of shiftsInto(box, reached, periods)) {
      context.save();
      context.translate(dx * zoom, -dy * zoom);
      draw();
      context.restore();
    }
  }

  private drawGoal(scene: Scene, { outline, current, target }: Goal): void {
    const { context } = this;
    const dashed = this.loops(outline);
    const [rings, dots] = [new Path2D(), new Path2D()];
    const circle = (path: Path2D, [x, y]: [number, number], radius: number): void => {
      path.moveTo(x + radius, y);
      path.arc(x, y, radius, 0, 2 * Math.PI);
    };
    for (let i = 0; i < target.length; i += 2) {
      circle(rings, this.place(target, i), outline.length ? 5 : 9);
      circle(dots, this.place(current, i), 2.8);
      if (outline.length) continue;
      dashed.moveTo(...this.place(current, i));
      dashed.lineTo(...this.place(target, i));
    }
    // Dark on light shows on every colour of the field.
    this.repeat(scene, outline.length ? outline : [current, target], () => {
      this.stroke(dashed, "#ffffff", 2);
      context.setLineDash([4, 5]);
      this.stroke(dashed, INK, 1.2);
    });
    this.repeat(scene, [target], () => {
      this.stroke(rings, "#ffffff", 4);
      this.stroke(rings, INK, 1.6);
    });
    this.repeat(scene, [current], () => {
      this.stroke(dots, "#ffffff", 2);
      context.fillStyle = INK;
      context.fill(dots);
    });
  }

  private place(points: Float64Array, i: number): [number, number] {
    return [(points[i] - this.view.left) * this.zoom, (this.view.top - points[i + 1]) * this.zoom];
  }

  private stroke(path: Path2D, colour: string, width: number): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke(path);
  }

  /** Each side is the parabola through its three nodes. */
  private loops(loops: Float64Array[]): Path2D {
    const path = new Path2D();
    for (const loop of loops) {
      path.moveTo(...this.place(loop, 0));
      for (let i = 0; i < loop.length; i += 4) {
        const [[x0, y0], [xm, ym], [x1, y1]] = [0, 2, 4].map((k) => this.place(loop, (i + k) % loop.length));
        path.quadraticCurveTo(2 * xm - (x0 + x1) / 2, 2 * ym - (y0 + y1) / 2, x1, y1);
      }
      path.closePath();
    }
    return path;
  }

  private segments(ends: Float64Array): Path2D {
    const path = new Path2D();
    for (let i = 0; i < ends.length; i += 4) {
      path.moveTo(...this.place(ends, i));
      path.lineTo(...this.place(ends, i + 2));
    }
    return path;
  }

  /** A vector of size `scale` is `length` pixels long. Lengths go as the square root, so that weak ones show too. */
  private arrows({ at, vectors }: Arrows, scale: number, length: number, centred: boolean): Path2D {
    const path = new Path2D();
    for (let i = 0; i < at.length; i += 2) {
      const size = Math.hypot(vectors[i], vectors[i + 1]);
      const drawn = length * Math.min(1.3, Math.sqrt(size / scale));
      if (!(drawn > 2.5)) continue;
      const [ux, uy] = [vectors[i] / size, -vectors[i + 1] / size];
      const [x, y] = this.place(at, i);
      const ahead = centred ? drawn / 2 : drawn;
      const [tipX, tipY] = [x + ahead * ux, y + ahead * uy];
      const head = Math.min(5, 0.35 * drawn);
      path.moveTo(tipX - drawn * ux, tipY - drawn * uy);
      path.lineTo(tipX, tipY);
      path.moveTo(tipX - head * (ux + 0.55 * uy), tipY - head * (uy - 0.55 * ux));
      path.lineTo(tipX, tipY);
      path.lineTo(tipX - head * (ux - 0.55 * uy), tipY - head * (uy + 0.55 * ux));
    }
    return path;
  }
}

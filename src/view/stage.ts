import { cssGradient, RAMPS } from "./colours.js";
import { button, Choice, h } from "./dom.js";
import { type Box, boxAround, heightOf, widthOf } from "./geometry.js";
import { Overlay } from "./overlay.js";
import type { Picture, Quantity, Scales, Scene } from "./picture.js";
import { paintField } from "./raster.js";
import { formatNumber } from "./series.js";

/** The field is smooth, so beyond this many pixels it is painted smaller and stretched. Lines stay sharp. */
const MOST_PIXELS = 600_000;

/** The picture of a run, with its legend and the choice of what to show. */
export class Stage {
  readonly element: HTMLElement;
  private readonly canvas = h("canvas", { role: "img", "aria-label": "The flow and the solids in it" });
  /** Exactly as large as the picture, for things to be laid over it. */
  readonly frame = h("div", { className: "frame" }, this.canvas);
  private readonly fieldCanvas = h("canvas");
  private readonly bar = h("div", { className: "bar" });
  private readonly ticks = h("div", { className: "ticks" });
  private readonly goalKey = h("span", { className: "key goal", hidden: true }, "goal");
  private readonly forceKey = h("span", { className: "key force", hidden: true }, "force");
  private readonly zoomButton = button("Close-up", () => this.zoom(this.view !== this.closeUp));
  private readonly quantities = new Choice<Quantity>(
    "Colour by",
    { speed: "Speed", vorticity: "Vorticity", pressure: "Pressure" },
    (quantity) => this.colourBy(quantity),
  );
  private readonly resizing = new ResizeObserver(() => this.canvas.clientWidth === this.drawnWidth || this.draw());
  /** The width at the last call of `draw`, which the observer then reports a second time. */
  private drawnWidth = 0;
  private quantity: Quantity = "speed";
  private raster?: ImageData;
  private shown?: { scene: Scene; picture: Picture; scales: Scales };
  private view?: Box;
  private closeUp?: Box;

  constructor(private readonly onDraw?: (picture: Picture, scene: Scene, view: Box) => void) {
    this.zoomButton.hidden = true;
    const legend = h("div", { className: "legend" }, this.bar, this.ticks);
    const keys = h("div", { className: "keys" }, this.goalKey, this.forceKey);
    this.element = h(
      "div",
      { className: "stage" },
      this.frame,
      h("div", { className: "row" }, this.quantities.element, this.zoomButton, legend, keys),
    );
    this.resizing.observe(this.canvas);
    this.colourBy(this.quantity);
  }

  show(scene: Scene, picture: Picture, scales: Scales): void {
    const previous = this.shown?.scene;
    this.shown = { scene, picture, scales };
    if (scene !== previous) {
      const sameDomain = JSON.stringify(scene.box) === JSON.stringify(previous?.box);
      const wasClose = this.view === this.closeUp;
      this.closeUp = closeUpOf(scene, picture);
      this.zoomButton.hidden = !this.closeUp;
      this.goalKey.hidden = this.forceKey.hidden = true;
      // On a phone a long channel is a sliver.
      this.zoom(sameDomain ? wasClose : isWide(scene) && window.innerWidth < 600);
    } else this.draw();
  }

  colourBy(quantity: Quantity): void {
    this.quantity = quantity;
    this.quantities.show(quantity);
    this.bar.style.background = cssGradient(RAMPS[quantity]);
    this.draw();
  }

  dispose(): void {
    this.resizing.disconnect();
  }

  private zoom(close: boolean): void {
    this.view = (close && this.closeUp) || this.shown!.scene.box;
    this.zoomButton.setAttribute("aria-pressed", String(this.view === this.closeUp));
    this.frame.style.setProperty("--aspect", String(widthOf(this.view) / heightOf(this.view)));
    this.draw();
  }

  private draw(): void {
    const { canvas, fieldCanvas, view, quantity } = this;
    const { clientWidth, clientHeight } = canvas;
    this.drawnWidth = clientWidth;
    if (!this.shown || !view || !clientWidth || !clientHeight) return;
    const { scene, picture, scales } = this.shown;
    const ramp = RAMPS[quantity];

    const density = Math.min(devicePixelRatio, 2);
    resize(canvas, density * clientWidth, density * clientHeight);
    const fieldDensity = Math.min(density, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight)));
    if (resize(fieldCanvas, fieldDensity * clientWidth, fieldDensity * clientHeight) || !this.raster) {
      this.raster = new ImageData(fieldCanvas.width, fieldCanvas.height);
    }
    paintField(this.raster, view, scene, picture.fields[quantity], ramp, scales[quantity]);
    fieldCanvas.getContext("2d")!.putImageData(this.raster, 0, 0);

    const context = canvas.getContext("2d")!;
    context.setTransform(canvas.width / clientWidth, 0, 0, canvas.height / clientHeight, 0, 0);
    context.clearRect(0, 0, clientWidth, clientHeight);
    context.drawImage(fieldCanvas, 0, 0, clientWidth, clientHeight);
    new Overlay(context, view, clientWidth).draw(scene, picture, quantity, scales);
    this.onDraw?.(picture, scene, view);

    const [half, end] = [0.5, 1].map((share) => formatNumber(share * scales[quantity]));
    const ticks = ramp.signed ? [`≤ −${end}`, "0", `≥ ${end}`] : ["0", half, `≥ ${end}`];
    if (ticks.join("") !== this.ticks.textContent) this.ticks.replaceChildren(...ticks.map((t) => h("span", {}, t)));
    // Keys stay once they have been needed, so that the legend does not jump about.
    if (picture.goal) this.goalKey.hidden = false;
    if (picture.goal || picture.force.at.length) this.forceKey.hidden = false;
  }
}

/** Whether charts fit better below the picture than beside it. */
export function isWide({ box }: Scene): boolean {
  return widthOf(box) > 1.7 * heightOf(box);
}

/** The surroundings of the solids, unless those are most of the domain. */
function closeUpOf({ box }: Scene, { solids }: Picture): Box | undefined {
  if (!solids.length) return undefined;
  const body = boxAround(...solids.flatMap(({ outline }) => outline));
  const margin = 0.7 * Math.max(widthOf(body), heightOf(body));
  const near = {
    left: Math.max(box.left, body.left - margin),
    right: Math.min(box.right, body.right + margin),
    bottom: Math.max(box.bottom, body.bottom - margin),
    top: Math.min(box.top, body.top + margin),
  };
  return widthOf(near) * heightOf(near) < 0.5 * widthOf(box) * heightOf(box) ? near : undefined;
}

/** Whether the size changed. Setting it anyway would clear the canvas and allocate it again. */
function resize(canvas: HTMLCanvasElement, width: number, height: number): boolean {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  if (canvas.width === size.width && canvas.height === size.height) return false;
  Object.assign(canvas, size);
  return true;
}

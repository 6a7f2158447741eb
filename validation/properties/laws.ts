// What must hold for any case. Each law plays a scene, and measures by how much the outcome breaks it.
import type { Fields } from "../../src/index.js";
import { integrate } from "../integrals.js";
import { largest } from "../series.js";
import type { Draw } from "./draw.js";
import { CELL, type Outcome, play, type Scene, SHAPES, shearModulusOf, WIDTH } from "./scene.js";

export interface Law {
  scene(draw: Draw): Scene;
  breach(outcome: Outcome, draw: Draw, scene: Scene): number | Promise<number>;
  allowed: number;
}

const size = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function timed({ courant }: Draw, duration: number): Pick<Scene, "step" | "steps"> {
  return { step: courant * CELL, steps: Math.max(6, Math.round(duration / (courant * CELL))) };
}

/** A stream that rises and turns back bends the flap. A lid and its weight drive a free body. */
function driven(draw: Draw): Scene {
  const { body, reynolds, densityRatio } = draw;
  const common = { shape: SHAPES[body], ...timed(draw, 1.5) };
  if (body === "flap") {
    return { ...common, boundaries: { left: (_, y, t) => [4 * y * (1 - y) * Math.sin(2 * t), 0], right: "open" } };
  }
  return {
    ...common,
    boundaries: { top: (x, _, t) => [Math.tanh(3 * t) * Math.sin((Math.PI * x) / WIDTH), 0] },
    gravity: (-0.1 * (1 + densityRatio + 200 / reynolds)) / Math.max(1, Math.abs(densityRatio - 1)),
  };
}

/** The largest difference between two motions, over the larger of their reach and `least`. */
function difference(a: Outcome, b: Outcome, least: number, stride = 1): number {
  const gaps = a.displacements.map((d, n) =>
    size(d.map((value, k) => value - (b.displacements[stride * n]?.[k] ?? NaN))),
  );
  return largest(gaps) / Math.max(least, ...b.displacements.map(size));
}

/** Such a solid's strain is mostly the step's small error in turning, so its energy is taken as kinetic alone. */
const isNearlyRigid = ({ body, stiffness }: Draw): boolean => body !== "flap" && stiffness > 1e4;

function energy({ fluid, solids: [solid] }: Fields, draw: Draw): number {
  const start = { ...solid, nodes: solid.nodes.map((value, k) => value - solid.displacement[k]) };
  const kinetic = (mesh: typeof fluid | typeof solid): number =>
    integrate(mesh, (at) => at.value(mesh.velocity).reduce((sum, value) => sum + value ** 2, 0) / 2);
  const { poissonRatio } = draw;
  const lame = poissonRatio < 0.5 ? (2 * poissonRatio) / (1 - 2 * poissonRatio) : 0;
  const strain = integrate(start, (at) => {
    const [a, b, c, d] = at.gradient(solid.displacement);
    const logJ = Math.log1p(a + d + a * d - b * c);
    return a + d + (a * a + b * b + c * c + d * d) / 2 - logJ + (lame / 2) * logJ ** 2;
  });
  const stored = isNearlyRigid(draw) ? 0 : shearModulusOf(draw) * strain;
  return kinetic(fluid) - kinetic(solid) + draw.densityRatio * kinetic(start) + stored;
}

const CREEP = 1e-6;
const INFLOW = 0.01;

export const LAWS: Record<string, Law> = {
  // A uniform force in a closed box only raises a pressure, which would squeeze a compressible solid.
  "rest stays rest": {
    scene: (draw) => ({
      shape: SHAPES[draw.body],
      boundaries: { top: () => [CREEP, 0] },
      force: () => (draw.poissonRatio === 0.5 && draw.stiffness < 100 ? [0.3, 1] : [0, 0]),
      step: draw.courant * CELL,
      steps: 40,
    }),
    breach: ({ fields }) => largest(fields.map(({ solids }) => size(solids[0].velocity))) / CREEP,
    allowed: 1,
  },

  "energy does not grow": {
    scene: (draw) => ({
      shape: SHAPES[draw.body],
      initialVelocity: (x, y) => {
        const [a, b] = [(Math.PI * x) / WIDTH, Math.PI * y];
        return [Math.sin(a) ** 2 * Math.sin(2 * b), (-Math.sin(2 * a) * Math.sin(b) ** 2) / WIDTH];
      },
      // The steps follow the vortex's decay, however quick that is.
      step: draw.courant * CELL * Math.min(1, (draw.reynolds * Math.max(1, draw.densityRatio / 10)) / 10),
      steps: 30,
    }),
    breach: ({ fields }, draw) => {
      const energies = fields.filter((_, n) => n % 3 === 0).map((state) => energy(state, draw));
      const bound = (n: number): number => (isNearlyRigid(draw) ? energies[0] : Math.min(...energies.slice(0, n + 1)));
      return largest(energies.slice(1).map((value, n) => value - bound(n))) / energies[0];
    },
    allowed: 0.01,
  },

  "units change nothing": {
    scene: driven,
    breach: async (outcome, draw, scene) => difference(outcome, await play(draw, scene, { si: true }), 0),
    allowed: 1e-4,
  },

  "a mirror image changes nothing": {
    scene: driven,
    breach: async (outcome, draw, scene) => difference(outcome, await play(draw, scene, { mirrored: true }), 0),
    allowed: 1e-4,
  },

  "a closed passage holds its fluid": {
    scene: (draw) => ({
      shape: { rectangle: { from: [0.6, 0], to: [draw.body === "flap" ? 0.7 : 0.8, 1] } },
      boundaries: { left: (_, y) => [6 * INFLOW * y * (1 - y), 0], right: "open" },
      step: draw.courant * CELL,
      steps: 10,
    }),
    breach: ({ fields }, _, { step, steps }) => {
      // The upstream face sweeps the area ∫ dx dy, whatever its shape.
      const [start, end] = [fields[0].solids[0], fields[steps].solids[0]];
      const face = [...Array(start.nodes.length / 2).keys()].filter((n) => Math.abs(start.nodes[2 * n] - 0.6) < 1e-9);
      face.sort((a, b) => start.nodes[2 * a + 1] - start.nodes[2 * b + 1]);
      let swept = 0;
      for (let k = 0; k + 2 < face.length; k += 2) {
        const [x, y] = [end.displacement, end.nodes].map((field, axis) =>
          [0, 1, 2].map((n) => field[2 * face[k + n] + axis]),
        );
        swept +=
          (x[0] * (4 * y[1] - 3 * y[0] - y[2]) + 4 * x[1] * (y[2] - y[0]) + x[2] * (y[0] - 4 * y[1] + 3 * y[2])) / 6;
      }
      return Math.abs(swept / (INFLOW * step * steps) - 1);
    },
    allowed: 0.02,
  },

  // A motion of less than a cell is held to a tenth of a cell: a step may pass over a stiff body's ringing.
  "a shorter step changes little": {
    scene: driven,
    breach: async (outcome, draw, scene) => difference(outcome, await play(draw, shortened(scene, 4)), CELL, 4),
    allowed: 0.1,
  },
};

export function shortened(scene: Scene, times: number): Scene {
  return { ...scene, step: scene.step / times, steps: scene.steps * times };
}

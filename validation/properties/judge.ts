import { type Draw, draw } from "./draw.js";
import { type Law, shortened } from "./laws.js";
import { type Outcome, play, type Scene } from "./scene.js";

export interface Verdict {
  /** `told` is a breach that the run warned of or stopped at, with a remedy that works. */
  result: "right" | "told" | "wrong";
  detail: string;
}

const told = ({ warnings, failure }: Outcome): string => failure ?? warnings.map(({ kind }) => kind).join(", ");

/** Holds the case of a seed to a law. A run that breaks it must say so, and doing as it says must mend the run. */
export async function judge(law: Law, seed: number): Promise<Verdict> {
  const drawn = draw(seed);
  const attempt = async (
    numbers: Draw,
    scene: Scene,
  ): Promise<{ outcome: Outcome; holds: boolean; breach: number }> => {
    const outcome = await play(numbers, scene);
    const breach = outcome.failure ? NaN : await law.breach(outcome, numbers, scene);
    return { outcome, breach, holds: breach <= law.allowed };
  };
  const { outcome, holds, breach } = await attempt(drawn, law.scene(drawn));
  const detail = `seed ${seed}, ${JSON.stringify(drawn)}: ${breach} against ${law.allowed}. ${told(outcome)}`;
  if (holds) return { result: "right", detail };
  if (!told(outcome)) return { result: "wrong", detail };
  const advice = [outcome.failure, ...outcome.warnings.map(({ message }) => message)].join();
  const mended = {
    ...drawn,
    meshRatio: /finer/.test(advice) ? drawn.meshRatio / 2 : drawn.meshRatio,
  };
  const scene = /shorter/.test(advice) ? shortened(law.scene(drawn), 8) : law.scene(drawn);
  return { result: (await attempt(mended, scene)).holds ? "told" : "wrong", detail };
}

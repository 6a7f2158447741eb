import { h } from "../view/dom.js";
import type { Topic } from "../view/series.js";

/** How many of a run's topics are charted until the user chooses. */
const USUAL_COUNT = 4;

/** A list of a run's topics, to tick those that are charted. A choice outlasts the run, for columns of the same names. */
export class ChartChooser {
  private readonly summary = h("summary");
  private readonly list = h("div", { className: "topics", role: "group", "aria-label": "Charts" });
  readonly element = h("details", { className: "chooser" }, this.summary, this.list);
  private readonly choices = new Map<string, boolean>();
  private offered: { topic: Topic; box: HTMLInputElement }[] = [];

  constructor(private readonly onChange: () => void) {}

  get chosen(): Topic[] {
    return this.offered.filter(({ box }) => box.checked).map(({ topic }) => topic);
  }

  /** @param topics The most telling first. */
  offer(topics: Topic[]): void {
    this.offered = topics.map((topic, rank) => {
      const key = JSON.stringify(topic.columns);
      const box = h("input", { type: "checkbox", checked: this.choices.get(key) ?? rank < USUAL_COUNT });
      box.onchange = () => {
        this.choices.set(key, box.checked);
        this.count();
        this.onChange();
      };
      return { topic, box };
    });
    this.list.replaceChildren(...this.offered.map(({ topic, box }) => h("label", {}, box, topic.title)));
    this.count();
  }

  private count(): void {
    this.summary.textContent = `Choose charts (${this.chosen.length} of ${this.offered.length})`;
  }
}

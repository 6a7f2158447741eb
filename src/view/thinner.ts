type Stretch = [earlier: number[], later: number[]];

/**
 * Keeps a bounded number of rows of a series that grows without bound. Where rows must go, each stretch of them keeps
 * every column's lowest and highest value in their order, so that a chart keeps its peaks and shows no false beat.
 * The last row stays as it is.
 */
export class Thinner {
  private readonly mostStretches: number;
  private stretches: Stretch[] = [];
  /** The rows in a stretch, which doubles whenever there are too many stretches; and the rows in all of them. */
  private stride = 2;
  private count = 0;
  private last?: number[];

  /** @param most Taken as 3 if it is less. */
  constructor(most: number) {
    this.mostStretches = Math.max(1, Math.floor((most - 1) / 2));
  }

  get rows(): number[][] {
    const rows = this.stretches.flat();
    // A stretch of one row holds it twice.
    if (this.count % this.stride === 1) rows.pop();
    return this.last ? [...rows, this.last] : rows;
  }

  add(next: number[]): void {
    const row = this.last;
    this.last = next;
    if (!row) return;
    if (this.count === this.stride * this.mostStretches) this.coarsen();
    const place = this.count++ % this.stride;
    if (place === 0) this.stretches.push([[...row], [...row]]);
    else if (place === 1) this.stretches.at(-1)![1] = [...row];
    else extend(this.stretches.at(-1)!, row);
  }

  addAll(rows: Iterable<number[]>): this {
    for (const row of rows) this.add(row);
    return this;
  }

  private coarsen(): void {
    const { stretches } = this;
    stretches.forEach((stretch, i) => i % 2 && stretch.forEach((row) => extend(stretches[i - 1], row)));
    this.stretches = stretches.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }
}

/** NaN, a value that was not measured, gives way to any other. */
function extend([earlier, later]: Stretch, row: number[]): void {
  for (let i = 0; i < row.length; i++) {
    const a = earlier[i];
    const b = later[i];
    const c = row[i];
    if (Number.isNaN(b) || (a <= b && c > b) || (a >= b && c < b)) later[i] = c;
    else if (Number.isNaN(a) ? !Number.isNaN(c) : a < b ? c < a : c > a) {
      earlier[i] = b;
      later[i] = c;
    }
  }
}

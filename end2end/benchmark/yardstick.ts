import { type Cost, percentile } from "./measure";

export interface Measured extends Cost {
  inX: number;
}

/** A shared host's speed drifts within minutes, so X is taken again on either side of every run. */
export class Yardstick {
  private readonly samples: number[] = [];

  constructor(private readonly take: () => Promise<Cost>) {}

  async sample(): Promise<number> {
    const { seconds } = await this.take();
    this.samples.push(seconds);
    return seconds;
  }

  /** The run whose ratio to X is the median, with the most memory that any took. */
  async median(runs: number, run: () => Promise<Cost>): Promise<Measured> {
    const measured: Measured[] = [];
    let before = await this.sample();
    while (measured.length < runs) {
      const [cost, after] = [await run(), await this.sample()];
      measured.push({ ...cost, inX: (2 * cost.seconds) / (before + after) });
      before = after;
    }
    const megabytes = Math.max(...measured.map((one) => one.megabytes));
    return { ...measured.toSorted((a, b) => a.inX - b.inX)[runs >> 1], megabytes };
  }

  usual(): number {
    return percentile(this.samples, 0.5);
  }

  range(): string {
    return `from ${Math.min(...this.samples).toFixed(2)} to ${Math.max(...this.samples).toFixed(2)} s`;
  }
}

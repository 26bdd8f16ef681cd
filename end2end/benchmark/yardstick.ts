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
    return (await this.medians(runs, [run]))[0];
  }

  /** The same of several jobs. They take turns, so that a burst of load does not fall on every run of one. */
  async medians(runs: number, jobs: (() => Promise<Cost>)[]): Promise<Measured[]> {
    const byJob: Measured[][] = jobs.map(() => []);
    let before = await this.sample();
    for (let round = 0; round < runs; round++) {
      for (const [at, run] of jobs.entries()) {
        const [cost, after] = [await run(), await this.sample()];
        byJob[at].push({ ...cost, inX: (2 * cost.seconds) / (before + after) });
        before = after;
      }
    }
    return byJob.map((measured) => ({
      ...measured.toSorted((a, b) => a.inX - b.inX)[runs >> 1],
      megabytes: Math.max(...measured.map((one) => one.megabytes)),
    }));
  }

  usual(): number {
    return percentile(this.samples, 0.5);
  }

  range(): string {
    return `from ${Math.min(...this.samples).toFixed(2)} to ${Math.max(...this.samples).toFixed(2)} s`;
  }
}

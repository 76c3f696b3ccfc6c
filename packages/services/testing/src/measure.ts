import type { Sample } from '@spinloom/core';

/** The orders of convergence shown by errors whose step or cell size halves each time. */
export function convergenceOrders(errors: readonly number[]): number[] {
  return errors.slice(1).map((error, i) => Math.log2(errors[i] / error));
}

/** The largest difference between two lists of one length. */
export function largestGap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a.length !== b.length)
    throw new RangeError(`The lists have ${a.length} and ${b.length} entries.`);
  return Array.from(a).reduce((gap, x, i) => Math.max(gap, Math.abs(x - b[i])), 0);
}

/** The frequency in Hz of a column that rings at one frequency, from its rising passes through `level`. */
export function oscillationFrequency(
  samples: readonly Sample[],
  column: string,
  level = 0,
): number {
  const times = samples.slice(1).flatMap((after, i) => {
    const before = samples[i];
    const [p, q] = [before[column] - level, after[column] - level];
    return p < 0 && q >= 0 ? [before.t + ((after.t - before.t) * p) / (p - q)] : [];
  });
  return (times.length - 1) / (times.at(-1)! - times[0]);
}

/** The frequency in Hz, between `low` and `high`, at which a column's windowed spectrum is highest. */
export function strongestFrequency(
  samples: readonly Sample[],
  column: string,
  low: number,
  high: number,
): number {
  const start = samples[0].t;
  const span = samples.at(-1)!.t - start;
  const window = samples.map(({ t }) => Math.sin((Math.PI * (t - start)) / span) ** 2);
  const mean =
    samples.reduce((sum, sample, i) => sum + window[i] * sample[column], 0) /
    window.reduce((sum, weight) => sum + weight);
  const power = (f: number): number => {
    let re = 0,
      im = 0;
    samples.forEach((sample, i) => {
      re += window[i] * (sample[column] - mean) * Math.cos(2 * Math.PI * f * sample.t);
      im += window[i] * (sample[column] - mean) * Math.sin(2 * Math.PI * f * sample.t);
    });
    return re * re + im * im;
  };
  let best = low;
  for (
    let [from, to, step] = [low, high, 0.25 / span];
    step > 1e-6 / span;
    [from, to, step] = [best - step, best + step, step / 4]
  ) {
    let highest = -1;
    for (let f = from; f <= to; f += step) {
      const value = power(f);
      if (value > highest) [best, highest] = [f, value];
    }
  }
  return best;
}

import { meshFree, persistentArrays, type Persistent } from '@spinloom/core';
import { extrapolationWeights } from './coefficients.js';

/** The last values of a vector in time. */
export class Past {
  readonly persistent: Persistent;
  /** How long each value lies before the newest. */
  private readonly ages: Float64Array;
  private readonly pushed = meshFree(new Float64Array(1));

  constructor(private readonly ring: readonly Float64Array[]) {
    this.ages = meshFree(new Float64Array(ring.length));
    const { ages, pushed } = this;
    this.persistent = persistentArrays({ ...Object.fromEntries(ring.entries()), ages, pushed });
  }

  get count(): number {
    return Math.min(this.pushed[0], this.ring.length);
  }

  /** Makes room for a value `gap` after the newest, and returns the array to fill. */
  push(gap: number): Float64Array {
    const { ages } = this;
    for (let j = ages.length - 1; j > 0; j--) ages[j] = ages[j - 1] + gap;
    this.pushed[0]++;
    return this.value(0);
  }

  value(age: number): Float64Array {
    return this.ring[(this.pushed[0] - 1 - age) % this.ring.length];
  }

  /** Adds the same to all values, so that the newest becomes this one. */
  shiftTo(newest: Float64Array): void {
    const before = this.value(0).slice();
    for (const value of this.ring)
      value.forEach((x, i) => (value[i] = newest[i] + (x - before[i])));
  }

  /** From the newest `count` values to the time `ahead` of them. */
  distances(ahead: number, count: number): number[] {
    return Array.from(this.ages.subarray(0, count), (age) => age + ahead);
  }

  /** out = Σ weights_j value_j, for weights that sum to 1. Differences keep a constant exact. */
  combine(weights: readonly number[], out: Float64Array): Float64Array {
    const newest = this.value(0);
    out.fill(0);
    for (let j = 1; j < weights.length; j++) {
      const value = this.value(j),
        weight = weights[j];
      for (let i = 0; i < out.length; i++) out[i] += weight * (value[i] - newest[i]);
    }
    for (let i = 0; i < out.length; i++) out[i] += newest[i];
    return out;
  }

  /** The polynomial of this degree through the newest values, or through as many as there are. */
  extrapolate(ahead: number, degree: number, out: Float64Array): Float64Array {
    const distances = this.distances(ahead, Math.min(degree + 1, this.count));
    return this.combine(extrapolationWeights(distances), out);
  }
}

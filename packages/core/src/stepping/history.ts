import type { VectorSpace } from '@spinloom/linalg';
import { persistentArrays, persistentNumbers, persistentParts } from '../bus/persistent.js';
import type { Persistent } from '../contract/persistent.js';

/** Over more than this many times its own length, a difference would show only its round-off. */
const REACH = 1e3;

/** The last three values of a vector in time. */
export class History {
  readonly persistent: Persistent;
  private readonly ring: Float64Array[];
  /** How many values were pushed, and the times between the last three. */
  private readonly past = { count: 0, near: 0, far: 0 };

  /** `declare` tells how the values move to another mesh. */
  constructor(
    private readonly vectors: VectorSpace,
    declare = (array: Float64Array) => array,
  ) {
    const [a, b, c] = (this.ring = [0, 1, 2].map(() => declare(vectors.create())));
    this.persistent = persistentParts({
      ring: persistentArrays({ a, b, c }),
      past: persistentNumbers(this.past),
    });
  }

  /** Makes room for a value `gap` after the newest, and returns the array to fill. */
  push(gap: number): Float64Array {
    const { past } = this;
    past.count++;
    past.far = past.near;
    past.near = gap;
    return this.value(0);
  }

  /**
   * The value `ahead` of the newest, to second order. The weights are exact for 1, s and s³, with s
   * the time from the target. Odd errors are the ones that amplify an oscillation: with these
   * weights it grows by (ωk)⁶/12 a step, against (ωk)⁴/4 with the linear extrapolation.
   */
  extrapolate(ahead: number, out: Float64Array): void {
    const {
      vectors,
      past: { count, near, far },
    } = this;
    if (count < 2 || ahead > REACH * near) return vectors.copy(out, this.value(0));
    const [a, b] = [ahead, ahead + near];
    const straight = count < 3 || ahead > REACH * far;
    const curvature = straight ? 0 : (a * b * (a + b)) / (a + 2 * b + far) / (near + far);
    const slope = (a + curvature) / near;
    const bend = straight ? 0 : curvature / far;
    this.combine(slope, bend, out);
  }

  /** The value `ahead` of the newest on the parabola through the three: the closest guess, but no stable one. */
  guess(ahead: number, out: Float64Array): void {
    const { count, near, far } = this.past;
    if (count < 3 || ahead > REACH * Math.min(near, far)) return this.extrapolate(ahead, out);
    const curvature = (ahead * (ahead + near)) / (near + far);
    this.combine((ahead + curvature) / near, curvature / far, out);
  }

  private combine(slope: number, bend: number, out: Float64Array): void {
    this.vectors.blend(
      out,
      1 + slope,
      this.value(0),
      -slope - bend,
      this.value(1),
      bend,
      this.value(2),
    );
  }

  /** The newest value less the one before. */
  change(out: Float64Array): Float64Array {
    this.vectors.linear(out, 1, this.value(0), -1, this.value(1));
    return out;
  }

  /** Shifts all values alike, so that the newest is the given one. */
  rebase(newest: Float64Array): void {
    for (const age of [2, 1, 0]) {
      this.vectors.add(this.value(age), -1, this.value(0));
      this.vectors.add(this.value(age), 1, newest);
    }
  }

  private value(age: number): Float64Array {
    return this.ring[(this.past.count + 3 - age) % 3];
  }
}

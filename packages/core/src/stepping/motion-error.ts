import type { Backend } from '@spinloom/kernels';
import { VectorSpace } from '@spinloom/linalg';
import { meshFree, rebuilt } from '../bus/layout.js';

/** The remembered top speed fades by this factor a step: slowly against a period of 100 steps. */
const FADE = 0.99;
/** The least phase in a step, in rad, of an oscillation to which that speed can belong. */
const SLOWEST = 1e-3;

/**
 * The error of a second-order step relative to the distance moved: (ωk)²/12, where
 * ω = |acceleration|/|velocity| in a weighted rms. That is the relative error of a frequency, and
 * does not depend on the amplitude, so a faint resonance is as right as a strong one.
 */
export class MotionError {
  /** Put these into the subsystem's `state`. */
  readonly state: Record<'lastVelocity' | 'lastStep' | 'hasPast', Float64Array>;
  private readonly vectors: VectorSpace;
  private readonly weights: Float64Array;

  /** `masses` weigh the nodes, which have `width` components each. */
  constructor(backend: Backend, masses: Float64Array, width = 3) {
    this.vectors = new VectorSpace(backend, width * masses.length);
    const total = masses.reduce((sum, mass) => sum + mass, 0);
    this.weights = this.vectors.create();
    this.weights.forEach((_, i) => (this.weights[i] = masses[Math.floor(i / width)] / total));
    // lastStep holds the step and the top speed.
    this.state = {
      lastVelocity: rebuilt(this.vectors.create()),
      lastStep: meshFree(new Float64Array(2)),
      // A velocity from another mesh would differ by more than the error, so one step goes unjudged.
      hasPast: rebuilt(new Float64Array(1)),
    };
  }

  /** The rms speed, at its highest over the last hundred steps or so. */
  get speed(): number {
    return this.state.lastStep[1];
  }

  /** Forgets the past, and starts from this velocity or from rest. */
  reset(velocity?: Float64Array): void {
    this.state.lastVelocity.fill(0).set(velocity ?? []);
    this.state.lastStep.fill(0);
    this.state.hasPast[0] = 1;
  }

  /**
   * Records the mean velocity of a step of k seconds, an array of the back end, and returns the
   * step's error. `floor` is a change per step, in the unit of the unknowns: motion far below it
   * counts as rest.
   */
  measure(velocity: Float64Array, k: number, floor: number): number {
    const { vectors, weights } = this;
    const { lastVelocity, lastStep, hasPast } = this.state;
    const difference = Math.sqrt(vectors.weightedSquare(weights, velocity, lastVelocity));
    const change = (hasPast[0] * difference * 2 * k) / (k + lastStep[0]);
    // The top speed bridges the turning points of an oscillation. That of a pulse which is over must not hide what rings on.
    const remembered = Math.min(FADE * lastStep[1], hasPast[0] ? change / SLOWEST : Infinity);
    const speed = Math.max(Math.sqrt(vectors.weightedSquare(weights, velocity)), remembered);
    hasPast[0] = 1;
    vectors.copy(lastVelocity, velocity);
    lastStep[0] = k;
    lastStep[1] = speed;
    return change === 0
      ? 0
      : (k * change ** 2) / (12 * Math.max(speed, change / 2) * (k * speed + floor));
  }
}

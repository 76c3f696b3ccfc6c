import { meshFree, MU0, onSpins, type Magnet, type Step } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import type { SparseOperator } from '@spinloom/linalg';

/** A rotation per step below this counts as rest. */
const AT_REST = 1e-5;
/** The steps after a restart in which the prediction makes up for the impulse that it missed. */
const SETTLING = 3;
const UNEQUAL = 4;

/**
 * What the LLG step sees of the eddy field: the means over the last two steps, extrapolated.
 * Unlike values at an instant, they carry the whole impulse of a transient shorter than a step.
 */
export class Predictor {
  /** The mean gradients of the last two steps; their sizes, and the steps since a restart. */
  readonly state: Record<'last' | 'before' | 'steps', Float64Array>;
  private readonly miss: Float64Array;
  private readonly omegaM: number;

  constructor(
    backend: Backend,
    private readonly magnet: Magnet,
  ) {
    const spins = (): Float64Array => backend.f64(3 * magnet.size);
    const gradient = (): Float64Array => onSpins(magnet, spins(), 'gradient');
    this.state = { last: gradient(), before: gradient(), steps: meshFree(new Float64Array(3)) };
    this.miss = spins();
    this.omegaM = magnet.omegaM;
  }

  /** 0 before the first step. */
  get lastStep(): number {
    return this.state.steps[0];
  }

  reset(): void {
    for (const array of Object.values(this.state)) array.fill(0);
  }

  addGradient(ahead: number, gradient: Float64Array): void {
    const { last, before, steps } = this.state;
    // Over equal steps, extrapolation makes up for the impulse that the last one missed. Over unequal ones that takes another reach.
    const leap =
      steps[2] < SETTLING && Math.max((2 * ahead) / steps[0], steps[0] / steps[1]) > UNEQUAL;
    const reach =
      steps[0] &&
      (leap ? Math.min(2, steps[0] / (2 * ahead)) : (steps[0] + 2 * ahead) / (steps[0] + steps[1]));
    for (let i = 0; i < last.length; i++) gradient[i] += last[i] + reach * (last[i] - before[i]);
  }

  /**
   * Records the mean field of a step. Returns the relative error that its prediction left in ∂m/∂t.
   * `lasting` gives the share of that field which outlives a step.
   */
  record(
    step: Step,
    restart: boolean,
    toSpins: SparseOperator,
    mean: Float64Array,
    lasting: () => number,
  ): number {
    const { miss } = this;
    const { last, before, steps } = this.state;
    const { k, from: m, velocity } = step;
    this.addGradient(k / 2, miss.fill(0));
    before.set(last);
    toSpins.apply(mean, last, -MU0);
    // What a shorter step cannot cure is an error of the steps before.
    let share = Math.min(1, k / steps[0]) ** 2;
    steps.set([k, steps[0] || k, restart ? 0 : steps[2] + 1]);
    // A miss at a restart happens once, and is made up for if the transient is over by then.
    if (steps[2] < SETTLING) share *= k * this.omegaM * lasting() ** 2;
    let error = 0,
      speed = 0;
    this.magnet.angularMomentum.forEach((inertia, spin) => {
      let normal = 0;
      for (let i = 3 * spin; i < 3 * spin + 3; i++) normal += m[i] * (miss[i] -= last[i]);
      for (let i = 3 * spin; i < 3 * spin + 3; i++) {
        error += (miss[i] - normal * m[i]) ** 2 / inertia;
        speed += inertia * (velocity[i] ** 2 + (AT_REST / k) ** 2);
      }
    });
    return share * Math.sqrt(error / speed);
  }
}

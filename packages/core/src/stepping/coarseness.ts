import { persistentNumbers } from '../bus/persistent.js';
import type { Persistent } from '../contract/persistent.js';

/** Errors are averaged over about this many steps. */
const WINDOW = 32;

/** A greater error than 10% says no more. Counted in full, the one step at a corner of a drive would draw a warning. */
export const counted = (error: number): number => Math.min(0.1, error);

/** The relative errors of a step. */
export interface StepErrors {
  /** The largest product of an error and the energy of the motion that has it, in J. */
  weighted: number;
  /** The greatest energy that a subsystem has reported, in J. */
  energy: number;
  /** That of the mean of m, and the spins' rms speed. */
  uniform: number;
  speed: number;
  /** The largest of those whose weight is not known. */
  plain: number;
}

/**
 * How far the frequencies of a stage may be off, where the steps do not follow their errors. Fast
 * modes that ring faintly lead the estimate of a step, but hold little of the energy and do not show
 * in the mean of m. So each error counts by its share of the motion.
 */
export class Coarseness {
  /** Running means, the most that they have reached, and a sum. */
  private readonly state = {
    weighted: 0,
    uniform: 0,
    mostWeighted: 0,
    mostUniform: 0,
    speed: 0,
    energy: 0,
    plain: 0,
    steps: 0,
  };
  readonly persistent: Persistent = persistentNumbers(this.state);

  add({ weighted, energy, uniform, speed, plain }: StepErrors): void {
    const { state } = this;
    state.weighted += (weighted - state.weighted) / WINDOW;
    state.uniform += (uniform * speed ** 2 - state.uniform) / WINDOW;
    state.mostWeighted = Math.max(state.mostWeighted, state.weighted);
    state.mostUniform = Math.max(state.mostUniform, state.uniform);
    state.speed = Math.max(state.speed, speed);
    state.energy = Math.max(state.energy, energy);
    state.plain += plain;
    state.steps++;
  }

  /** `energy` is that of the whole motion. */
  error(energy: number): number {
    const { mostWeighted, mostUniform, speed, plain, steps } = this.state;
    if (steps < 10) return 0;
    const filled = 1 - (1 - 1 / WINDOW) ** steps;
    return Math.max(
      mostWeighted / (filled * Math.max(energy, this.state.energy)),
      speed && mostUniform / (filled * speed ** 2),
      plain / steps,
    );
  }
}

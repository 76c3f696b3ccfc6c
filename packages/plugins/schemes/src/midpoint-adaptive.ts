import {
  dotAt,
  onSpins,
  persistentArrays,
  persistentNumbers,
  persistentParts,
  type Model,
  type SchemeKind,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { checkCriterion, Midpoint, midpointOptions, nonlinearSolver } from './midpoint.js';
import { defineScheme, type Settings } from './published-scheme.js';

/** A step is repeated if the next would have to be shorter than this fraction of it. */
const REJECT = 0.7;
const MOST_GROWTH = 4;

const options = {
  ...midpointOptions,
  nonlinearSolver: nonlinearSolver.default('newton'),
  coupling: z.enum(['decoupled', 'monolithic']).default('decoupled'),
};

/**
 * Explicit BDF3: y(t + a) from y′(t), y(t), y(t − b) and y(t − b − c). It is not zero-stable, and
 * serves only to estimate the error.
 */
export function bdf3Weights(a: number, b: number, c: number): [number, number, number, number] {
  const s = a + b + c;
  const previous = (a * a * s) / (b * b * c);
  const oldest = (-a * a * (a + b)) / (c * (b + c) ** 2);
  return [(a * (a + b) * s) / (b * (b + c)), 1 - previous - oldest, previous, oldest];
}

/** Shepherd's midpoint rule, which holds the local error of every spin near `solver.tolerance`. */
class AdaptiveMidpoint extends Midpoint {
  /** ∂m/∂t now, and m one and two steps ago. */
  private readonly past = { slope: this.array(), previous: this.array(), oldest: this.array() };
  /** The last two steps, and the one that is wanted next. */
  private readonly steps = { b: 0, c: 0, wanted: Infinity };
  private readonly field = this.array();
  private growth = 1;

  constructor(model: Model, settings: Settings<typeof options>, backend: Backend) {
    super(model, settings, backend, settings.coupling === 'decoupled' ? 'decoupled' : 'implicit');
    const { slope, previous, oldest } = this.past;
    onSpins(model.magnet, slope);
    for (const m of [previous, oldest]) onSpins(model.magnet, m, 'magnetisation');
    this.persistent = persistentParts({
      midpoint: this.persistent,
      past: persistentArrays(this.past),
      steps: persistentNumbers(this.steps),
    });
    this.steps.wanted = Math.cbrt(settings.tolerance) / this.fastestFrequency();
  }

  nextStep(): number {
    return this.steps.wanted;
  }

  protected override advance(step: Step): boolean {
    const { settings, steps } = this;
    const solved = super.advance(step);
    if (settings.step !== undefined) return solved;
    this.growth = steps.c === 0 ? 1 : Math.cbrt(settings.tolerance / this.localError(step));
    if (solved && this.growth >= REJECT) return true;
    steps.wanted = step.k / 2;
    return false;
  }

  override accept(step: Step): void {
    super.accept(step);
    if (this.settings.step !== undefined) return;
    const { past, steps } = this;
    past.oldest.set(past.previous);
    past.previous.set(step.from);
    steps.c = steps.b;
    steps.b = step.k;
    steps.wanted = step.k * Math.min(this.growth, MOST_GROWTH);
    this.nodes.velocity(step.to, this.presentField(), past.slope);
  }

  private presentField(): Float64Array {
    const { model, field } = this;
    model.energy(model.now, field);
    model.addTorques(model.now, field);
    return this.nodes.field(field);
  }

  /** The first two steps have no estimate, so they resolve about the fastest motion of the mesh. */
  private fastestFrequency(): number {
    const h = this.presentField();
    const { values } = this.model.quadratic.diagonal;
    return this.nodes.mobility.reduce((fastest, mobility, n) => {
      const stiffness = Math.max(...values.subarray(9 * n, 9 * n + 9).map(Math.abs));
      return Math.max(fastest, 2 * mobility * stiffness + Math.sqrt(dotAt(h, h, 3 * n)));
    }, this.nodes.rate);
  }

  /** The largest distance of a spin from its prediction. Differences keep a state at rest exact. */
  private localError({ k, from, to }: Step): number {
    const { slope, previous, oldest } = this.past;
    const [B, , c1, c2] = bdf3Weights(k, this.steps.b, this.steps.c);
    let largest = 0;
    for (let n = 0; n < to.length; n += 3) {
      let square = 0;
      for (let i = n; i < n + 3; i++) {
        const moved = B * slope[i] + c1 * (previous[i] - from[i]) + c2 * (oldest[i] - from[i]);
        square += (to[i] - from[i] - moved) ** 2;
      }
      largest = Math.max(largest, square);
    }
    return Math.sqrt(largest);
  }
}

export const midpointAdaptive: SchemeKind = defineScheme({
  order: 2,
  options,
  variant: (settings) => (checkCriterion(settings), { order: 2 }),
  create: (model, settings, backend) => new AdaptiveMidpoint(model, settings, backend),
});

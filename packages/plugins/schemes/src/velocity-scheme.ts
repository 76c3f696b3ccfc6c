import type { Model, Step } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { iterate, type IterationSettings } from './iteration.js';
import { PublishedScheme } from './published-scheme.js';
import type { Treatment } from './splitting.js';

/** A scheme that solves a linear system for a velocity v, on which π may depend. */
export abstract class VelocityScheme extends PublishedScheme {
  protected readonly gradient = this.array();
  /** m + ahead·v. */
  protected readonly predicted = this.array();
  private readonly change = this.array();

  constructor(
    model: Model,
    private readonly iteration: IterationSettings,
    backend: Backend,
    treatment: Treatment,
  ) {
    super(model, backend, treatment);
  }

  /** Calls `solve` with K m + π(m + ahead·v) in `gradient`, until v is at rest. */
  protected findVelocity(step: Step, ahead: number, solve: () => boolean): boolean {
    const { splitting, predicted, change } = this;
    const { from: m, velocity } = step;
    const { vectors } = this.model;
    splitting.prepare(step, ahead);
    const once = (): boolean => {
      vectors.linear(predicted, 1, m, ahead, velocity);
      splitting.gradient(m, this.gradient, predicted);
      return solve();
    };
    if (splitting.explicit) return once();
    return iterate(this.iteration, this.tally, step, () => {
      change.set(velocity);
      if (!once()) return Infinity;
      vectors.add(change, -1, velocity);
      return this.nodes.norm(change);
    });
  }
}

import {
  definePort,
  formatQuantity,
  persistentNumbers,
  quantity,
  RunError,
  type Model,
  type Persistent,
  type Port,
  type SolverSettings,
  type Step,
} from '@spinloom/core';
import type { SolveReport } from '@spinloom/linalg';
import { z } from 'zod';

/** Of the nonlinear solver and of GMRES, over the accepted steps of the current stage. */
export interface IterationCounts {
  iterations: number;
  linearIterations: number;
}

export const iterationCounts: Port<IterationCounts> = definePort('iteration counts');

/** Counts the iterations of an attempt, and adds them to the stage's once it is accepted. */
export class Tally {
  readonly persistent: Persistent;
  readonly attempt: IterationCounts = { iterations: 0, linearIterations: 0 };
  private readonly totals: IterationCounts;

  constructor(model: Model) {
    this.totals = Object.assign(model.port(iterationCounts)!, this.attempt);
    this.persistent = persistentNumbers(this.totals);
  }

  begin(): void {
    this.attempt.iterations = this.attempt.linearIterations = 0;
  }

  /** Counts a linear solve, and tells whether it converged. */
  linear({ converged, iterations }: SolveReport): boolean {
    this.attempt.linearIterations += iterations;
    return converged;
  }

  accept(): void {
    this.totals.iterations += this.attempt.iterations;
    this.totals.linearIterations += this.attempt.linearIterations;
  }
}

export const iterationOptions = {
  /** For an rms over the volume, in units of γ µ0 Ms. */
  iterationTolerance: quantity('', { min: 1e-14, max: 1 }).default(1e-10),
  maxIterations: z.int().min(1).default(100),
};
export type IterationSettings = SolverSettings & z.output<z.ZodObject<typeof iterationOptions>>;

/**
 * Repeats `sweep` until the residual that it returns is within the tolerance. Returns false if the
 * core should shorten the step, or look for values that are not finite.
 */
export function iterate(
  { iterationTolerance, maxIterations, scheme, step }: IterationSettings,
  tally: Tally,
  { t, k }: Step,
  sweep: () => number,
  remedy = 'Shorten solver.step',
): boolean {
  let residual = Infinity;
  for (let count = 0; count < maxIterations; count++) {
    tally.attempt.iterations++;
    residual = sweep();
    if (residual <= iterationTolerance) return true;
    if (!Number.isFinite(residual)) return false;
  }
  if (step === undefined) return false;
  throw new RunError(
    `The scheme ${scheme} did not converge in a step of ${formatQuantity(k, 's')} at t = ${formatQuantity(t, 's')}: the residual is ${residual.toExponential(1)} after ${maxIterations} iterations.`,
    `${remedy}. If the residual is near solver.iterationTolerance, raise that or solver.maxIterations.`,
  );
}

import {
  list,
  normaliseSpins,
  quantity,
  type RelaxMethod,
  type StageContext,
} from '@spinloom/core';
import { z } from 'zod';
import { FlowSystem, type FlowSettings } from './flow-system.js';
import { lengthErrors } from './lengths.js';

const options = {
  step: quantity('', { above: 0 }),
  metric: z.enum(['lumped', 'L2', 'H1']).default('lumped'),
  length: quantity('m', { above: 0, below: 1e-3 }).default(1e-9),
  tolerance: quantity('', { above: 0 }).default(1e-4),
  maxIterations: z.int().min(1).default(200_000),
};
type Settings = FlowSettings & z.output<z.ZodObject<typeof options>>;

/**
 * The flow moves m by τv without normalising, and so comes to rest with spins that are too long.
 * Normalised, they are no longer in equilibrium: it starts again from there, until a state of unit
 * length meets the stopping rule. The figures of the first pass are those of the paper.
 */
function* flow(
  { model, backend, report }: StageContext<unknown>,
  settings: Settings,
): ReturnType<RelaxMethod['run']> {
  const { magnet, vectors } = model;
  const { step, theta, tolerance, maxIterations } = settings;
  const system = new FlowSystem(model, backend, settings);
  // The system must be positive definite, and the explicit rest of A0 must damp a canting. Beyond
  // that the energy may still fall, but only because the spins grow.
  const limit = 1 / (system.coupling * Math.max(theta[2], 1 - theta[2]));
  if (step >= limit) {
    return {
      problem: `a step of ${step} is too large for the coupling A0.`,
      remedy: `Keep relax.step below ${limit.toPrecision(3)}.`,
    };
  }
  let first: number | undefined;
  let lowest = Infinity;
  for (let iterations = 1, passes = 1, moved = false; iterations <= maxIterations; iterations++) {
    if (!system.solve())
      return { problem: 'its linear solver failed.', remedy: 'Shorten relax.step.' };
    const speed = system.speed();
    report({ iterations, passes, speed });
    if (speed > tolerance) {
      vectors.add(magnet.m, step, system.velocity);
      moved = true;
      lowest = Math.min(lowest, speed);
      first ??= speed;
      yield Math.log(first / lowest) / Math.log(first / tolerance);
      continue;
    }
    if (passes === 1) {
      const { largest, mean } = lengthErrors(magnet);
      report({
        firstPassIterations: iterations,
        firstPassEnergy: system.energy,
        firstPassLengthError: largest,
        firstPassMeanLengthError: mean,
      });
    }
    if (!moved) return undefined;
    normaliseSpins(magnet.m);
    moved = false;
    passes++;
  }
  return {
    problem: `the flow is not at rest after ${maxIterations} iterations.`,
    remedy:
      'Raise relax.maxIterations or relax.tolerance. If the flow oscillates, shorten relax.step.',
  };
}

/** Algorithm 4.4, or with another `theta` any member of the family of Algorithm 6.3. */
export const coupledFlow: RelaxMethod = {
  options: { ...options, theta: list(quantity('', { min: 0, max: 1 }), 3).default([1, 0.5, 0.5]) },
  run: (stage) => flow(stage, stage.options as unknown as Settings),
};

/** Algorithm 4.5: the lattices' systems are independent. */
export const decoupledFlow: RelaxMethod = {
  options,
  run: (stage) => flow(stage, { ...stage.options, theta: [1, 0, 0] } as unknown as Settings),
};

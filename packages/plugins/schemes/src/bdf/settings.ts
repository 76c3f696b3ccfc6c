import { InputError, quantity } from '@spinloom/core';
import { z } from 'zod';
import type { Settings } from '../published-scheme.js';
import { tangentPlaneOptions } from '../tangent-plane-system.js';

const order = z.int().min(1).max(4);

export const bdfOptions = {
  ...tangentPlaneOptions,
  mass: tangentPlaneOptions.mass.unwrap().optional(),
  linearTolerance: tangentPlaneOptions.linearTolerance.unwrap().optional(),
  /** The local error of m in a step, as an rms over the magnet. */
  tolerance: quantity('', { min: 1e-13, max: 0.1 }).default(1e-7),
  /** One order, or the lowest and the highest. */
  order: z.union([order, z.array(order).length(2)]).optional(),
  constraint: z.enum(['nodal', 'l2']).default('nodal'),
  estimator: z.enum(['predictor', 'finite-difference', 'a-posteriori']).optional(),
  orderControl: z.enum(['plain', 'stabilised']).optional(),
};
export type BdfSettings = Settings<typeof bdfOptions>;

/** The lowest and the highest order. */
export function orderRange({ order, step, estimator }: BdfSettings): number[] {
  if (order !== undefined) return typeof order === 'number' ? [order, order] : order;
  return step === undefined && estimator !== 'a-posteriori' ? [2, 4] : [2, 2];
}

/** With the defaults that depend on other keys. */
export function linearSettings(settings: BdfSettings): Settings<typeof tangentPlaneOptions> {
  const { constraint, step, tolerance } = settings;
  const {
    // The nodal constraint with the consistent mass has spurious modes, up to 5 times too fast.
    mass = constraint === 'l2' ? 'consistent' : 'lumped',
    linearTolerance = Math.max(1e-13, step === undefined ? tolerance / 100 : 0),
  } = settings;
  return { ...settings, mass, linearTolerance };
}

export function checkBdfSettings(settings: BdfSettings): void {
  const refuse = (key: string, problem: string, remedy: string): never => {
    throw new InputError(problem, remedy, ['solver', key]);
  };
  const [lowest, highest] = orderRange(settings);
  if (lowest > highest)
    refuse('order', 'The lowest order comes first.', `Write [${highest}, ${lowest}].`);
  if (settings.step !== undefined) {
    if (lowest < highest)
      refuse('order', 'A fixed step has a fixed order.', 'Give one order, or remove solver.step.');
    for (const key of ['estimator', 'orderControl'])
      if (settings[key]) refuse(key, `A fixed step needs no ${key}.`, 'Remove it, or solver.step.');
  }
  if (settings.estimator === 'a-posteriori' && (lowest !== 2 || highest !== 2))
    refuse('order', 'The a posteriori estimator is for order 2 only.', 'Remove solver.order.');
  if (settings.constraint !== 'l2') return;
  if (settings.mass === 'lumped')
    refuse('mass', 'With a lumped mass the L² constraint is the nodal one.', 'Remove one of them.');
  if (settings.preconditioner !== 'nodal')
    refuse('preconditioner', 'The L² constraint has the nodal preconditioner only.', 'Remove it.');
}

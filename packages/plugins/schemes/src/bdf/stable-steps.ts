import { formatQuantity, InputError, type Model } from '@spinloom/core';
import { highestFrequency } from '../highest-frequency.js';
import { Nodes } from '../nodal.js';
import { matricesOf } from '../splitting.js';
import { stabilityLimit } from './coefficients.js';
import { linearSettings, orderRange, type BdfSettings } from './settings.js';

/** The lumped mass exceeds the consistent one by at most this factor. */
const MASS_RATIO = 5;

/** By order, the longest step that amplifies no spin wave of the mesh. Throws if the lowest order has none. */
export function stableSteps({ magnet, terms }: Model, settings: BdfSettings): number[] {
  const { mass, step } = linearSettings(settings);
  const [lowest] = orderRange(settings);
  const alpha = new Nodes(magnet).leastAlpha;
  const frequency =
    (mass === 'lumped' ? 1 : MASS_RATIO) * highestFrequency(magnet, matricesOf(terms));
  const longest = [0, 1, 2, 3, 4].map((order) =>
    frequency === 0 ? Infinity : stabilityLimit(order, alpha) / frequency,
  );
  if (longest[lowest] > (step ?? 0)) return longest;
  const when =
    alpha === 0 ? 'at any step' : `above a step of ${formatQuantity(longest[lowest], 's')}`;
  throw new InputError(
    `With alpha = ${Number(alpha.toPrecision(3))}, order ${lowest} may amplify the shortest spin waves of this mesh ${when}.`,
    'Use order 2. Order 3 is stable at any step from alpha = 0.07 on, and order 4 from 0.3.',
    ['solver', 'order'],
  );
}

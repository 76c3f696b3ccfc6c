import { quantity, section, type PluginContext } from '@spinloom/core';
import { z } from 'zod';

export const options = section({
  tolerance: quantity('', { min: 1e-3, max: 1 })
    .default(0.1)
    .describe(
      'The estimated error of ∇m, relative to ∇m. Energies and speeds are off by about its square.',
    ),
  maxNodes: z.int().min(4).max(2_000_000).default(50_000).describe('No new mesh has more nodes.'),
  maxLevel: z
    .int()
    .min(1)
    .max(30)
    .default(12)
    .describe('The most bisections of a tetrahedron of the given mesh. Three halve its edges.'),
  indicator: z
    .enum(['recovery', 'face', 'cell'])
    .default('recovery')
    .describe('The estimate for m.'),
  refine: quantity('', { min: 0.01, max: 1 })
    .default(0.3)
    .describe('The share of the squared error that a round of bulk marking takes.'),
  coarsen: quantity('', { min: 0, max: 0.5 })
    .default(0.1)
    .describe('The share of the squared error that coarsening may add.'),
});

export type Options = z.output<typeof options>;
export type Context = PluginContext<Options>;

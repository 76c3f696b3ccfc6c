import {
  conductivity,
  optional,
  ports,
  quantity,
  section,
  type MaterialParameters,
  type PluginContext,
} from '@spinloom/core';
import { z } from 'zod';

export const parameters = {
  conductivity,
} satisfies MaterialParameters;

const part = z.union([z.string(), z.int()]);

export const options = section({
  air: z
    .union([...part.options, z.literal(false)])
    .optional()
    .describe(
      'A region that encloses the others; or false, to put the wall at the boundary of the mesh.',
    ),
  airExtent: quantity('', { min: 1, max: 100 })
    .default(6)
    .describe('The thickness of generated air, in radii of the body.'),
  airGrowth: quantity('', { min: 1.05, max: 3 })
    .default(1.4)
    .describe('The growth of its cells from shell to shell.'),
  magneticWalls: z
    .array(part)
    .default([])
    .describe('Surfaces on the wall with H×n = 0 in place of E×n = 0.'),
  induction: z
    .boolean()
    .default(true)
    .describe('Whether changes of the applied field induce currents.'),
  initialField: z
    .enum(['stray', 'zero-flux'])
    .optional()
    .describe('For the published scheme: H starts as the stray field, or as −M.'),
});

export const requires = {
  appliedField: ports.appliedField,
  strayField: optional(ports.strayField),
};

export type Context = PluginContext<z.output<typeof options>, typeof parameters, typeof requires>;

/** Where the options stand in a scenario. */
export const HOME = ['physics', 'eddyCurrent'] as const;

export const PUBLISHED_SCHEME = 'le-page-praetorius-tran';

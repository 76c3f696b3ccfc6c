import { checked, InputError, section, vector } from '@spinloom/quantities';
import { z } from 'zod';

const probe = section({
  point: vector('m').optional(),
  /** Alone: the mean over it. With a point: the side of an interface to read. */
  region: z.union([z.string(), z.int()]).optional(),
  /** By default every field that is defined there. */
  fields: z.array(z.string()).min(1).optional(),
});

export type Probes = Record<string, z.output<typeof probe>>;

export const probesSchema: z.ZodType<Probes, Record<string, z.input<typeof probe>>> = z
  .record(z.string(), probe)
  .transform(
    checked((probes: Probes) => {
      for (const [name, { point, region }] of Object.entries(probes)) {
        if (!/^[\p{L}\d_][\p{L}\d_-]*$/u.test(name))
          throw new InputError(
            `"${name}" cannot start a column's name.`,
            'Use letters, digits, _ and -.',
            [name],
          );
        if (!point && region === undefined)
          throw new InputError('The probe has no place.', 'Give it a point or a region.', [name]);
      }
      return probes;
    }),
  );

import {
  dotAt,
  InputError,
  makeTangent,
  valuesAt,
  varyingVector,
  type LatticeKind,
  type PluginContext,
  type Varying,
} from '@spinloom/core';
import { vectorAt } from '@spinloom/mesh';
import type { z } from 'zod';

/** The share of the top speed that may lie along m. It admits components typed to three digits. */
const SLANT = 2e-3;

/** The name of ∂m/∂t, under `initial` and in snapshots. */
export const velocityName = ({ suffix }: { suffix: string }): string => `m${suffix}Velocity`;

/** The keys under `initial`: ∂m/∂t of each lattice. */
export function velocityKeys(lattices: readonly LatticeKind[]): z.ZodRawShape {
  const velocity = varyingVector('1/s', { hint: 'Multiply a frequency in Hz by 2π.' }).optional();
  return Object.fromEntries(lattices.map((lattice) => [velocityName(lattice), velocity]));
}

/** The velocity at t = 0, tangent to the initial m. Lattices without one are at rest. */
export function initialVelocity(
  { magnet, initial, warn }: Pick<PluginContext, 'magnet' | 'initial' | 'warn'>,
  mass: Float64Array,
): Float64Array {
  const parts = magnet.lattices.flatMap((lattice) => {
    const components = initial[velocityName(lattice)] as Varying[] | undefined;
    if (!components) return [];
    const path = ['initial', velocityName(lattice)];
    if (components.some(({ variesInTime }) => variesInTime))
      throw new InputError('An initial velocity cannot depend on t.', 'Use x, y and z only.', path);
    return [{ lattice, path, w: valuesAt(components, lattice.space.points, path) }];
  });
  const { m } = magnet;
  const velocity = new Float64Array(m.length);
  for (const { lattice, path, w } of parts) {
    const own = magnet.part(lattice, m);
    const speeds = lattice.volumes.map((_, node) => Math.sqrt(dotAt(w, w, 3 * node)));
    const top = speeds.reduce((a, b) => Math.max(a, b));
    const slanted = speeds.findIndex((_, node) => Math.abs(dotAt(w, own, 3 * node)) > SLANT * top);
    if (slanted >= 0) {
      const place = vectorAt(lattice.space.points, slanted).map((x) => x.toPrecision(3));
      throw new InputError(
        `The velocity is not perpendicular to ${lattice.name} at (${place.join(', ')}) m.`,
        'A unit vector can only turn: give ω×m for a rotation ω.',
        path,
      );
    }
    if (speeds.some((speed, node) => speed > 0 && mass[lattice.offset + node] === 0))
      warn(`${path.join('.')} has no effect where the inertia is 0.`);
    magnet.part(lattice, velocity).set(w);
  }
  return makeTangent(velocity, m);
}

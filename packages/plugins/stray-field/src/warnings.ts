import { MU0, type Material, type PluginContext } from '@spinloom/core';
import { regionSizes } from '@spinloom/mesh';
import { isInexact, PUBLISHED, type Options } from './options.js';

/**
 * Exchange resists a pattern that alternates over a length h with the field 4 (ℓ/h)² Ms. Past this many exchange
 * lengths ℓ, that is less than the stray field that a published method may miss.
 */
const WIDEST = 2;

/** Where the chosen method is at risk. */
export function methodWarnings({
  options,
  mesh,
  magnet,
  materials,
}: PluginContext<Options>): string[] {
  const { method } = options;
  const warnings = [];
  if (isInexact(options))
    warnings.push(
      `The field of ${method} is not the derivative of its energy: relax may stall, and E_balance keeps an error that no time step removes. physics.strayField.symmetrise: true cures both.`,
    );
  const [{ regions, Ms }] = magnet.lattices;
  const wide = (PUBLISHED.includes(method) ? regions : []).find((r) => {
    const A = ((materials[r] as Material).get('A') as number | undefined) ?? 0;
    return regionSizes(mesh)[r].mean > WIDEST * Math.sqrt((2 * A) / (MU0 * Ms[r] ** 2));
  });
  if (wide !== undefined)
    warnings.push(
      `The edges in "${mesh.regions[wide].name}" are over ${WIDEST} times the exchange length. There ${method} gives patterns at the scale of the mesh too little energy, so false modes appear and a film may collapse. Use the method auto, or refine the mesh.`,
    );
  return warnings;
}

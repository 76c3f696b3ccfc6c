// The option `currentDensity`: one value, or one for each region that carries a current.
import type { Mesh } from '@spinloom/mesh';
import {
  InputError,
  isRecord,
  parse,
  reader,
  varying,
  varyingVector,
  type Path,
  type Varying,
  type VaryingInput,
  type VaryingVectorInput,
} from '@spinloom/quantities';
import type { z } from 'zod';
import { findRegions } from './mesh-parts.js';

/** A scalar, or the components of a vector. */
type Value = Varying | Varying[];
/** The option `currentDensity`, as read. `currentsOf` resolves it. */
export type CurrentInput = { everywhere: Value } | { byRegion: Record<string, Value> };

/** The current density of one region, in A/m². */
export interface Current {
  /** Its index. */
  region: number;
  /** One or three. */
  components: Varying[];
  /** Whether the user named the region. */
  named: boolean;
  /** Where the scenario gives it, for errors. */
  path: Path;
}

function regional<In>(
  value: z.ZodType<Value, In>,
): z.ZodType<CurrentInput, In | Record<string, In>> {
  return reader((input) => {
    if (!isRecord(input) || 'expr' in input || 'file' in input || 'unit' in input) {
      const everywhere = parse(value, input);
      const toJSON = (): unknown => (Array.isArray(everywhere) ? everywhere : everywhere.toJSON());
      return { everywhere, toJSON };
    }
    const entries = Object.entries(input).map(([key, each]) => [key, parse(value, each, [key])]);
    if (entries.length === 0)
      throw new InputError('This names no region.', 'Give a current density, which may be 0.');
    const byRegion = Object.fromEntries(entries) as Record<string, Value>;
    return { byRegion, toJSON: () => byRegion };
  });
}

/** Reads a current density in A/m² of one component, for all regions or by region. */
export const scalarCurrent = regional<VaryingInput>(varying('A/m^2'));
/** Reads a current density in A/m² of three components, for all regions or by region. */
export const vectorCurrent = regional<VaryingVectorInput>(varyingVector('A/m^2'));

/** The regions of the mesh to which a plugin's option gives a current. */
export function currentsOf(mesh: Mesh, plugin: string, input: CurrentInput): Current[] {
  const home = ['physics', plugin, 'currentDensity'];
  if ('everywhere' in input) {
    const components = [input.everywhere].flat();
    return mesh.regions.map((_, region) => ({ region, components, named: false, path: home }));
  }
  const currents = new Map<number, Current>();
  for (const [key, value] of Object.entries(input.byRegion)) {
    const path = [...home, key];
    for (const region of findRegions(mesh, key, path)) {
      const { name } = mesh.regions[region];
      if (currents.has(region))
        throw new InputError(`The region "${name}" is given twice.`, 'Remove one entry.', path);
      currents.set(region, { region, components: [value].flat(), named: true, path });
    }
  }
  return [...currents.values()];
}

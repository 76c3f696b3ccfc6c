import type { Region } from '@spinloom/mesh';
import type { Path } from '@spinloom/quantities';
import type { z } from 'zod';

/** A material parameter. Its schema, such as `quantity('J/m', { min: 0 })`, gives unit and range. */
export interface Parameter<T = unknown> {
  /** Checks what the user gave, and converts it to SI units. */
  value: z.ZodType<T>;
  /** One line for the reference and the editor. */
  description: string;
  /** Each further lattice may have its own value, under the name with the lattice's suffix. */
  perLattice?: boolean;
}

/** The parameters of a plugin, by their keys under `materials`. */
export type MaterialParameters = Record<string, Parameter>;

/** The key of a parameter. */
type Name<P> = keyof P & string;

/** The parameters of one region, in SI units: its own entry, over its library material, over `all`. */
export interface Material<P extends MaterialParameters = MaterialParameters> {
  /** Whose parameters these are. */
  readonly region: Region;
  /** For a parameter that is per lattice, a further lattice copies the first unless it has its own value. */
  get<Key extends Name<P>>(
    name: Key,
    lattice?: { suffix: string },
  ): z.output<P[Key]['value']> | undefined;
  /** Like `get`, but a missing value is an error that gives the reason why it is needed. */
  require<Key extends Name<P>>(
    name: Key,
    reason: string,
    lattice?: { suffix: string },
  ): z.output<P[Key]['value']>;
  /**
   * Which of several ways to say one thing the user took. The region's choice overrides that of
   * `all`; two ways in one entry are an error.
   */
  choose<Way extends string>(ways: Record<Way, readonly Name<P>[]>): Way | undefined;
  /** Where a parameter is given, or else would be: the path for an `InputError`. */
  pathOf(name: Name<P>): Path;
}

// Where the values of a state array live, so that the core can move them to another mesh. Each
// function notes that for an array, and returns the array.
import type { EdgeSpace, Space } from '@spinloom/fem';
import type { Magnet } from '../contract/magnet.js';

/** div H = 0, or with a magnet div(H + M) = 0, for a field that vanishes along the edges `walls`. */
export interface GaussLaw {
  /** Edges of the edge space. */
  walls?: readonly number[];
  /** Gives M. */
  magnet?: Magnet;
}

export type Layout =
  | { kind: 'nodes' | 'elements'; space: Space }
  | { kind: 'spins'; magnet: Magnet; meaning?: 'magnetisation' | 'gradient' }
  | { kind: 'edges'; space: EdgeSpace; gauss?: GaussLaw }
  | { kind: 'mesh-free' | 'rebuilt' };

/** Under `Symbol.for`, so that two installed copies of the core agree. */
const layouts = ((globalThis as Record<symbol, WeakMap<Float64Array, Layout> | undefined>)[
  Symbol.for('spinloom.layouts')
] ??= new WeakMap());

export function layoutOf(array: Float64Array): Layout | undefined {
  return layouts.get(array);
}

function declare(array: Float64Array, layout: Layout, places = 1): Float64Array {
  if (array.length > 0 && array.length % places !== 0)
    throw new RangeError(`${array.length} values do not fit on ${places} ${layout.kind}.`);
  layouts.set(array, layout);
  return array;
}

/**
 * Declares and returns a state array with equally many values for each unknown of a space. On a
 * new mesh they are interpolated.
 */
export function onNodes(space: Space, array: Float64Array): Float64Array {
  return declare(array, { kind: 'nodes', space }, space.size);
}

/**
 * Declares and returns a state array with equally many values for each element of a space. On a
 * new mesh their volume integral is kept.
 */
export function onElements(space: Space, array: Float64Array): Float64Array {
  return declare(array, { kind: 'elements', space }, space.elements.length);
}

/**
 * Equally many values for each spin, which are interpolated. A past `magnetisation` is then
 * corrected as m is. A `gradient` holds integrals, and moves as the field gradient/moment.
 */
export function onSpins(
  magnet: Magnet,
  array: Float64Array,
  meaning?: 'magnetisation' | 'gradient',
): Float64Array {
  return declare(array, { kind: 'spins', magnet, meaning }, magnet.size);
}

/** An edge field. Its currents are kept, and its Gauss law is restored by adding a gradient. */
export function onEdges(space: EdgeSpace, array: Float64Array, gauss?: GaussLaw): Float64Array {
  return declare(array, { kind: 'edges', space, gauss }, space.size);
}

/** Declares and returns a state array whose numbers belong to no place. On a new mesh they are copied. */
export function meshFree(array: Float64Array): Float64Array {
  return declare(array, { kind: 'mesh-free' });
}

/** Declares and returns a state array that is not moved: on a new mesh it is what `setup` or `follow` makes it. */
export function rebuilt(array: Float64Array): Float64Array {
  return declare(array, { kind: 'rebuilt' });
}

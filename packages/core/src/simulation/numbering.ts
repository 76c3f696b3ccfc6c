// A checkpoint holds bare arrays. This record tells whether their entries still mean the same places.
import type { Mesh } from '@spinloom/mesh';
import { layoutOf, type Layout } from '../bus/layout.js';
import type { SavedState } from '../contract/persistent.js';
import type { Model } from '../contract/plugin.js';
import { scattered } from '../model/spins.js';

/** Far above the round-off in which two machines differ, and far below what swapping two nodes does. */
const TOLERANCE = 1e-10;

type Places = Iterable<Float64Array>;

function* pointsAt({ points }: Mesh, nodes: Iterable<number>): Places {
  for (const node of nodes) yield points.subarray(3 * node, 3 * node + 3);
}

function* placesOf(layout: Layout): Places {
  if (layout.kind === 'nodes') yield layout.space.points;
  if (layout.kind === 'spins') for (const { space } of layout.magnet.lattices) yield space.points;
  if (layout.kind === 'edges') yield* pointsAt(layout.space.mesh, layout.space.ends);
}

/** A sum of coordinates with weights that depend on their order. */
function signature(places: Places, extent: number): Float64Array {
  let [sum, index] = [0, 0];
  for (const coordinates of places) for (const x of coordinates) sum += scattered(index++) * x;
  return Float64Array.of(sum / extent);
}

/** One number each for the order of the mesh's nodes, of its tetrahedra, and of each array with a layout. */
export function numberingOf({ mesh, magnet, state }: Model): SavedState {
  const extent = mesh.points.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const places = new Map<string, Places>([
    ['nodes', [mesh.points]],
    ['tetrahedra', pointsAt(mesh, mesh.tetrahedra)],
    ['m', placesOf({ kind: 'spins', magnet })],
  ]);
  for (const [name, array] of state) {
    const layout = layoutOf(array);
    if (layout && ['nodes', 'edges'].includes(layout.kind)) places.set(name, placesOf(layout));
  }
  return Object.fromEntries(
    [...places].map(([name, each]) => [`numbering/${name}`, signature(each, extent)]),
  );
}

/** The first thing that the model numbers in another way than the saved state did. */
export function findRenumbered(saved: SavedState, model: Model): string | undefined {
  // An array may have gained its layout since.
  const differs = ([name, [value]]: [string, Float64Array]): boolean =>
    name in saved && !(Math.abs(saved[name][0] - value) <= TOLERANCE);
  return Object.entries(numberingOf(model)).find(differs)?.[0].replace('numbering/', '');
}

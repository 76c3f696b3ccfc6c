// What the readers of all mesh formats share.
import type { MeshError, MeshFile } from '@spinloom/mesh';
import type { Cursor } from './cursor.js';
import { limit } from './limits.js';

export const ONLY_TETRAHEDRA =
  'Mesh the volume with tetrahedra alone (Gmsh: no Recombine, and no extruded Layers that are recombined).';

export function notTetrahedra(cursor: Cursor, kind: string): MeshError {
  return cursor.error(
    `The mesh has volume elements that are not tetrahedra: ${kind}.`,
    ONLY_TETRAHEDRA,
  );
}

/** Lists by key, each made when it is first asked for. */
export class Lists<Key> extends Map<Key, number[]> {
  of(key: Key): number[] {
    if (!this.has(key)) {
      limit('groups or entities', this.size + 1);
      this.set(key, []);
    }
    return this.get(key)!;
  }
}

/** Triangles by surface number as the surfaces of a mesh. */
export function surfacesOf(
  triangles: Lists<number>,
  names?: ReadonlyMap<number, string>,
): NonNullable<MeshFile['surfaces']> {
  return [...triangles]
    .sort(([a], [b]) => a - b)
    .map(([id, nodes]) => ({ id, name: names?.get(id) ?? String(id), triangles: nodes }));
}

/** Reads a node that the file numbers from `first` without gaps, as an index from 0. */
export function readNode(cursor: Cursor, first: number, count: number): number {
  const node = cursor.int();
  if (node >= first && node < first + count) return node - first;
  throw cursor.error(`An element uses node ${node}, which the file does not list.`);
}

/** Reads x, y, z of each of `count` nodes, one to a line. */
export function readPoints(cursor: Cursor, count: number): number[] {
  const points: number[] = [];
  for (let i = 0; i < count; i++) {
    points.push(cursor.double(), cursor.double());
    if (cursor.atLineEnd && !cursor.peek(() => cursor.atEnd))
      throw cursor.error('The mesh is two-dimensional, and has no tetrahedra.', 'Mesh a volume.');
    points.push(cursor.double());
    if (!cursor.atLineEnd) throw cursor.error('A node has more than three coordinates.');
  }
  return points;
}

import type { Mesh } from '../mesh.js';
import { Forest, SHARES } from './forest.js';

/** Edges are then a thousandth of the coarse ones, and positions in a tree are still exact. */
const DEEPEST_LEVEL = 30;

/** For each tetrahedron, the bisections since the coarse mesh. They determine the mesh. */
export function bisectionLevels(mesh: Mesh): Uint8Array {
  return mesh.descent?.levels ?? new Uint8Array(mesh.elementCount);
}

/** The mesh with these levels that has the same coarse mesh as `relative`. Its numbering depends on nothing else. */
export function withLevels(relative: Mesh, levels: Uint8Array): Mesh {
  const coarse = relative.descent?.coarse ?? relative;
  const mesh = new Forest(coarse, levels).toMesh();
  mesh.descent = { coarse, levels };
  return mesh;
}

/**
 * Bisects each tetrahedron as often as its mark says, and undoes as many bisections for a negative
 * mark, as far as the neighbours' marks and conformity allow. Regions, surfaces and periods are
 * kept. Returns the same mesh if nothing changes.
 */
export function bisect(mesh: Mesh, marks: ArrayLike<number>): Mesh;
/** The same, but returns nothing if the mesh would have over `maxNodes`. */
export function bisect(mesh: Mesh, marks: ArrayLike<number>, maxNodes: number): Mesh | undefined;
export function bisect(
  mesh: Mesh,
  marks: ArrayLike<number>,
  maxNodes = Infinity,
): Mesh | undefined {
  const before = bisectionLevels(mesh);
  const wanted = before.map((level, i) => Math.max(0, Math.min(DEEPEST_LEVEL, level + marks[i])));
  const forest = new Forest(mesh.descent?.coarse ?? mesh, before, wanted);
  if (forest.nodeCount > maxNodes || forest.close().nodeCount > maxNodes) return undefined;
  const levels = forest.levels();
  const same = levels.length === before.length && levels.every((level, i) => level === before[i]);
  return same ? mesh : withLevels(mesh, levels);
}

/** Visits each two tetrahedra of related meshes that overlap; one then holds the other. `finer` is the difference of their levels. */
export function forEachOverlap(
  from: Mesh,
  to: Mesh,
  visit: (old: number, element: number, finer: number) => void,
): void {
  if ((from.descent?.coarse ?? from) !== (to.descent?.coarse ?? to))
    throw new RangeError('The two meshes do not come from one mesh by bisection.');
  const [a, b] = [bisectionLevels(from), bisectionLevels(to)];
  // The volume by which the old mesh's leaves are ahead, in coarse tetrahedra.
  for (let i = 0, j = 0, ahead = 0; i < a.length;) {
    visit(i, j, b[j] - a[i]);
    const gap = ahead + SHARES[a[i]] - SHARES[b[j]];
    if (gap <= 0) ahead += SHARES[a[i++]];
    if (gap >= 0) ahead -= SHARES[b[j++]];
  }
}

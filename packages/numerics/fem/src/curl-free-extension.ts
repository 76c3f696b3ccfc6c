import { MeshError } from '@spinloom/mesh';
import type { EdgeSpace } from './edge-space.js';
import { breadthFirst, Partition } from './tree-cotree.js';

/**
 * Continues an edge field from the first `count` tetrahedra into the others, without curl there. It
 * vanishes on a spanning tree, and each face with two known edges gives the third.
 */
export function extendWithoutCurl(space: EdgeSpace, count: number, values: Float64Array): void {
  const { mesh, ends } = space;
  if (count === mesh.elementCount) return;
  const known = new Uint8Array(space.size);
  const parts = new Partition(mesh.nodeCount);
  const join = (edge: number): boolean => parts.join(ends[2 * edge], ends[2 * edge + 1]);
  for (let element = 0; element < count; element++) {
    for (const edge of space.edgesOf(element)) {
      known[edge] = 1;
      join(edge);
    }
  }
  for (const edge of breadthFirst(space, known.keys())) {
    if (!join(edge)) continue;
    known[edge] = 1;
    values[edge] = 0;
  }
  let open = Array.from({ length: 4 * (mesh.elementCount - count) }, (_, i) =>
    space.faceEdges(4 * count + i),
  );
  for (let before = Infinity; open.length < before; open.reverse()) {
    before = open.length;
    open = open.filter(([ab, ac, bc]) => {
      if (known[ab] + known[ac] + known[bc] < 2) return true;
      if (!known[ab]) values[ab] = values[ac] - values[bc];
      else if (!known[ac]) values[ac] = values[ab] + values[bc];
      else if (!known[bc]) values[bc] = values[ac] - values[ab];
      known[ab] = known[ac] = known[bc] = 1;
      return false;
    });
  }
  if (open.length > 0)
    throw new MeshError(
      'The field could not be continued into the generated air.',
      'Mesh the air as a region of its own.',
    );
}

// The unknowns of a space, and which of them are neighbours.
import { SparseMatrix } from '@spinloom/linalg';
import type { Mesh } from '@spinloom/mesh';
import type { Lagrange } from './lagrange.js';

interface Cover {
  mesh: Mesh;
  groups: readonly number[];
  shape: Lagrange;
  elements: Int32Array;
}

/** Numbers the edges after the nodes, in the order of asking. Periodic copies are one edge. */
function edgeNumbers(mesh: Mesh): (p: number, q: number) => number {
  const image = (node: number): number => mesh.periodic?.image[node] ?? node;
  /** Across which periods a node lies from its image, as digits in base 3. */
  const shift = (node: number): number =>
    (mesh.periodic?.axes ?? []).reduce(
      (code, d) =>
        3 * code +
        Number(mesh.points[3 * node + d] - mesh.points[3 * image(node) + d] > periods[d] / 2),
      0,
    );
  const { low, high } = mesh.bounds();
  const periods = high.map((x, d) => x - low[d]);
  const edges = new Map<string, number>();
  const edge = (p: number, q: number): number => {
    if ((image(p) - image(q) || shift(p) - shift(q)) > 0) return edge(q, p);
    const name = `${image(p)} ${image(q)} ${shift(p) - shift(q)}`;
    if (!edges.has(name)) edges.set(name, mesh.nodeCount + edges.size);
    return edges.get(name)!;
  };
  return edge;
}

/** The unknown of each shape function of each tetrahedron, or −1. They follow the order of the mesh's nodes. */
export function numberUnknowns({ mesh, groups, shape, elements }: Cover): {
  size: number;
  unknowns: Int32Array;
} {
  const image = mesh.periodic?.image;
  const edge = shape.size > 4 ? edgeNumbers(mesh) : undefined;
  const unknowns = new Int32Array(shape.size * mesh.elementCount).fill(-1);
  let places = mesh.nodeCount;
  for (const element of elements) {
    for (let a = 0; a < shape.size; a++) {
      const corners = shape.nodes[a];
      const p = mesh.tetrahedra[4 * element + corners[0]];
      const place =
        a >= 4 ? edge!(p, mesh.tetrahedra[4 * element + corners[1]]) : image ? image[p] : p;
      unknowns[shape.size * element + a] = place;
      places = Math.max(places, place + 1);
    }
  }
  // Each place has one unknown for each group around it, in the order of the groups' first regions.
  const rank = groups.map((group) => groups.indexOf(group));
  const byGroup =
    new Set(groups.filter((group) => group >= 0)).size > 1
      ? elements.toSorted((p, q) => rank[mesh.regionOf[p]] - rank[mesh.regionOf[q]])
      : elements;
  const start = new Int32Array(places + 1);
  const last = new Int32Array(places).fill(-1);
  const turns = new Int32Array(unknowns.length);
  for (const element of byGroup) {
    const group = groups[mesh.regionOf[element]];
    for (let k = shape.size * element; k < shape.size * (element + 1); k++) {
      if (last[unknowns[k]] !== group) start[unknowns[k] + 1]++;
      last[unknowns[k]] = group;
      turns[k] = start[unknowns[k] + 1] - 1;
    }
  }
  for (let place = 0; place < places; place++) start[place + 1] += start[place];
  for (let k = 0; k < unknowns.length; k++)
    if (unknowns[k] >= 0) unknowns[k] = start[unknowns[k]] + turns[k];
  return { size: start[places], unknowns };
}

/** An entry, without a value, for every two unknowns that share a tetrahedron. */
export function sharedElements(
  { shape, size }: { shape: Lagrange; size: number },
  unknowns: Int32Array,
): SparseMatrix {
  // The uses of each unknown, as linked lists through `unknowns`.
  const first = new Int32Array(size).fill(-1);
  const next = new Int32Array(unknowns.length);
  for (let k = 0; k < unknowns.length; k++) {
    if (unknowns[k] < 0) continue;
    next[k] = first[unknowns[k]];
    first[unknowns[k]] = k;
  }
  const rowStart = new Int32Array(size + 1);
  const seen = new Int32Array(size);
  /** Visits the pairs by rising j, so that each row fills in order. */
  function eachPair(visit: (i: number, j: number) => void): void {
    seen.fill(-1);
    for (let j = 0; j < size; j++) {
      for (let use = first[j]; use >= 0; use = next[use]) {
        for (let k = use - (use % shape.size), stop = k + shape.size; k < stop; k++) {
          if (seen[unknowns[k]] !== j) visit(unknowns[k], j);
          seen[unknowns[k]] = j;
        }
      }
    }
  }
  eachPair((i) => rowStart[i + 1]++);
  for (let i = 0; i < size; i++) rowStart[i + 1] += rowStart[i];
  const column = new Int32Array(rowStart[size]);
  const place = rowStart.slice();
  eachPair((i, j) => (column[place[i]++] = j));
  return new SparseMatrix(size, rowStart, column, 1, new Float64Array(0));
}

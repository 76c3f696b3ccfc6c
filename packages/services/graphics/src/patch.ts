// The triangles through which a mesh is seen: its surface, and its section with a plane.
import { FACE_CORNERS, subtract, type Vector } from '@spinloom/mesh';
import type { FrameField, FrameMesh } from './frame.js';

/** Triangles that face outwards, with their corners on edges of the mesh. */
export interface Patch {
  /** For each corner, the two nodes of its edge, and the weight of the second. */
  ends: number[];
  weights: number[];
  /** For each triangle, its tetrahedron. */
  elements: number[];
  /** The triangles whose side opposite the first corner is only the diagonal of a quadrangle. */
  halves: number[];
}

/** Keeps the points with normal · x ≤ offset. */
export interface Plane {
  normal: Vector;
  offset: number;
}

const emptyPatch = (): Patch => ({ ends: [], weights: [], elements: [], halves: [] });

/** For each face (4 · tetrahedron + opposite corner), the tetrahedron behind it, or −1. */
function neighboursOf({ points, tetrahedra }: FrameMesh): Int32Array {
  const neighbours = new Int32Array(tetrahedra.length).fill(-1);
  // Faces that wait for their twin are listed under their lowest node.
  const head = new Int32Array(points.length / 3).fill(-1);
  const next = new Int32Array(tetrahedra.length);
  const keys = new Float64Array(tetrahedra.length);
  for (let face = 0; face < tetrahedra.length; face++) {
    const a = tetrahedra[face ^ 1],
      b = tetrahedra[face ^ 2],
      c = tetrahedra[face ^ 3];
    const low = Math.min(a, b, c);
    const key = (keys[face] = (a + b + c) * head.length + Math.max(a, b, c));
    let before = -1,
      other = head[low];
    for (; other >= 0 && keys[other] !== key; other = next[other]) before = other;
    if (other < 0) {
      next[face] = head[low];
      head[low] = face;
      continue;
    }
    neighbours[face] = other >> 2;
    neighbours[other] = face >> 2;
    if (before < 0) head[low] = next[other];
    else next[before] = next[other];
  }
  return neighbours;
}

const neighbourLists = new WeakMap<FrameMesh, Int32Array>();

/** The surface of the regions with these ids. */
export function surfaceOf(mesh: FrameMesh, regions: ReadonlySet<number>): Patch {
  if (!neighbourLists.has(mesh)) neighbourLists.set(mesh, neighboursOf(mesh));
  const neighbours = neighbourLists.get(mesh)!;
  const { region, tetrahedra } = mesh;
  const patch = emptyPatch();
  for (let face = 0; face < neighbours.length; face++) {
    const own = region[face >> 2],
      other = neighbours[face];
    if (other >= 0 && (region[other] === own || regions.has(region[other]))) continue;
    if (!regions.has(own)) continue;
    for (const corner of FACE_CORNERS[face & 3]) {
      const node = tetrahedra[(face & ~3) + corner];
      patch.ends.push(node, node);
      patch.weights.push(0);
    }
    patch.elements.push(face >> 2);
  }
  return patch;
}

/** For each set of corners above a plane, as bits: the edges that the section's triangles stand on. */
const CUTS = Array.from({ length: 16 }, (_, above) => {
  const order = [0, 1, 2, 3].sort((i, j) => ((above >> i) & 1) - ((above >> j) & 1));
  const below = order.filter((corner) => !((above >> corner) & 1)).length;
  // A swap on one side of the plane makes the order even, and so the triangles face upwards.
  const inversions = order.flatMap((corner, i) =>
    order.slice(0, i).filter((other) => other > corner),
  );
  const k = below === 3 ? 0 : 2;
  if (inversions.length % 2) [order[k], order[k + 1]] = [order[k + 1], order[k]];
  const [a, b, c, d] = order;
  return [[], [a, b, a, c, a, d], [a, c, a, d, b, c, b, d, b, c, a, d], [a, d, b, d, c, d], []][
    below
  ];
});

/** The section of those regions with a plane, when the nodes are at `points`. */
export function sectionOf(
  { tetrahedra, region }: FrameMesh,
  points: Float64Array,
  regions: ReadonlySet<number>,
  { normal, offset }: Plane,
): Patch {
  const height = new Float64Array(points.length / 3);
  for (let node = 0; node < height.length; node++) {
    height[node] = -offset;
    for (let d = 0; d < 3; d++) height[node] += normal[d] * points[3 * node + d];
  }
  const patch = emptyPatch();
  const { ends, weights, elements, halves } = patch;
  for (let element = 0, at = 0; element < region.length; element++, at += 4) {
    let above = 0;
    for (let k = 0; k < 4; k++) if (height[tetrahedra[at + k]] > 0) above |= 1 << k;
    const edges = CUTS[above];
    if (edges.length === 0 || !regions.has(region[element])) continue;
    for (let k = 0; k < edges.length; k += 2) {
      const a = tetrahedra[at + edges[k]],
        b = tetrahedra[at + edges[k + 1]];
      ends.push(a, b);
      weights.push(height[a] / (height[a] - height[b]));
    }
    if (edges.length > 6) halves.push(elements.length, elements.length + 1);
    for (let k = 0; k < edges.length; k += 6) elements.push(element);
  }
  return patch;
}

/** A field at each corner of a patch; NaN where it is not defined. */
export function sample(
  { ends, weights, elements }: Patch,
  { region }: FrameMesh,
  { components, location, regions }: Omit<FrameField, 'name' | 'unit'>,
  values: ArrayLike<number>,
): Float64Array {
  const width = components.length;
  const out = new Float64Array(width * weights.length);
  const defined = regions && new Set(regions);
  for (let i = 0; i < weights.length; i++) {
    const element = elements[Math.floor(i / 3)];
    const a = location === 'node' ? ends[2 * i] : element;
    const b = location === 'node' ? ends[2 * i + 1] : element;
    const weight = !defined || defined.has(region[element]) ? weights[i] : NaN;
    for (let c = 0; c < width; c++)
      out[width * i + c] = (1 - weight) * values[width * a + c] + weight * values[width * b + c];
  }
  return out;
}

/** x, y, z of each corner of a patch. */
export const cornersOf = (patch: Patch, mesh: FrameMesh, points: Float64Array): Float64Array =>
  sample(patch, mesh, { components: ['x', 'y', 'z'], location: 'node' }, points);

/** The box around a list of x, y, z. */
export function boundsOf(points: ArrayLike<number>): { low: Vector; size: Vector; centre: Vector } {
  const low: Vector = [Infinity, Infinity, Infinity];
  const high: Vector = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 3) {
    for (let d = 0; d < 3; d++) {
      if (points[i + d] < low[d]) low[d] = points[i + d];
      if (points[i + d] > high[d]) high[d] = points[i + d];
    }
  }
  return { low, size: subtract(high, low), centre: low.map((x, d) => (x + high[d]) / 2) as Vector };
}

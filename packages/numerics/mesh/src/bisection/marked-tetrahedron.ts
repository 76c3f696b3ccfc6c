// Arnold, Mukherjee and Pouly, "Locally adapted tetrahedral meshes using bisection". It starts from
// any conforming mesh, and the descendants of a tetrahedron have finitely many shapes.
import type { Mesh } from '../mesh.js';
import type { Nodes } from './nodes.js';

/** Each face has a marked edge, at which it is cut first. Its peak is the corner opposite that edge. */
export interface MarkedTetrahedron {
  /** It is cut at the edge ab. */
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
  /** Of the faces acd and bcd. */
  readonly peakA: number;
  readonly peakB: number;
  readonly flagged: boolean;
  /** The bisections since the coarse mesh. */
  readonly level: number;
  children: [MarkedTetrahedron, MarkedTetrahedron] | undefined;
}

const EDGES_FIRST = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
  [1, 2, 0, 3],
  [1, 3, 0, 2],
  [2, 3, 0, 1],
];

/** A coarse triangle, turned so that its longest edge comes first and its peak last. */
export function markTriangle(nodes: Nodes, p: number, q: number, r: number): number[] {
  const turns = [
    [p, q, r],
    [q, r, p],
    [r, p, q],
  ];
  return turns[nodes.longest(turns)];
}

/** Marks the longest edge of each coarse tetrahedron and of each of its faces. */
export function markTetrahedra({ tetrahedra, regionOf }: Mesh, nodes: Nodes): MarkedTetrahedron[] {
  return Array.from(regionOf, (_, element) => {
    const orders = EDGES_FIRST.map((order) => order.map((i) => tetrahedra[4 * element + i]));
    const [a, b, c, d] = orders[nodes.longest(orders)];
    const [peakA, peakB] = [a, b].map((end) => markTriangle(nodes, end, c, d)[2]);
    return { a, b, c, d, peakA, peakB, flagged: false, level: 0, children: undefined };
  });
}

export function split(parent: MarkedTetrahedron, nodes: Nodes): MarkedTetrahedron[] {
  const { c, d } = parent;
  const middle = nodes.cut(parent.a, parent.b);
  const planar = parent.peakA === parent.peakB;
  // A child is cut at the marked edge of the face that it inherits whole.
  const child = (end: number, peak: number): MarkedTetrahedron => ({
    a: peak === end ? c : end,
    b: peak === d ? c : d,
    c: peak,
    d: middle,
    peakA: middle,
    peakB: planar && parent.flagged ? peak : middle,
    flagged: planar && !parent.flagged,
    level: parent.level + 1,
    children: undefined,
  });
  return (parent.children = [child(parent.a, parent.peakA), child(parent.b, parent.peakB)]);
}

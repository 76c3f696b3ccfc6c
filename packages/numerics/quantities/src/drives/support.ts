import { cross, norm, subtract, type Mesh, type Vector } from '@spinloom/mesh';

/** The cells between a drive's points, over which its values are spread. */
export interface Support {
  /** The nodes of each cell in turn: tetrahedra, or the triangles of a surface. */
  cells: Int32Array;
  corners: 3 | 4;
  /** 0 if the points are the cells' centres, 1 if their corners, 2 if the middles of their edges too. */
  order: 0 | 1 | 2;
}

/** Places closer than this share of the mesh's size are one. */
const GRID = 2 ** -24;

/**
 * Finds the cells that the points belong to, if they are the nodes or centres of any. `preferred`
 * regions are tried first: a spacer of one cell has only nodes of its neighbours.
 */
export function supportOf(
  mesh: Mesh,
  points: Float64Array,
  preferred: readonly number[],
): Support | undefined {
  const { low, high } = mesh.bounds();
  const unit = GRID * norm(subtract(high, low));
  // The offset keeps the nodes of a regular grid away from the bounds of the rounding.
  const key = (point: ArrayLike<number>, first = 0): string =>
    [0, 1, 2].map((d) => Math.floor((point[first + d] - low[d]) / unit + 0.37)).join();
  const given = new Set<string>();
  for (let i = 0; i < points.length; i += 3) given.add(key(points, i));
  const own = new Uint8Array(mesh.nodeCount).map((_, node) =>
    Number(given.has(key(mesh.points, 3 * node))),
  );
  const image = (node: number): number => mesh.periodic?.image[node] ?? node;
  const isGiven = (node: number): boolean => own[node] + own[image(node)] > 0;
  const middle = (nodes: ArrayLike<number>): Vector =>
    [0, 1, 2].map((d) =>
      Array.from(nodes).reduce((sum, node) => sum + mesh.points[3 * node + d] / nodes.length, 0),
    ) as Vector;

  /** The cells that `pick` finds in the tetrahedra, if they hold every given node. */
  const gather = (
    pick: (nodes: Int32Array, element: number) => ArrayLike<number>,
  ): Int32Array | undefined => {
    const cells: number[] = [];
    for (let element = 0; element < mesh.elementCount; element++) {
      const nodes = pick(mesh.tetrahedra.subarray(4 * element, 4 * element + 4), element);
      for (let i = 0; i < nodes.length; i++) cells.push(nodes[i]);
    }
    const reached = new Uint8Array(mesh.nodeCount);
    for (const node of cells) reached[node] = 1;
    const whole = cells.length > 0 && own.every((wanted, node) => reached[node] >= wanted);
    return whole ? Int32Array.from(cells) : undefined;
  };
  if (!own.includes(1)) {
    const cells = gather((nodes) => (given.has(key(middle(nodes))) ? nodes : []));
    return cells && { cells, corners: 4, order: 0 };
  }
  const solid =
    gather((nodes, element) =>
      preferred.includes(mesh.regionOf[element]) && nodes.every(isGiven) ? nodes : [],
    ) ?? gather((nodes) => (nodes.every(isGiven) ? nodes : []));
  const cells =
    solid ??
    gather((nodes) => {
      const face = nodes.filter(isGiven);
      return face.length === 3 ? face : [];
    });
  if (!cells) return undefined;
  const halved = given.size > 1.5 * own.reduce((sum, value) => sum + value, 0);
  return { cells, corners: solid ? 4 : 3, order: halved ? 2 : 1 };
}

/** The volume or the area of a cell with these corners, up to a constant factor. */
export function measureOf([first, ...others]: readonly Vector[]): number {
  const [a, b, c] = others.map((corner) => subtract(corner, first));
  const normal = cross(a, b);
  return c ? Math.abs(normal[0] * c[0] + normal[1] * c[1] + normal[2] * c[2]) : norm(normal);
}

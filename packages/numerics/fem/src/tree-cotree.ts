import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import { completeCurlFree, ZERO, type Combination } from './curl-free.js';
import type { EdgeSpace } from './edge-space.js';

/**
 * A basis of edge fields in which gradients come first. A curl-curl form vanishes exactly on them,
 * so a mass term keeps its digits however small it is beside that form.
 */
export interface SplitBasis {
  /** Edge values of each basis function, by columns. */
  all: SparseMatrix;
  /** Only the first columns: the gradients of nodal functions, less one in each body. */
  gradients: SparseMatrix;
  /** `all` with the gradients left empty. */
  rotational: SparseMatrix;
  /** Where each basis function sits. */
  points: Float64Array;
}

/** Conditions on the edge fields of a basis. */
export interface Constraints {
  /** Tetrahedra in which the curl vanishes. */
  curlFree?: readonly number[];
  /** Edges along which the field vanishes. */
  zero?: readonly number[];
  /** Edges that the tree spans first. As many basis functions as they need then touch them. */
  first?: readonly number[];
}

/** Disjoint sets of nodes. */
export class Partition {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = Int32Array.from({ length: size }, (_, i) => i);
  }

  find(node: number): number {
    const { parent } = this;
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  }

  /** Returns false if the two were joined already. */
  join(a: number, b: number): boolean {
    const [p, q] = [this.find(a), this.find(b)];
    this.parent[q] = p;
    return p !== q;
  }
}

/** The edges in the order of a breadth-first search, whose tree has short paths. */
export function breadthFirst({ mesh, ends }: EdgeSpace, edges: Iterable<number>): number[] {
  const edgesAt = Array.from({ length: mesh.nodeCount }, (): number[] => []);
  for (const edge of edges) for (const end of [0, 1]) edgesAt[ends[2 * edge + end]].push(edge);
  const seen = new Uint8Array(mesh.nodeCount);
  const order: number[] = [];
  for (let seed = 0; seed < mesh.nodeCount; seed++) {
    const queue = seen[seed] ? [] : [seed];
    seen[seed] = 1;
    for (const node of queue) {
      for (const edge of edgesAt[node]) {
        const other = ends[2 * edge] + ends[2 * edge + 1] - node;
        order.push(edge);
        if (!seen[other]) queue.push(other);
        seen[other] = 1;
      }
    }
  }
  return order;
}

/** The tree-cotree splitting of the edge fields that meet the constraints. */
export function treeCotreeBasis(
  space: EdgeSpace,
  { curlFree = [], zero = [], first = [] }: Constraints = {},
): SplitBasis {
  const { mesh, ends, size } = space;
  const values = new Array<Combination | undefined>(size).fill(undefined);
  const parts = new Partition(mesh.nodeCount);
  for (const edge of zero) {
    parts.join(ends[2 * edge], ends[2 * edge + 1]);
    values[edge] = ZERO;
  }
  // Nodes that zero edges connect share their potential.
  const potentialOf = Int32Array.from({ length: mesh.nodeCount }, (_, node) => parts.find(node));
  const inner = new Set(curlFree.flatMap((element) => [...space.edgesOf(element)]));
  for (const edges of [inner, first, values.keys()]) {
    for (const edge of breadthFirst(space, edges))
      if (parts.join(ends[2 * edge], ends[2 * edge + 1])) values[edge] = ZERO;
  }
  completeCurlFree(space, curlFree, values);

  const grounds = new Map<number, number>();
  for (const edge of [...zero, ...first, ...values.keys()]) {
    const body = parts.find(ends[2 * edge]);
    if (!grounds.has(body)) grounds.set(body, potentialOf[ends[2 * edge]]);
  }
  const points: number[] = [];
  const columnOf = potentialOf.map((own, node) =>
    own !== node || grounds.get(parts.find(node)) === node
      ? -1
      : points.push(...mesh.point(node)) / 3 - 1,
  );
  const gradients = new MatrixBuilder(size, points.length / 3);
  const columns = new Map<number, number>();
  const entries: [edge: number, column: number, weight: number][] = [];
  values.forEach((value, edge) => {
    const [from, to] = [0, 1].map((end) => columnOf[potentialOf[ends[2 * edge + end]]]);
    if (from !== to && from >= 0) gradients.add(edge, from, -1);
    if (from !== to && to >= 0) gradients.add(edge, to, 1);
    for (const [key, weight] of value ?? [[edge, 1]]) {
      if (!columns.has(key)) {
        const [p, q] = [0, 1].map((end) => mesh.point(ends[2 * key + end]));
        columns.set(key, points.push(...p.map((x, d) => (x + q[d]) / 2)) / 3 - 1);
      }
      entries.push([edge, columns.get(key)!, weight]);
    }
  });
  const builder = new MatrixBuilder(size, points.length / 3);
  for (const entry of entries) builder.add(...entry);
  const rotational = builder.build();
  const built = gradients.build();
  return {
    all: builder.addMatrix(built).build(),
    gradients: built,
    rotational,
    points: Float64Array.from(points),
  };
}

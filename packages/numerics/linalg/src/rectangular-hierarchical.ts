import type { Backend } from '@spinloom/kernels';
import { clusterTree, type Cluster } from './cluster-tree.js';
import {
  LEAF_SIZE,
  partition,
  readEntries,
  type Compressed,
  type KernelMatrix,
} from './compression.js';
import { HierarchicalMatrix } from './hierarchical-matrix.js';
import type { LinearOperator } from './operator.js';

/** Where the rows or the columns of a matrix lie. */
type Supports = Pick<KernelMatrix, 'centres' | 'radii'>;

/** A matrix of any shape whose entries vary smoothly with the place of a row far from the column. */
export interface RectangularKernel {
  /** The support of each row. */
  rows: Supports;
  /** The support of each column. */
  columns: Supports;
  /** The rough size of each column's largest entries. */
  columnScale: Float64Array;
  /** The entry in row i and column j. */
  entry(i: number, j: number): number;
}

/** An unsymmetric hierarchical matrix K, held as the lower half of the symmetric [0 Kᵀ; K 0]. */
export class RectangularHierarchicalMatrix implements LinearOperator {
  /** @internal Numbers stored. */
  readonly entries: number;
  private readonly embedding: HierarchicalMatrix;
  private readonly columns: number;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  /** Compresses each far block to the relative error `tolerance`. */
  constructor(backend: Backend, kernel: RectangularKernel, tolerance: number) {
    this.embedding = new HierarchicalMatrix(backend, compress(kernel, tolerance), tolerance);
    this.entries = this.embedding.entries;
    this.columns = kernel.columns.radii.length;
    this.input = backend.f64(this.columns + kernel.rows.radii.length);
    this.output = backend.f64(this.input.length);
  }

  /** y = K x. */
  apply(x: Float64Array, y: Float64Array): void {
    this.input.fill(0).set(x);
    this.embedding.apply(this.input, this.output);
    y.set(this.output.subarray(this.columns));
  }

  /** y = Kᵀ x. */
  applyTransposed(x: Float64Array, y: Float64Array): void {
    this.input.fill(0).set(x, this.columns);
    this.embedding.apply(this.input, this.output);
    y.set(this.output.subarray(0, this.columns));
  }
}

function compress(kernel: RectangularKernel, tolerance: number): Compressed {
  const { columnScale } = kernel;
  const [rows, columns] = [kernel.rows, kernel.columns].map(({ centres, radii }) =>
    clusterTree(centres, radii, LEAF_SIZE),
  );
  const n = columns.order.length;
  const shifted = (cluster: Cluster): Cluster => ({
    ...cluster,
    start: cluster.start + n,
    children: cluster.children.map(shifted),
  });
  const blocks: Compressed['blocks'] = [];
  partition(
    shifted(rows.root),
    columns.root,
    readEntries(
      (i, j) => kernel.entry(rows.order[i - n], columns.order[j]) / columnScale[columns.order[j]],
    ),
    tolerance,
    blocks,
    ({ start }) =>
      (used) => {
        const free = [...used.keys()].filter((r) => !used[r]);
        return spanningPoints(
          kernel.rows.centres,
          free.map((r) => rows.order[start - n + r]),
        ).map((k) => free[k]);
      },
  );
  const order = Int32Array.from([...columns.order, ...rows.order.map((i) => i + n)]);
  return {
    order,
    scale: Float64Array.from(order, (i) => (i < n ? columnScale[i] : 1)),
    blocks: blocks.filter(({ rank }) => rank !== 0),
  };
}

/**
 * Up to four of the members that lie in no plane unless all do. A double layer vanishes in its own
 * plane, so cross approximation is done only if such rows, all unused so far, confirm it.
 */
function spanningPoints(points: Float64Array, members: number[]): number[] {
  if (members.length === 0) return [];
  const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const offsets = Array.from(members, (i) =>
    [0, 1, 2].map((d) => points[3 * i + d] - points[3 * members[0] + d]),
  );
  const chosen = [0];
  while (chosen.length < 4) {
    const squares = offsets.map((offset) => dot(offset, offset));
    const far = squares.reduce((best, square, i) => (square > squares[best] ? i : best), 0);
    if (squares[far] === 0) break;
    chosen.push(far);
    const axis = [...offsets[far]];
    for (const offset of offsets) {
      const share = dot(offset, axis) / squares[far];
      for (let d = 0; d < 3; d++) offset[d] -= share * axis[d];
    }
  }
  return chosen;
}

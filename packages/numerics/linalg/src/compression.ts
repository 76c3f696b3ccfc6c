import type { Backend } from '@spinloom/kernels';
import { clusterTree, type Cluster } from './cluster-tree.js';
import { crossApproximation, truncate } from './low-rank.js';

/**
 * Gives a block of a matrix column by column, in an array that the next call may overwrite. With
 * `lower`, only the entries on and below the block's diagonal are needed.
 */
export type BlockReader = (
  row: number,
  rows: number,
  column: number,
  columns: number,
  lower: boolean,
) => Float64Array;

/** A symmetric matrix whose entries vary smoothly between unknowns that lie far apart. */
export interface KernelMatrix {
  /** The centre (x, y, z) of each unknown's support. */
  centres: Float64Array;
  /** The radius of each support, in the unit of `centres`. */
  radii: Float64Array;
  /** The entry in row i and column j. The diagonal must be positive. */
  entry(i: number, j: number): number;
  /** @internal A faster way to the entries, for the unknowns in this order. */
  reader?(backend: Backend, order: Int32Array): BlockReader;
}

interface Block {
  rows: Cluster;
  columns: Cluster;
  /** −1 for a dense block. */
  rank: number;
  data: Float32Array;
}

/** The lower blocks of a matrix whose unknowns are put in `order` and divided by `scale`. */
export interface Compressed {
  order: Int32Array;
  scale: Float64Array;
  blocks: Block[];
}

export const LEAF_SIZE = 48;
/** A block is compressed if its centres lie this many times the sum of its radii apart. */
const SEPARATION = 1;

export function readEntries(entry: (i: number, j: number) => number): BlockReader {
  let out = new Float64Array(0);
  return (row, rows, column, columns, lower) => {
    if (out.length < rows * columns) out = new Float64Array(rows * columns);
    for (let j = 0; j < columns; j++) {
      for (let i = lower ? j : 0; i < rows; i++) out[j * rows + i] = entry(row + i, column + j);
    }
    return out;
  };
}

export function compress(backend: Backend, matrix: KernelMatrix, tolerance: number): Compressed {
  const { root, order } = clusterTree(matrix.centres, matrix.radii, LEAF_SIZE);
  const scope = backend.scope();
  const read =
    matrix.reader?.(scope, order) ?? readEntries((i, j) => matrix.entry(order[i], order[j]));
  // Scaling to a unit diagonal keeps single precision in range, and small elements accurate.
  const scale = Float64Array.from(order, (_, i) => Math.sqrt(read(i, 1, i, 1, false)[0]));
  const inverse = scale.map((value) => 1 / value);
  const scaled: BlockReader = (row, rows, column, columns, lower) => {
    const out = read(row, rows, column, columns, lower);
    for (let j = 0, k = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) out[k++] *= inverse[row + i] * inverse[column + j];
    }
    return out;
  };
  const blocks: Block[] = [];
  partition(root, root, scaled, tolerance, blocks);
  scope.dispose();
  return { order, scale, blocks };
}

export function partition(
  rows: Cluster,
  columns: Cluster,
  read: BlockReader,
  tolerance: number,
  blocks: Block[],
  witnesses?: (rows: Cluster) => (used: Uint8Array) => number[],
): void {
  const distance = Math.hypot(...rows.centre.map((c, d) => c - columns.centre[d]));
  if (distance > SEPARATION * (rows.radius + columns.radius)) {
    const cross = crossApproximation(
      rows.size,
      columns.size,
      (i) => read(rows.start + i, 1, columns.start, columns.size, false),
      (j) => read(rows.start, rows.size, columns.start + j, 1, false),
      tolerance / 2,
      witnesses?.(rows),
    );
    const { u, w } = cross ? truncate(cross, tolerance) : { u: undefined, w: [] };
    if (u && u.length * (rows.size + columns.size) < rows.size * columns.size) {
      const data = new Float32Array(u.length * (rows.size + columns.size));
      u.forEach((factor, k) => data.set(factor, k * rows.size));
      w.forEach((factor, k) => data.set(factor, u.length * rows.size + k * columns.size));
      blocks.push({ rows, columns, rank: u.length, data });
      return;
    }
  }
  if (rows.children.length + columns.children.length > 0) {
    const parts = (cluster: Cluster): Cluster[] =>
      cluster.children.length > 0 ? cluster.children : [cluster];
    for (const r of parts(rows)) {
      for (const c of parts(columns))
        if (r.start >= c.start) partition(r, c, read, tolerance, blocks, witnesses);
    }
    return;
  }
  const n = rows.size;
  const data = new Float32Array(
    read(rows.start, n, columns.start, columns.size, rows === columns).subarray(
      0,
      n * columns.size,
    ),
  );
  for (let j = 0; rows === columns && j < n; j++)
    for (let i = 0; i < j; i++) data[j * n + i] = data[i * n + j];
  blocks.push({ rows, columns, rank: -1, data });
}

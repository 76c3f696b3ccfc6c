import type { Backend, ResidentProduct } from '@spinloom/kernels';
import { compress, LEAF_SIZE, type Compressed, type KernelMatrix } from './compression.js';
import { MatrixBuilder } from './matrix-builder.js';
import { SparseOperator, type LinearOperator } from './operator.js';

/** Fixed, so that the sums do not depend on the threads. */
const GROUPS = 16;

/**
 * One half of a symmetric matrix, with its far blocks in low rank. It is stored in single
 * precision and applied in double, so it stays exactly linear and symmetric.
 */
export class HierarchicalMatrix implements LinearOperator {
  /** @internal Numbers stored. */
  readonly entries: number;
  private readonly size: number;
  private readonly maxRank: number;
  private readonly groups: number;
  private readonly groupStart: Int32Array;
  private readonly blocks: Int32Array;
  private readonly data: Float32Array;
  private readonly toClusters: SparseOperator;
  private readonly fromClusters: SparseOperator;
  private readonly sorted: Float64Array;
  private readonly partial: Float64Array;
  private readonly work: Float64Array;
  private readonly ones: Float64Array;
  private readonly resident?: ResidentProduct;

  /** A rough size in bytes for `size` unknowns on a surface, without building anything. */
  static estimateBytes(size: number, tolerance: number): number {
    const perRow = 150 + 14 * -Math.log10(tolerance) * Math.log2(1 + size / LEAF_SIZE);
    return 4 * size * Math.min(size / 2 + LEAF_SIZE, perRow);
  }

  /** Compresses each far block to the relative error `tolerance`, in the Frobenius norm. */
  constructor(backend: Backend, matrix: KernelMatrix, tolerance: number);
  /** @internal */
  constructor(backend: Backend, matrix: Compressed, tolerance: number);
  constructor(
    private readonly backend: Backend,
    matrix: KernelMatrix | Compressed,
    tolerance: number,
  ) {
    const { order, scale, blocks } =
      'blocks' in matrix ? matrix : compress(backend, matrix, tolerance);
    const n = (this.size = order.length);
    this.entries = blocks.reduce((sum, block) => sum + block.data.length, 0);
    this.maxRank = blocks.reduce((rank, block) => Math.max(rank, block.rank), 0);
    this.groups = Math.min(GROUPS, Math.ceil(this.entries / 20000));
    this.groupStart = backend.i32(this.groups + 1).fill(blocks.length, 1);
    this.blocks = backend.i32(6 * blocks.length);
    this.data = backend.f32(this.entries);
    let offset = 0;
    let group = 1;
    blocks.forEach(({ rows, columns, rank, data }, b) => {
      while (offset >= (group * this.entries) / this.groups) this.groupStart[group++] = b;
      this.blocks.set([rows.start, rows.size, columns.start, columns.size, rank, offset], 6 * b);
      this.data.set(data, offset);
      offset += data.length;
    });

    const permutation = new MatrixBuilder(n, n);
    order.forEach((unknown, i) => permutation.add(i, unknown, scale[i]));
    const toClusters = permutation.build();
    this.toClusters = new SparseOperator(backend, toClusters);
    this.fromClusters = new SparseOperator(backend, toClusters.transpose());
    this.sorted = backend.f64(n);
    this.partial = backend.f64(this.groups * n);
    this.work = backend.f64(2 * this.groups * this.maxRank);
    this.ones = backend.f64(this.groups).fill(1);
    this.resident = backend.offload((device) =>
      device.blocks({ size: n, blocks: this.blocks, data: this.data }),
    );
  }

  /** y = A x. */
  apply(x: Float64Array, y: Float64Array): void {
    const { sorted } = this;
    this.toClusters.apply(x, sorted);
    if (this.resident) this.resident.apply(sorted, sorted, 1, 0);
    else this.applyOnHost();
    this.fromClusters.apply(sorted, y);
  }

  private applyOnHost(): void {
    const { kernels } = this.backend;
    const { size, sorted, groups, partial } = this;
    kernels.applyBlocks(
      groups,
      this.groupStart,
      this.blocks,
      this.data,
      size,
      sorted,
      partial,
      this.maxRank,
      this.work,
    );
    kernels.combine(size, sorted.fill(0), size, partial, groups, this.ones);
  }
}

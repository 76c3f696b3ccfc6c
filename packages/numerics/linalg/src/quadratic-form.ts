import type { Backend } from '@spinloom/kernels';
import { MatrixBuilder } from './matrix-builder.js';
import { SparseOperator, type LinearOperator } from './operator.js';
import { SparseMatrix } from './sparse-matrix.js';

/** A sum K of constant matrices over all spins, split as the tangent-plane solver needs it. */
export class QuadraticForm implements LinearOperator {
  /** The entries between different spins that are numbers. */
  readonly scalar: SparseOperator;
  /** The entries between different spins that are 3×3 blocks. */
  readonly blocks: SparseOperator;
  /** The row-major 3×3 block of each spin, in `values`. */
  readonly diagonal: SparseOperator;

  /** `size` is the number of spins. */
  constructor(
    private readonly backend: Backend,
    private readonly size: number,
    matrices: readonly SparseMatrix[],
  ) {
    this.diagonal = new BlockDiagonal(backend, size);
    const diagonal = this.diagonal.values;
    const builders = { 1: new MatrixBuilder(size, size), 3: new MatrixBuilder(size, size, 3) };
    for (const matrix of matrices) {
      const area = matrix.block ** 2;
      matrix.forEach((i, j, place) => {
        const { values, block } = matrix;
        // Right angles leave exact zeros: over half of the exchange entries on a box.
        if (i !== j && !matrix.isZero(place))
          builders[block].addBlock(i, j, values, 1, area * place);
        for (let d = 0; i === j && d < 9; d += area === 1 ? 4 : 1)
          diagonal[9 * i + d] += values[area * place + (d % area)];
      });
    }
    this.scalar = new SparseOperator(backend, builders[1].build(), 3);
    this.blocks = new SparseOperator(backend, builders[3].build());
  }

  /** out = K m. */
  apply(m: Float64Array, out: Float64Array): void {
    this.couple(m, out, 0);
    this.diagonal.apply(m, out, 1, 1);
  }

  /** y = x + F C x. C is K without the nodal blocks, and `factors` F has a row-major 3×3 block per spin. */
  applyScaledCoupling(factors: Float64Array, x: Float64Array, y: Float64Array): void {
    const { scalar, blocks } = this;
    this.backend.kernels.tangentApply(
      this.size,
      scalar.rowStart,
      scalar.column,
      scalar.values,
      blocks.rowStart,
      blocks.column,
      blocks.values,
      factors,
      1,
      x,
      y,
    );
  }

  /** @internal out += K m without the nodal blocks. */
  addCoupling(m: Float64Array, out: Float64Array): void {
    this.couple(m, out, 1);
  }

  private couple(m: Float64Array, out: Float64Array, keep: number): void {
    this.scalar.apply(m, out, 1, keep);
    if (this.blocks.values.length > 0) this.blocks.apply(m, out, 1, 1);
  }
}

/** One row-major 3×3 block per spin, in `values`. */
class BlockDiagonal extends SparseOperator {
  constructor(backend: Backend, size: number) {
    const range = Int32Array.from({ length: size + 1 }, (_, i) => i);
    super(backend, new SparseMatrix(size, range, range.subarray(0, size), 3), 3, { varying: true });
  }
}

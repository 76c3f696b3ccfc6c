import type { Backend, ResidentProduct } from '@spinloom/kernels';
import type { SparseMatrix } from './sparse-matrix.js';

/** A matrix A, known by its product with a vector. */
export interface LinearOperator {
  /** y = A x, on distinct arrays of the operator's back end. */
  apply(x: Float64Array, y: Float64Array): void;
}

/** How an iterative solve ended. */
export interface SolveReport {
  /** Whether the tolerance was met. */
  converged: boolean;
  /** The number taken. */
  iterations: number;
  /** Norm of the residual over that of the right-hand side. */
  residual: number;
}

export function checkLengths(x: Float64Array, y: Float64Array, from: number, to: number): void {
  if (x.length !== from || y.length !== to) {
    throw new RangeError(
      `An operator from ${from} to ${to} values was given arrays of ${x.length} and ${y.length}.`,
    );
  }
}

/**
 * A sparse matrix on a back end. With `width` 3, a scalar matrix acts on each vector component.
 * A device may keep a copy of `values`, so they must not be written unless they are `varying`.
 */
export class SparseOperator implements LinearOperator {
  /** As in the `SparseMatrix`, copied to the back end. */
  readonly rowStart: Int32Array;
  /** As in the `SparseMatrix`, copied to the back end. */
  readonly column: Int32Array;
  /** As in the `SparseMatrix`, copied to the back end. */
  readonly values: Float64Array;
  /** Whether `values` may be written. */
  readonly varying: boolean;
  private readonly kernel: Backend['kernels']['csr'];
  private readonly resident?: ResidentProduct;
  private readonly rows: number;
  private readonly columns: number;

  constructor(
    backend: Backend,
    matrix: SparseMatrix,
    private readonly width: 1 | 3 = matrix.block,
    { varying = false } = {},
  ) {
    this.rowStart = backend.i32(matrix.rowStart);
    this.column = backend.i32(matrix.column);
    this.values = backend.f64(matrix.values);
    this.kernel = backend.kernels[matrix.block === 3 ? 'bsr3' : width === 3 ? 'csr3' : 'csr'];
    this.varying = varying;
    this.rows = matrix.rows;
    this.columns = matrix.columns;
    if (!varying)
      this.resident = backend.offload((device) => device.sparse(this, matrix.block, width));
  }

  /** y = scale·A x + keep·y. */
  apply(x: Float64Array, y: Float64Array, scale = 1, keep = 0): void {
    checkLengths(x, y, this.width * this.columns, this.width * this.rows);
    if (this.resident) this.resident.apply(x, y, scale, keep);
    else this.applyOnHost(x, y, scale, keep);
  }

  /** @internal The same in full double precision, for a residual that checks the work of a device. */
  applyOnHost(x: Float64Array, y: Float64Array, scale: number, keep: number): void {
    this.kernel(this.rows, this.rowStart, this.column, this.values, x, y, scale, keep);
  }
}

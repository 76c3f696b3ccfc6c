import type { Backend } from '@spinloom/kernels';
import { NotPositiveDefiniteError } from './cholesky.js';
import type { LinearOperator } from './operator.js';

/**
 * The inverse of a dense symmetric matrix [P F; Fᵀ −Q] with P and Q positive definite, as Uᵀ D⁻¹ U.
 * Such a matrix needs no pivoting, and the scale of its unknowns does not matter.
 */
export class QuasiDefiniteFactor implements LinearOperator {
  private readonly size: number;

  /** Overwrites the upper triangle of `rows`, an array of the back end. `positive` is the order of P. */
  constructor(
    backend: Backend,
    private readonly rows: Float64Array,
    positive: number,
  ) {
    const n = (this.size = Math.sqrt(rows.length));
    const scope = backend.scope();
    const weights = scope.f64(n);
    for (let j = 0; j < n; j++) {
      const diagonal = rows[j * n + j];
      for (let i = 0; i < j; i++) weights[i] = -rows[i * n + j] / rows[i * n + i];
      backend.kernels.combine(n - j, rows.subarray(j * n + j), n, rows.subarray(j), j, weights);
      if (!((j < positive ? 1 : -1) * rows[j * n + j] > 1e-12 * Math.abs(diagonal))) {
        scope.dispose();
        throw new NotPositiveDefiniteError(j);
      }
    }
    scope.dispose();
  }

  /** Solves A x = b; x may be b. */
  apply(b: Float64Array, x: Float64Array): void {
    const { rows, size: n } = this;
    x.set(b);
    for (let i = 0; i < n; i++) {
      const factor = x[i] / rows[i * n + i];
      for (let j = i + 1; j < n; j++) x[j] -= factor * rows[i * n + j];
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i];
      for (let j = i + 1; j < n; j++) sum -= rows[i * n + j] * x[j];
      x[i] = sum / rows[i * n + i];
    }
  }
}

import type { QuadraticForm } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { Gmres, type LinearOperator, type SolveReport } from '@spinloom/linalg';
import { LAST, NEXT } from './nodal.js';

const MAX_ITERATIONS = 2000;

/**
 * (D + B K) x = b for spin vectors, with no constraint. D and B are 3×3 blocks at each spin, to be
 * filled by the caller. GMRES is preconditioned by the inverse nodal blocks.
 */
export class NodalSystem {
  readonly D: Float64Array;
  readonly B: Float64Array;
  private readonly coupling: Float64Array;
  private readonly rhs: Float64Array;
  private readonly gmres: Gmres;
  private readonly operator: LinearOperator;

  constructor(
    backend: Backend,
    private readonly size: number,
    form: QuadraticForm,
  ) {
    this.D = new Float64Array(9 * size);
    this.B = new Float64Array(9 * size);
    this.coupling = backend.f64(9 * size);
    this.rhs = backend.f64(3 * size);
    this.gmres = new Gmres(backend, 3 * size);
    this.operator = { apply: (x, y) => form.applyScaledCoupling(this.coupling, x, y) };
  }

  /** D = I and B = 0. */
  reset(): void {
    this.B.fill(0);
    this.D.fill(0);
    for (let n = 0; n < this.size; n++) for (let d = 0; d < 9; d += 4) this.D[9 * n + d] = 1;
  }

  /** Improves the guess in x. `diagonal` holds the nodal blocks of K. */
  solve(diagonal: Float64Array, b: Float64Array, x: Float64Array, tolerance: number): SolveReport {
    const { D, B, coupling, rhs } = this;
    const block = new Float64Array(9);
    const adjugate = new Float64Array(9);
    for (let n = 0, at = 0; n < this.size; n++, at += 9) {
      for (let r = 0; r < 9; r += 3)
        for (let c = 0; c < 3; c++)
          block[r + c] = D[at + r + c] + rowTimes(B, at + r, diagonal, at + c, 3);
      for (let r = 0; r < 3; r++) {
        const p = 3 * NEXT[r],
          q = 3 * LAST[r];
        for (let c = 0; c < 3; c++)
          adjugate[3 * c + r] =
            block[p + NEXT[c]] * block[q + LAST[c]] - block[p + LAST[c]] * block[q + NEXT[c]];
      }
      const scale = 1 / rowTimes(block, 0, adjugate, 0, 3);
      for (let r = 0; r < 3; r++) {
        rhs[3 * n + r] = scale * rowTimes(adjugate, 3 * r, b, 3 * n, 1);
        for (let c = 0; c < 3; c++)
          coupling[at + 3 * r + c] = scale * rowTimes(adjugate, 3 * r, B, at + c, 3);
      }
    }
    return this.gmres.solve(this.operator, rhs, x, tolerance, MAX_ITERATIONS);
  }
}

/** The row at index i of a, times the column at index j of b. */
function rowTimes(a: Float64Array, i: number, b: Float64Array, j: number, stride: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + stride] + a[i + 2] * b[j + 2 * stride];
}

import type { Backend } from '@spinloom/kernels';
import type { LinearOperator, SolveReport } from './operator.js';
import { VectorSpace } from './vector-space.js';

/** Preconditioned conjugate gradients, for symmetric positive definite systems. */
export class ConjugateGradient {
  private readonly space: VectorSpace;
  private readonly work: Float64Array[];

  /** Takes its work vectors, of `size` numbers each, from the back end. */
  constructor(backend: Backend, size: number) {
    this.space = new VectorSpace(backend, size);
    this.work = [0, 1, 2].map(() => this.space.create());
  }

  /** Improves x until the residual is `tolerance` times b, both in the preconditioner's norm. */
  solve(
    matrix: LinearOperator,
    preconditioner: LinearOperator,
    b: Float64Array,
    x: Float64Array,
    tolerance: number,
    maxIterations: number,
  ): SolveReport {
    const { space } = this;
    const [r, p, z] = this.work;
    preconditioner.apply(b, z);
    const reference = space.dot(b, z);
    if (reference === 0) {
      x.fill(0);
      return { converged: true, iterations: 0, residual: 0 };
    }
    matrix.apply(x, r);
    space.linear(r, 1, b, -1, r);
    preconditioner.apply(r, p);
    let rho = space.dot(r, p);
    for (let iterations = 0; ; iterations++) {
      const residual = Math.sqrt(rho / reference);
      if (!(residual > tolerance) || iterations === maxIterations) {
        return { converged: residual <= tolerance, iterations, residual };
      }
      matrix.apply(p, z);
      const step = rho / space.dot(p, z);
      space.add(x, step, p);
      space.add(r, -step, z);
      preconditioner.apply(r, z);
      const next = space.dot(r, z);
      space.linear(p, 1, z, next / rho, p);
      rho = next;
    }
  }
}

import type { Backend } from '@spinloom/kernels';
import { Hessenberg } from './hessenberg.js';
import type { LinearOperator, SolveReport } from './operator.js';
import { VectorSpace } from './vector-space.js';

/** Restarted GMRES. A preconditioner goes into the operator and the right-hand side. */
export class Gmres {
  private readonly space: VectorSpace;
  private readonly basis: Float64Array;
  private readonly vectors: Float64Array[];
  private readonly weights: Float64Array;
  private readonly hessenberg: Hessenberg;

  /** Takes its work vectors, of `size` numbers each, from the back end. It restarts after `restart` iterations. */
  constructor(
    backend: Backend,
    size: number,
    private readonly restart = 20,
  ) {
    this.space = new VectorSpace(backend, size, restart + 1);
    this.basis = backend.f64(size * (restart + 1));
    this.vectors = Array.from({ length: restart + 1 }, (_, j) =>
      this.basis.subarray(j * size, (j + 1) * size),
    );
    this.weights = backend.f64(restart + 1);
    this.hessenberg = new Hessenberg(restart);
  }

  /** Improves x until |b − A x| ≤ tolerance·|b|. */
  solve(
    matrix: LinearOperator,
    b: Float64Array,
    x: Float64Array,
    tolerance: number,
    maxIterations: number,
  ): SolveReport {
    const { space, hessenberg } = this;
    const reference = space.norm(b);
    if (reference === 0) {
      x.fill(0);
      return { converged: true, iterations: 0, residual: 0 };
    }
    const first = this.vectors[0];
    let iterations = 0;
    let residual: number;
    do {
      matrix.apply(x, first);
      space.linear(first, 1, b, -1, first);
      let length = space.norm(first);
      hessenberg.start(length);
      residual = length / reference;
      let j = 0;
      for (
        ;
        j < this.restart && iterations < maxIterations && residual > tolerance;
        j++, iterations++
      ) {
        space.scale(this.vectors[j], 1 / length, this.vectors[j]);
        length = this.extend(matrix, j);
        residual = hessenberg.extend(j, length) / reference;
      }
      hessenberg.solve(j, this.weights);
      space.combine(x, this.basis, j, this.weights);
    } while (residual > tolerance && iterations < maxIterations);
    return { converged: residual <= tolerance, iterations, residual };
  }

  /** One Arnoldi step by classical Gram-Schmidt. Returns the length of the new basis vector. */
  private extend(matrix: LinearOperator, j: number): number {
    const { space, weights } = this;
    const next = this.vectors[j + 1];
    const h = this.hessenberg.column(j);
    matrix.apply(this.vectors[j], next);
    space.dots(this.basis, j + 1, next, h);
    for (let i = 0; i <= j; i++) weights[i] = -h[i];
    space.combine(next, this.basis, j + 1, weights);
    return space.norm(next);
  }
}

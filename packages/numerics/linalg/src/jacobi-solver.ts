import type { Backend, ResidentSolver } from '@spinloom/kernels';
import { ConjugateGradient } from './conjugate-gradient.js';
import { SparseOperator, type LinearOperator, type SolveReport } from './operator.js';
import type { SparseMatrix } from './sparse-matrix.js';
import { VectorSpace } from './vector-space.js';

/** Single precision cannot be trusted to reduce a residual further in one cycle. */
const DEEPEST = 1e-5;

/**
 * Conjugate gradients for a constant matrix, with its diagonal as the preconditioner. A device takes
 * whole cycles in single precision, and the host computes the residual between them.
 */
export class JacobiSolver {
  private readonly vectors: VectorSpace;
  private readonly matrix: SparseOperator;
  private readonly inverseDiagonal: Float64Array;
  private readonly method: ConjugateGradient | { cycles: ResidentSolver; r: Float64Array };
  private readonly preconditioner: LinearOperator = {
    apply: (r, z) => this.vectors.product(z, r, this.inverseDiagonal),
  };

  constructor(backend: Backend, matrix: SparseMatrix) {
    const diagonal = matrix.diagonal();
    this.vectors = new VectorSpace(backend, diagonal.length);
    this.matrix = new SparseOperator(backend, matrix);
    this.inverseDiagonal = backend.f64(diagonal.map((value) => 1 / value));
    const cycles = backend.offload((device) =>
      matrix.block === 3 ? device.conjugateGradient(this.matrix, this.inverseDiagonal) : undefined,
    );
    this.method = cycles
      ? { cycles, r: this.vectors.create() }
      : new ConjugateGradient(backend, diagonal.length);
  }

  /** Improves x until the residual is `tolerance` times b, both in the preconditioner's norm. */
  solve(b: Float64Array, x: Float64Array, tolerance: number, maxIterations: number): SolveReport {
    const { method, matrix, vectors, inverseDiagonal } = this;
    if (method instanceof ConjugateGradient)
      return method.solve(matrix, this.preconditioner, b, x, tolerance, maxIterations);
    const { cycles, r } = method;
    const reference = vectors.weightedSquare(inverseDiagonal, b);
    if (reference === 0) x.fill(0);
    for (let iterations = 0; ;) {
      vectors.copy(r, b);
      matrix.applyOnHost(x, r, -1, 1);
      const square = vectors.weightedSquare(inverseDiagonal, r);
      const residual = square === 0 ? 0 : Math.sqrt(square / reference);
      if (!(residual > tolerance) || iterations >= maxIterations)
        return { converged: residual <= tolerance, iterations, residual };
      const reduction = Math.max(DEEPEST, (0.5 * tolerance) / residual);
      iterations += cycles.improve(r, reduction, maxIterations - iterations, x);
    }
  }
}

import type { Backend } from '@spinloom/kernels';
import { MODES, tentativeProlongation, type Level } from './aggregation.js';
import { CholeskyPlan } from './cholesky-plan.js';
import { CholeskyFactor } from './cholesky.js';
import { SparseOperator, type LinearOperator } from './operator.js';
import type { SparseMatrix } from './sparse-matrix.js';
import { galerkinProduct, sparseProduct } from './sparse-product.js';
import { VectorSpace } from './vector-space.js';

/** Rows of blocks up to which a level is factored. */
const COARSEST = 600;
/** Couplings under this share of the diagonal are weak on the finest level; it halves from level to level. */
const STRENGTH = 0.05;
/** The smoother damps the eigenvalues from the largest down to this share of it. */
const SMOOTHED = 0.1;

/**
 * One V-cycle of smoothed-aggregation multigrid, as a preconditioner of conjugate gradients. It is for
 * symmetric positive definite matrices of 3×3 blocks that rigid motions hardly strain, as in elasticity.
 */
export class Multigrid implements LinearOperator {
  /** The matrix itself, for the caller's iteration. */
  readonly matrix: SparseOperator;
  private readonly vectors: VectorSpace;
  private readonly inverseDiagonal: Float64Array;
  private readonly work: Float64Array[];
  /** A bound on the eigenvalues of the matrix over its diagonal. */
  private readonly radius: number;
  private readonly coarse?: {
    down: SparseOperator;
    up: SparseOperator;
    solver: LinearOperator;
    b: Float64Array;
    x: Float64Array;
  };

  /** `points` are the places of the rows. The `held` scalar unknowns have only their diagonal entry. */
  static create(
    backend: Backend,
    matrix: SparseMatrix,
    points: Float64Array,
    held: ArrayLike<number>,
  ): Multigrid {
    const modes = new Float64Array(MODES * points.length);
    for (let i = 0; i < points.length; i++) {
      const d = i % 3,
        p = (d + 1) % 3,
        q = (d + 2) % 3;
      modes[MODES * i + d] = 1;
      modes[MODES * i + 3 + p] = points[i - d + q] - points[q];
      modes[MODES * i + 3 + q] = points[p] - points[i - d + p];
    }
    for (let k = 0; k < held.length; k++) modes.fill(0, MODES * held[k], MODES * (held[k] + 1));
    return new Multigrid(backend, { matrix, width: 1, modes }, STRENGTH);
  }

  private constructor(backend: Backend, level: Level, strength: number) {
    const { matrix } = level;
    const vectors = (this.vectors = new VectorSpace(backend, 3 * matrix.rows));
    this.matrix = new SparseOperator(backend, matrix);
    this.inverseDiagonal = backend.f64(matrix.diagonal().map((value) => 1 / value));
    this.work = [vectors.create(), vectors.create()];
    this.radius = this.estimateRadius();

    const { prolongation: tentative, modes } = tentativeProlongation(level, strength);
    if (tentative.columns === 0) return;
    // P = (I − ω D⁻¹A) T.
    const up = sparseProduct(matrix, tentative);
    up.forEachScalar(
      (i, _, place) => (up.values[place] *= (-1.5 / this.radius) * this.inverseDiagonal[i]),
    );
    tentative.forEach((i, j, k) => {
      const place = up.find(i, j);
      for (let d = 0; d < 9; d++) up.values[9 * place + d] += tentative.values[9 * k + d];
    });
    const coarse = galerkinProduct(matrix, up);
    // The unknown of a column of zeros is coupled to nothing, and any diagonal will do.
    coarse.forEachScalar(
      (i, j, place) => i === j && (coarse.values[place] ||= 1e-9 / this.inverseDiagonal[0]),
    );
    this.coarse = {
      up: new SparseOperator(backend, up),
      down: new SparseOperator(backend, up.transpose()),
      solver:
        coarse.rows > COARSEST && coarse.rows < matrix.rows
          ? new Multigrid(backend, { matrix: coarse, width: 2, modes }, strength / 2)
          : factor(backend, coarse),
      b: backend.f64(3 * coarse.rows),
      x: backend.f64(3 * coarse.rows),
    };
  }

  /** x ≈ A⁻¹ b, by one cycle. */
  apply(b: Float64Array, x: Float64Array): void {
    const {
      vectors,
      coarse,
      work: [r],
    } = this;
    vectors.zero(x);
    vectors.copy(r, b);
    this.smooth(x);
    if (coarse) {
      coarse.down.apply(this.residual(b, x), coarse.b);
      coarse.solver.apply(coarse.b, coarse.x);
      coarse.up.apply(coarse.x, x, 1, 1);
    }
    this.residual(b, x);
    this.smooth(x);
  }

  private residual(b: Float64Array, x: Float64Array): Float64Array {
    const [r] = this.work;
    this.vectors.copy(r, b);
    this.matrix.apply(x, r, -1, 1);
    return r;
  }

  /** Two Jacobi steps from the residual in `work`, weighted by the roots of Chebyshev's polynomial. */
  private smooth(x: Float64Array): void {
    const {
      vectors,
      work: [r, z],
    } = this;
    for (const sign of [1, -1]) {
      const weight = 2 / (this.radius * (1 + SMOOTHED + sign * Math.SQRT1_2 * (1 - SMOOTHED)));
      vectors.product(z, r, this.inverseDiagonal);
      vectors.add(x, weight, z);
      if (sign > 0) this.matrix.apply(z, r, -weight, 1);
    }
  }

  /** By power iteration from a fixed rough vector, with a margin because that converges from below. */
  private estimateRadius(): number {
    const {
      vectors,
      work: [x, y],
    } = this;
    x.forEach((_, i) => (x[i] = Math.sin(i * i + 1) * Math.sqrt(this.inverseDiagonal[i])));
    let radius = 0;
    for (let iteration = 0; iteration < 20; iteration++) {
      this.matrix.apply(x, y);
      const energy = vectors.dot(x, y);
      radius = vectors.weightedSquare(this.inverseDiagonal, y) / energy;
      vectors.product(x, y, this.inverseDiagonal);
      vectors.scale(x, 1 / Math.sqrt(energy), x);
    }
    return 1.1 * radius;
  }
}

/** The rows of a coarse level are nearly all coupled, so their order hardly matters. */
function factor(backend: Backend, matrix: SparseMatrix): LinearOperator {
  const places = Float64Array.from({ length: 3 * matrix.rows }, (_, i) => i);
  return new CholeskyFactor(backend, new CholeskyPlan(matrix, places), matrix);
}

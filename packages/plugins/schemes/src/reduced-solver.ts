import type { Magnet } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { Gmres, type LinearOperator, type SolveReport, type SparseMatrix } from '@spinloom/linalg';
import { HouseholderBasis } from './householder.js';
import { ScalarSolver } from './scalar-solver.js';

const MAX_ITERATIONS = 10000;

export const PRECONDITIONERS = ['stationary', 'practical', 'jacobi', 'none'] as const;
export type Preconditioner = (typeof PRECONDITIONERS)[number];

/**
 * Solves QᵀAQ x = Qᵀb by GMRES(20), with the left preconditioners of Kraus et al. They are built from
 * G = mass + c·exchange: G⁻¹ on each coordinate, Qᵀ G⁻¹ Q, or the inverse of G's diagonal.
 */
export class ReducedSolver {
  private readonly basis: HouseholderBasis;
  private readonly gmres: Gmres;
  private readonly inverse: ScalarSolver;
  private readonly diagonals: Record<'mass' | 'exchange', Float64Array>;
  private readonly x: Float64Array;
  private readonly rhs: Float64Array;
  private readonly full: Float64Array;
  private readonly image: Float64Array;

  /** `mass` and `exchange` are scalar matrices with one pattern. */
  constructor(
    backend: Backend,
    private readonly magnet: Magnet,
    private readonly kind: Preconditioner,
    mass: SparseMatrix,
    exchange: SparseMatrix,
  ) {
    const { size } = magnet;
    this.basis = new HouseholderBasis(magnet);
    this.gmres = new Gmres(backend, 2 * size);
    this.inverse = new ScalarSolver(backend, magnet, (c) =>
      mass.zeroLike().add(mass).add(exchange, c),
    );
    this.diagonals = { mass: mass.diagonal(), exchange: exchange.diagonal() };
    [this.x, this.rhs, this.full, this.image] = [2, 2, 3, 3].map((w) => backend.f64(w * size));
  }

  /** Improves the guess in v, in the tangent planes of the unit vectors m. */
  solve(
    A: LinearOperator,
    c: number,
    m: Float64Array,
    b: Float64Array,
    v: Float64Array,
    tolerance: number,
  ): SolveReport {
    const { basis, x, rhs, full, image } = this;
    basis.align(m);
    basis.reduce(v, x);
    basis.reduce(b, rhs);
    this.precondition(c, rhs);
    const operator: LinearOperator = {
      apply: (input, output) => {
        basis.expand(input, full);
        A.apply(full, image);
        basis.reduce(image, output);
        this.precondition(c, output);
      },
    };
    const report = this.gmres.solve(operator, rhs, x, tolerance, MAX_ITERATIONS);
    basis.expand(x, v);
    return report;
  }

  private precondition(c: number, x: Float64Array): void {
    const { basis, inverse, full } = this;
    if (this.kind === 'stationary') {
      for (let d = 0; d < 2; d++) inverse.solve(c, x, d, 2);
      this.magnet.hold(x, 2);
    } else if (this.kind === 'practical') {
      basis.expand(x, full);
      for (let d = 0; d < 3; d++) inverse.solve(c, full, d, 3);
      basis.reduce(full, x);
    } else if (this.kind === 'jacobi') {
      const { mass, exchange } = this.diagonals;
      for (let j = 0; j < x.length; j++) x[j] /= mass[j >> 1] + c * exchange[j >> 1];
    }
  }
}

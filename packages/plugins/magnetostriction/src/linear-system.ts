import { RunError } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import {
  CholeskyFactor,
  ConjugateGradient,
  JacobiSolver,
  MatrixBuilder,
  Multigrid,
  NotPositiveDefiniteError,
  SparseOperator,
  type CholeskyPlan,
  type SparseMatrix,
} from '@spinloom/linalg';

const TOLERANCE = 1e-11;
/** Where the diagonal is this many times what a translation feels, multigrid is faster than Jacobi. */
const STIFF = 100;

/** A symmetric system for the entries of u that are not held, solved by CG or by its Cholesky factor. */
export class LinearSystem {
  private readonly backend: Backend;
  /** The rows of the held entries, as they were before they were held. */
  private readonly heldRows: SparseOperator;
  private readonly stiff: boolean;
  private factor?: CholeskyFactor;
  private iterative?: { scope: Backend; solver: Pick<JacobiSolver, 'solve'> };

  /** It takes over `matrix`. */
  constructor(
    parent: Backend,
    private readonly plan: CholeskyPlan,
    private readonly matrix: SparseMatrix,
    private readonly held: ArrayLike<number>,
  ) {
    this.backend = parent.scope();
    const slot = new Int32Array(3 * matrix.rows).fill(-1);
    for (let i = 0; i < held.length; i++) slot[held[i]] = i;
    const rows = new MatrixBuilder(held.length, slot.length);
    const { values } = matrix;
    const touches = (i: number): boolean =>
      slot[3 * i] >= 0 || slot[3 * i + 1] >= 0 || slot[3 * i + 2] >= 0;
    let diagonal = 0,
      translation = 0;
    matrix.forEach((row, column, k) => {
      const trace = values[9 * k] + values[9 * k + 4] + values[9 * k + 8];
      translation += trace;
      if (row === column) diagonal += trace;
      for (let n = 0; n < 9 && (touches(row) || touches(column)); n++) {
        const i = 3 * row + Math.floor(n / 3),
          j = 3 * column + (n % 3);
        if (slot[i] >= 0) rows.add(slot[i], j, values[9 * k + n]);
        if (i !== j && (slot[i] >= 0 || slot[j] >= 0)) values[9 * k + n] = 0;
      }
    });
    this.stiff = diagonal > STIFF * translation;
    this.heldRows = new SparseOperator(this.backend, rows.build());
  }

  /** Both solvers zero the held entries of b, and leave x zero there. */
  solveDirectly(b: Float64Array, x: Float64Array): void {
    this.iterative?.scope.dispose();
    this.iterative = undefined;
    try {
      this.factor ??= new CholeskyFactor(this.backend, this.plan, this.matrix);
    } catch (error) {
      if (!(error instanceof NotPositiveDefiniteError)) throw error;
      throw new RunError(
        'A part of the elastic body can move without any strain.',
        'Look for parts of the mesh that touch only at a point or along an edge.',
      );
    }
    this.factor.apply(this.release(b), x);
  }

  /**
   * Returns the iterations taken; Infinity if `limit` were not enough. Given the `points` of the
   * unknowns, it uses multigrid if the diagonal would be a poor preconditioner.
   */
  solveIteratively(b: Float64Array, x: Float64Array, limit: number, points?: Float64Array): number {
    const { solver } = (this.iterative ??= this.prepareIteration(points));
    const { converged, iterations } = solver.solve(
      this.release(b),
      this.release(x),
      TOLERANCE,
      limit,
    );
    return converged ? iterations : Infinity;
  }

  /** out += the forces that x causes at the held entries. */
  addReactions(x: Float64Array, out: Float64Array): void {
    this.heldRows.apply(x, out, 1, 1);
  }

  dispose(): void {
    this.backend.dispose();
  }

  private prepareIteration(points?: Float64Array): NonNullable<LinearSystem['iterative']> {
    const scope = this.backend.scope();
    if (!points || !this.stiff) return { scope, solver: new JacobiSolver(scope, this.matrix) };
    const cg = new ConjugateGradient(scope, 3 * this.matrix.rows);
    const multigrid = Multigrid.create(scope, this.matrix, points, this.held);
    return {
      scope,
      solver: { solve: (...given) => cg.solve(multigrid.matrix, multigrid, ...given) },
    };
  }

  private release(vector: Float64Array): Float64Array {
    for (let i = 0; i < this.held.length; i++) vector[this.held[i]] = 0;
    return vector;
  }
}

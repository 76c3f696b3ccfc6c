import type { Magnet } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { CholeskyFactor, CholeskyPlan, type SparseMatrix } from '@spinloom/linalg';

/** Solves with a scalar matrix over all spins, which is built anew when its one parameter changes. */
export class ScalarSolver {
  private readonly points: Float64Array;
  private readonly values: Float64Array;
  private plan?: CholeskyPlan;
  private current?: { parameter: number; scope: Backend; factor: CholeskyFactor };

  /** The matrices of `build` are positive definite and have one pattern. */
  constructor(
    private readonly backend: Backend,
    magnet: Magnet,
    private readonly build: (parameter: number) => SparseMatrix,
  ) {
    this.points = Float64Array.from(magnet.lattices.flatMap(({ space }) => [...space.points]));
    this.values = backend.f64(magnet.size);
  }

  /** Solves in place for component d of a vector with `width` components at each spin. */
  solve(parameter: number, x: Float64Array, d: number, width: number): void {
    const { values } = this;
    for (let n = 0; n < values.length; n++) values[n] = x[width * n + d];
    this.factor(parameter).apply(values, values);
    for (let n = 0; n < values.length; n++) x[width * n + d] = values[n];
  }

  private factor(parameter: number): CholeskyFactor {
    if (this.current?.parameter === parameter) return this.current.factor;
    this.current?.scope.dispose();
    const matrix = this.build(parameter);
    const scope = this.backend.scope();
    this.plan ??= new CholeskyPlan(matrix, this.points);
    this.current = { parameter, scope, factor: new CholeskyFactor(scope, this.plan, matrix) };
    return this.current.factor;
  }
}

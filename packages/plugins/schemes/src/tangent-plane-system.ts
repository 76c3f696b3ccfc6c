import { quantity, TangentSolver, type Magnet, type Model } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { MatrixBuilder, SparseOperator, type SolveReport, SparseMatrix } from '@spinloom/linalg';
import { z } from 'zod';
import { GyroscopicForm } from './gyroscopic-form.js';
import type { Settings } from './published-scheme.js';
import { PRECONDITIONERS, ReducedSolver } from './reduced-solver.js';
import { SaddleSolver } from './saddle-solver.js';
import { exchangeMatrices } from './splitting.js';

export const tangentPlaneOptions = {
  mass: z.enum(['consistent', 'lumped']).default('consistent'),
  preconditioner: z.enum(['nodal', ...PRECONDITIONERS]).default('nodal'),
  /** The default is tight enough for the discrete energy laws to hold to round-off. */
  linearTolerance: quantity('', { min: 1e-14, max: 1e-2 }).default(1e-13),
};

/** A sum of matrices, on a pattern that holds them all. */
function gather(sum: SparseMatrix, matrices: readonly SparseMatrix[]): SparseMatrix {
  const area = sum.block ** 2;
  for (const matrix of matrices) {
    const { block, values } = matrix;
    matrix.forEach((i, j, place) => {
      const at = area * sum.find(i, j);
      for (let d = 0; d < area; d += block === 1 ? 4 : 1)
        sum.values[at + d] += values[block === 1 ? place : 9 * place + d];
    });
  }
  return sum;
}

/** The system ∫(Ms/γ)(α v + m×v)·φ + c (exchange) v + c′ (others) v = −gradient, for v ⊥ m. */
export class TangentPlaneSystem {
  readonly form: GyroscopicForm;
  private readonly magnet: Magnet;
  private readonly exchange: SparseMatrix;
  private readonly others?: SparseMatrix;
  /** The whole system, and a view of its values. */
  private readonly operator: SparseOperator;
  private readonly matrix: SparseMatrix;
  private readonly solver: TangentSolver | ReducedSolver | SaddleSolver;
  private readonly diagonal: Float64Array;
  private readonly load: Float64Array;
  private readonly zeros: Float64Array;
  private c = 0;

  /** Exchange is always implicit; `implicit` may list more. */
  constructor(
    model: Model,
    backend: Backend,
    private readonly settings: Settings<typeof tangentPlaneOptions> & {
      constraint?: 'nodal' | 'l2';
    },
    implicit: readonly SparseMatrix[] = [],
  ) {
    const magnet = (this.magnet = model.magnet);
    const { size } = magnet;
    const exchange = exchangeMatrices(model);
    const others = implicit.filter((matrix) => !exchange.includes(matrix));
    this.form = new GyroscopicForm(magnet, settings.mass, others);
    const { pattern } = this.form;
    this.exchange = gather(pattern.zeroLike(1), exchange);
    if (others.length > 0) this.others = gather(pattern.zeroLike(), others);
    this.operator = new SparseOperator(backend, pattern, 3, { varying: true });
    this.matrix = new SparseMatrix(size, pattern.rowStart, pattern.column, 3, this.operator.values);
    if (settings.constraint === 'l2')
      this.solver = new SaddleSolver(backend, magnet, this.form, this.matrix);
    else
      this.solver =
        settings.preconditioner === 'nodal'
          ? new TangentSolver(backend, magnet, {
              scalar: new SparseOperator(backend, new MatrixBuilder(size, size).build()),
              blocks: this.operator,
            })
          : new ReducedSolver(
              backend,
              magnet,
              settings.preconditioner,
              this.form.mass(),
              this.exchange,
            );
    [this.diagonal, this.load, this.zeros] = [9, 3, 3].map((width) => backend.f64(width * size));
  }

  /** `damping` replaces ∫αMs/γ: at each spin if the mass is lumped, otherwise in each cell. */
  assemble(m: Float64Array, c: number, cOthers = 0, damping?: Float64Array): void {
    const { form, matrix, diagonal, magnet } = this;
    const { values } = matrix;
    const lumped = this.settings.mass === 'lumped';
    this.c = c;
    values.fill(0);
    matrix.add(this.exchange, c);
    if (this.others) matrix.add(this.others, cOthers);
    form.addTo(values, m, lumped ? undefined : damping);
    for (let spin = 0; spin < magnet.size; spin++) {
      const place = 9 * matrix.find(spin, spin);
      if (lumped && damping)
        for (let d = 0; d < 9; d += 4) values[place + d] += damping[spin] - magnet.damping[spin];
      // The core's solver takes the nodal blocks apart.
      if (!(this.solver instanceof TangentSolver)) continue;
      for (let d = 0; d < 9; d++) diagonal[9 * spin + d] = values[place + d];
      values.fill(0, place, place + 9);
    }
  }

  /** Improves the guess in v. */
  solve(from: Float64Array, gradient: Float64Array, v: Float64Array): SolveReport {
    const { solver, load, zeros, diagonal } = this;
    const { linearTolerance } = this.settings;
    const m = this.magnet.directions(from);
    for (let i = 0; i < load.length; i++) load[i] = -gradient[i];
    if (!(solver instanceof TangentSolver))
      return solver.solve(this.operator, this.c, m, load, v, linearTolerance);
    const system = { m, c: 1, gradient: zeros, load, drag: zeros, spin: zeros, diagonal };
    solver.solve(system, v, linearTolerance);
    return solver.report;
  }
}

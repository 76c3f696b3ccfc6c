import type { Backend } from '@spinloom/kernels';
import {
  CorrectionSolver,
  NODE_SPAN,
  type QuadraticForm,
  type SolveReport,
} from '@spinloom/linalg';
import type { Magnet } from '../contract/magnet.js';

const MAX_ITERATIONS = 400;

/** (drag − c m·gradient) v + spin m×v + c (K + H) v = load − gradient, for v ⊥ m at each spin. */
export interface TangentSystem {
  /** The unit vectors, as a spin vector. All arrays are the back end's. */
  m: Float64Array;
  /** The weight of the implicit part, in s. */
  c: number;
  /** ∂E/∂m, as a spin vector in J. */
  gradient: Float64Array;
  /** A spin vector, in J. */
  load: Float64Array;
  /** One value per spin, in J s. */
  drag: Float64Array;
  /** One value per spin, in J s. */
  spin: Float64Array;
  /** The row-major 3×3 block of K + H at each spin, in J. */
  diagonal: Float64Array;
}

/**
 * Solves without assembling, by GMRES with the inverse nodal blocks as preconditioner. The matrix
 * need not be definite: in an antiferromagnet two large terms nearly cancel in it. The residual is
 * computed in double precision, and its correction in single.
 */
export class TangentSolver {
  /** Of the last solve. */
  report: SolveReport = { converged: false, iterations: 0, residual: NaN };
  private readonly correction: CorrectionSolver;
  private readonly residual: Float64Array;
  private readonly partial: Float64Array;
  private readonly free: Int32Array;

  /** `coupling` holds the entries of K between different spins. */
  constructor(
    private readonly backend: Backend,
    private readonly magnet: Magnet,
    private readonly coupling: Pick<QuadraticForm, 'scalar' | 'blocks'>,
  ) {
    const { size } = magnet;
    this.correction = new CorrectionSolver(backend, size, coupling.scalar, coupling.blocks);
    this.residual = backend.f64(3 * size);
    this.partial = backend.f64(2 * Math.ceil(size / NODE_SPAN));
    this.free = backend.i32(size).fill(1);
    for (const spin of magnet.pinned) this.free[spin] = 0;
  }

  /** Improves the guess in v, in 1/s, to the relative residual `tolerance`. Returns false if the iteration stalls. */
  solve(system: TangentSystem, v: Float64Array, tolerance: number): boolean {
    const { scalar, blocks } = this.coupling;
    if (scalar.varying || blocks.varying) this.correction.load();
    this.backend.kernels.project(this.magnet.size, system.m, v);
    this.magnet.hold(v);
    for (let iterations = 0; ;) {
      const [reference, length] = this.measure(system, v);
      if (reference === 0) v.fill(0);
      let left = reference === 0 ? 0 : length;
      const target = tolerance * reference;
      // Once begun, the solve ends with a cycle, which removes the round-off of the one before.
      const goesOn =
        left > (iterations > 0 ? 0 : target) && left < Infinity && iterations < MAX_ITERATIONS;
      if (goesOn) {
        const cycle = this.correction.improve(this.residual, length, target, v);
        iterations += cycle.iterations;
        left = cycle.left;
      }
      const converged = left <= target && target < Infinity;
      this.report = { converged, iterations, residual: left && left / reference };
      if (converged || !goesOn) return converged;
    }
  }

  /** Sets the preconditioner and the residual of v. Returns the lengths of the right-hand side and of that. */
  private measure(
    { m, c, gradient, load, drag, spin, diagonal }: TangentSystem,
    v: Float64Array,
  ): number[] {
    const {
      residual,
      partial,
      correction,
      coupling: { scalar, blocks },
    } = this;
    const { rowStart, column, values } = scalar;
    this.backend.kernels.csr3(this.magnet.size, rowStart, column, values, v, residual, 1, 0);
    if (blocks.values.length > 0) blocks.applyOnHost(v, residual, 1, 1);
    this.backend.kernels.tangentSystem(
      partial.length / 2,
      NODE_SPAN,
      this.magnet.size,
      m,
      gradient,
      diagonal,
      spin,
      drag,
      load,
      this.free,
      c,
      v,
      c * correction.scale,
      correction.nodal,
      residual,
      partial,
    );
    const squares = [0, 0];
    for (let i = 0; i < partial.length; i++) squares[i & 1] += partial[i];
    return squares.map(Math.sqrt);
  }
}

import type { Magnet } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { Gmres, type LinearOperator, type SolveReport, type SparseMatrix } from '@spinloom/linalg';
import type { GyroscopicForm } from './gyroscopic-form.js';

const RESTART = 60;
const MAX_ITERATIONS = 10000;

/**
 * Solves A v + Bᵀλ = b with B v = 0, where (B v)_i = ∫ (Ms/γ) φ_i m·v: v is tangent in the L² sense.
 * GMRES runs on four unknowns a spin, preconditioned by the saddle point of each spin alone.
 */
export class SaddleSolver {
  private readonly gmres: Gmres;
  /** The gyroscopic form, whose skew parts are the entries of B. */
  private readonly skew: Float64Array;
  /** The three entries of B for each pair of spins. */
  private readonly constraint: Float64Array;
  private readonly mass: Float64Array;
  /** √(a² + s²), with a the mean diagonal of A and s the mass of a spin. It scales λ to the size of v. */
  private readonly stiffness: Float64Array;
  private readonly x: Float64Array;
  private readonly rhs: Float64Array;

  /** `matrix` is a view of A. */
  constructor(
    backend: Backend,
    private readonly magnet: Magnet,
    private readonly form: GyroscopicForm,
    private readonly matrix: SparseMatrix,
  ) {
    const { size } = magnet;
    this.gmres = new Gmres(backend, 4 * size, RESTART);
    this.skew = new Float64Array(matrix.values.length);
    this.constraint = new Float64Array(3 * matrix.column.length);
    this.mass = form.mass().diagonal();
    this.stiffness = new Float64Array(size);
    [this.x, this.rhs] = [0, 1].map(() => backend.f64(4 * size));
  }

  /** Improves the guess in v, for the unit vectors m. */
  solve(
    A: LinearOperator,
    _: number,
    m: Float64Array,
    b: Float64Array,
    v: Float64Array,
    tolerance: number,
  ): SolveReport {
    const { x, rhs, magnet } = this;
    const end = 3 * magnet.size;
    this.assemble(m);
    x.fill(0).set(magnet.hold(v));
    rhs.fill(0).set(b);
    this.precondition(m, rhs);
    const operator: LinearOperator = {
      apply: (input, output) => {
        A.apply(input.subarray(0, end), output.subarray(0, end));
        this.addConstraint(input, output);
        this.precondition(m, output);
      },
    };
    const report = this.gmres.solve(operator, rhs, x, tolerance, MAX_ITERATIONS);
    v.set(x.subarray(0, end));
    return report;
  }

  private assemble(m: Float64Array): void {
    const { skew, constraint, matrix, stiffness, mass } = this;
    this.form.addTo(skew.fill(0), m);
    for (let place = 0; place < matrix.column.length; place++) {
      constraint[3 * place] = skew[9 * place + 7];
      constraint[3 * place + 1] = skew[9 * place + 2];
      constraint[3 * place + 2] = skew[9 * place + 3];
    }
    for (let spin = 0; spin < stiffness.length; spin++) {
      const block = matrix.values.subarray(9 * matrix.find(spin, spin));
      stiffness[spin] = Math.hypot((block[0] + block[4] + block[8]) / 3, mass[spin]);
    }
  }

  /** Adds Bᵀλ to the first part of y, and sets its last part to B v. */
  private addConstraint(x: Float64Array, y: Float64Array): void {
    const { constraint: w, stiffness, mass } = this;
    const { rowStart, column } = this.matrix;
    const end = 3 * mass.length;
    for (let i = 0; i < mass.length; i++) {
      let sum = 0;
      for (let place = rowStart[i]; place < rowStart[i + 1]; place++) {
        const j = column[place];
        const multiplier = (x[end + j] * stiffness[j]) / mass[j];
        for (let d = 0; d < 3; d++) {
          y[3 * i + d] += w[3 * place + d] * multiplier;
          sum += w[3 * place + d] * x[3 * j + d];
        }
      }
      y[end + i] = sum;
    }
  }

  /** Inverts a v + s m×v + s λ m = r and s m·v = r′ at each spin, with s its mass. */
  private precondition(m: Float64Array, r: Float64Array): void {
    const { mass, stiffness, magnet } = this;
    const end = 3 * mass.length;
    for (let spin = 0, i = 0; spin < mass.length; spin++, i += 3) {
      const s = mass[spin],
        size = stiffness[spin];
      const a = Math.sqrt(size * size - s * s);
      const x = r[i],
        y = r[i + 1],
        z = r[i + 2];
      const along = m[i] * x + m[i + 1] * y + m[i + 2] * z;
      const normal = r[end + spin] / s;
      const p = a / (size * size),
        q = s / (size * size),
        lift = normal - p * along;
      r[i] = p * x - q * (m[i + 1] * z - m[i + 2] * y) + lift * m[i];
      r[i + 1] = p * y - q * (m[i + 2] * x - m[i] * z) + lift * m[i + 1];
      r[i + 2] = p * z - q * (m[i] * y - m[i + 1] * x) + lift * m[i + 2];
      r[end + spin] = (along - a * normal) / size;
    }
    magnet.hold(r);
    magnet.hold(r.subarray(end), 1);
  }
}

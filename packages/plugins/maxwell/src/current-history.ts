import type { Backend } from '@spinloom/kernels';
import { VectorSpace } from '@spinloom/linalg';
import type { Body } from './body.js';
import type { Operators } from './operators.js';

interface Accumulator {
  vectors: VectorSpace;
  sum: Float64Array;
}

function accumulator(backend: Backend, length: number): Accumulator {
  const vectors = new VectorSpace(backend, length);
  return { vectors, sum: vectors.create() };
}

/**
 * The past of one surface current u, newest first, and its convolutions with the exterior:
 *
 *     V∗u = Σ_l A_l (u^{n−l} − u^{n−l−1})/κ + D_l div(κ Σ_{i ≤ n−l} u^i),    K∗u = Σ_l K_l u^{n−l}.
 *
 * Arguments and results are in the basis of `Operators.boundary`.
 */
export class CurrentHistory {
  readonly state: Record<'values' | 'rates' | 'charges', Float64Array>;
  private readonly size: number;
  private readonly triangles: number;
  private readonly current: Accumulator;
  private readonly potential: Accumulator;

  constructor(
    backend: Backend,
    private readonly body: Body,
  ) {
    const { currents, levels } = body;
    this.size = currents.size;
    this.triangles = currents.triangles.length;
    this.state = {
      values: backend.f64(levels * this.size),
      rates: backend.f64(levels * this.size),
      charges: backend.f64(levels * this.triangles),
    };
    this.current = accumulator(backend, this.size);
    this.potential = accumulator(backend, this.triangles);
  }

  /** Begins a new step, with the current 0 for now. */
  shift(): void {
    const { size, triangles, body } = this;
    const { values, rates, charges } = this.state;
    values.copyWithin(size, 0).fill(0, 0, size);
    rates.copyWithin(size, 0);
    charges.copyWithin(triangles, 0);
    for (let i = 0; i < size; i++) rates[i] = -values[size + i] / body.kappa;
  }

  /** Completes the step with its current u, and adds to `sum` what u adds to V∗u. */
  complete(operators: Operators, u: Float64Array, sum: Float64Array): void {
    const { size, triangles, body } = this;
    const { values, rates, charges } = this.state;
    const { trace, charge } = operators.maps;
    this.addV(operators, 1, sum, -1);
    trace.apply(u, values.subarray(0, size));
    for (let i = 0; i < size; i++) rates[i] = (values[i] - values[size + i]) / body.kappa;
    charge.apply(u, charges.subarray(0, triangles), body.kappa, 1);
    this.addV(operators, 1, sum);
  }

  addV({ weights, transposed }: Operators, levels: number, sum: Float64Array, scale = 1): void {
    transposed.trace.apply(
      this.convolve(weights.A, this.state.rates, levels, this.current),
      sum,
      scale,
      1,
    );
    transposed.charge.apply(
      this.convolve(weights.D, this.state.charges, levels, this.potential),
      sum,
      scale,
      1,
    );
  }

  addK({ weights, transposed }: Operators, levels: number, sum: Float64Array, scale = 1): void {
    transposed.trace.apply(
      this.convolve(weights.K, this.state.values, levels, this.current),
      sum,
      scale,
      1,
    );
  }

  /** The matrices are symmetric, so their rows in one list are the columns that the past weighs. */
  private convolve(
    matrices: Float64Array,
    past: Float64Array,
    levels: number,
    { vectors, sum }: Accumulator,
  ): Float64Array {
    vectors.combine(sum.fill(0), matrices, levels * sum.length, past);
    return sum;
  }
}

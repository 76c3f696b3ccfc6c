import type { Magnet } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import { ScalarSolver } from './scalar-solver.js';

/** A backward Euler step of ∂u/∂t = −mobility·G(u), with only the exchange in G implicit. */
export class Diffusion {
  private readonly solver: ScalarSolver;

  /** Spins whose mobility is 0 keep their value. */
  constructor(
    backend: Backend,
    magnet: Magnet,
    exchange: readonly SparseMatrix[],
    private readonly mobility: Float64Array,
  ) {
    this.solver = new ScalarSolver(backend, magnet, (k) => {
      const builder = new MatrixBuilder(magnet.size, magnet.size);
      for (const matrix of exchange) builder.addMatrix(matrix, (n) => (mobility[n] > 0 ? n : -1));
      mobility.forEach((value, n) => builder.add(n, n, value > 0 ? 1 / (k * value) : 1));
      return builder.build();
    });
  }

  /** Advances component d of u by k into `out`, which may be u. That of G(u) is used up. */
  advance(k: number, d: number, u: Float64Array, G: Float64Array, out: Float64Array): void {
    const { mobility } = this;
    for (let n = 0; n < mobility.length; n++) if (mobility[n] === 0) G[3 * n + d] = 0;
    this.solver.solve(k, G, d, 3);
    for (let i = d; i < u.length; i += 3) out[i] = u[i] - G[i];
  }
}

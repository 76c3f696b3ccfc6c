import type { Space } from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import {
  MatrixBuilder,
  SparseOperator,
  StencilOperator,
  VectorSpace,
  type LinearOperator,
} from '@spinloom/linalg';
import { layerOf, type CellGrid } from './cell-grid.js';
import { cellWaves } from './cell-waves.js';
import { staircase } from './staircase.js';

/**
 * M → Qᵀ (VN) Q M + Rᵀ B R M, for Newell's tensor VN between the cells.
 *
 * The cell means P weaken a wave by cos(qh/2), and miss the shortest. With the lumped mass β, what they lose is
 * R = I − β⁻¹PᵀVP, which lies between 0 and 1. Q = P (I + R/2) wins that back to second order. What is still missing,
 * β − QᵀVQ = β R²(3 + R)/4, is the trace of the local part RᵀBR. So every pattern has its full energy.
 */
export class ConvolutionOperator implements LinearOperator {
  /** P and β⁻¹PᵀV, and their transposes. */
  private readonly mean: Record<'forward' | 'back', SparseOperator>;
  private readonly spread: Record<'forward' | 'back', SparseOperator>;
  private readonly local: StencilOperator;
  private readonly steps?: StencilOperator;
  private readonly vectors: VectorSpace;
  private readonly rough: Float64Array;
  private readonly cells: Float64Array[];

  /** `Ms` is by region. */
  constructor(
    backend: Backend,
    sites: Space,
    grid: CellGrid,
    private readonly newell: LinearOperator,
    Ms: readonly number[],
  ) {
    const count = grid.groupOf.length;
    const builder = new MatrixBuilder(count, sites.size);
    grid.shares.forEach((share, k) => share > 0 && builder.add(k >> 3, grid.corners[k], share));
    const mean = builder.build();
    const spread = mean.transpose();
    const [forward, back] = [mean, spread].map((each) => new SparseOperator(backend, each, 3));
    this.mean = { forward, back };
    const sums = new Float64Array(sites.size);
    spread.forEach((i, cell, k) => (sums[i] += spread.values[k] *= layerOf(grid, cell).thickness));
    spread.forEach((i, _, k) => (spread.values[k] /= sums[i]));
    this.spread = {
      forward: new SparseOperator(backend, spread, 3),
      back: new SparseOperator(backend, spread.transpose(), 3),
    };
    this.local = new StencilOperator(backend, sites.size, cellWaves(grid, sites.size, Ms));
    const steps = staircase(grid);
    this.steps = steps && new StencilOperator(backend, count, steps);
    this.vectors = new VectorSpace(backend, 3 * sites.size);
    this.rough = this.vectors.create();
    this.cells = [0, 1].map(() => backend.f64(3 * count));
  }

  apply(M: Float64Array, out: Float64Array): void {
    const { mean, spread, rough } = this;
    const [means, response] = this.cells;
    mean.forward.apply(M, means);
    this.vectors.copy(rough, M);
    spread.forward.apply(means, rough, -1, 1);
    mean.forward.apply(rough, means, 1 / 2, 1);

    this.newell.apply(means, response);
    this.steps?.apply(means, response, 1);
    this.local.apply(rough, out, 0);

    // The same maps transposed, in reverse.
    mean.back.apply(response, out, 1 / 2, 1);
    spread.back.apply(out, response, -1, 1);
    mean.back.apply(response, out, 1, 1);
  }
}

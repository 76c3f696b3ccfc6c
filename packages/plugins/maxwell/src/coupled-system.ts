import { RunError } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import {
  CholeskyFactor,
  CholeskyPlan,
  MatrixBuilder,
  NotPositiveDefiniteError,
  QuasiDefiniteFactor,
  SparseOperator,
  type SparseMatrix,
} from '@spinloom/linalg';

/** The rows and columns that two lists name. */
export function submatrix(
  matrix: SparseMatrix,
  rows: readonly number[],
  columns: readonly number[],
): SparseMatrix {
  const [row, column] = [rows, columns].map((list) => {
    const places = new Map(list.map((index, place) => [index, place]));
    return (index: number): number => places.get(index) ?? -1;
  });
  return new MatrixBuilder(rows.length, columns.length).addMatrix(matrix, row, column).build();
}

/** Entry (i, j) of a dense block. */
type Block = (i: number, j: number) => number;

export interface Blocks {
  /** Sparse and positive definite, with a point for each unknown. */
  volume: SparseMatrix;
  points: Float64Array;
  /** The unknowns of x on the boundary, to which the dense blocks refer. */
  boundary: readonly number[];
  /** The number of unknowns in q. */
  currents: number;
  P: Block;
  F: Block;
  Q: Block;
}

/**
 * Solves [volume + P, F; Fᵀ, −Q] [x; q] = [f; g]. The interior is eliminated by a sparse factor,
 * and what is left on the boundary is factored as a dense matrix.
 */
export class CoupledSystem {
  private readonly interior: number[];
  private readonly boundary: readonly number[];
  private readonly sparse: CholeskyFactor;
  private readonly dense: QuasiDefiniteFactor;
  private readonly inward: SparseOperator;
  private readonly outward: SparseOperator;
  private readonly inside: Float64Array;
  private readonly outside: Float64Array;

  constructor(backend: Backend, { volume, points, boundary, currents, P, F, Q }: Blocks) {
    const outer = new Set(boundary);
    const interior = Array.from({ length: volume.rows }, (_, i) => i).filter((i) => !outer.has(i));
    const inner = submatrix(volume, interior, interior);
    const places = Float64Array.from(
      interior.flatMap((i) => [...points.subarray(3 * i, 3 * i + 3)]),
    );
    const link = submatrix(volume, interior, boundary);
    const b = boundary.length,
      n = b + currents;
    this.interior = interior;
    this.boundary = boundary;
    this.inward = new SparseOperator(backend, link);
    this.outward = new SparseOperator(backend, link.transpose());
    this.inside = backend.f64(interior.length);
    this.outside = backend.f64(n);
    try {
      this.sparse = new CholeskyFactor(backend, new CholeskyPlan(inner, places), inner);
      const rows = backend.f64(n * n);
      const unit = this.outside.subarray(0, b);
      for (let i = 0; i < b; i++) {
        unit.fill(0)[i] = 1;
        this.inward.apply(unit, this.inside);
        this.sparse.apply(this.inside, this.inside);
        this.outward.apply(this.inside, unit);
        for (let j = i; j < b; j++) rows[i * n + j] = P(i, j) - unit[j];
        for (let j = 0; j < currents; j++) rows[i * n + b + j] = F(i, j);
      }
      submatrix(volume, boundary, boundary).forEach((i, j) => {
        rows[i * n + j] += volume.values[volume.find(boundary[i], boundary[j])];
      });
      for (let i = 0; i < currents; i++)
        for (let j = i; j < currents; j++) rows[(b + i) * n + b + j] = -Q(i, j);
      this.dense = new QuasiDefiniteFactor(backend, rows, b);
    } catch (error) {
      if (!(error instanceof NotPositiveDefiniteError)) throw error;
      throw new RunError(
        "The matrix of Maxwell's equations is not definite.",
        'Use cells that are about as long as the body is thick, and remove flat tetrahedra; or use eddyCurrent.',
      );
    }
  }

  /** Replaces f by x, and g by q. */
  solve(f: Float64Array, g: Float64Array): void {
    const { interior, boundary, inside, outside } = this;
    const skin = outside.subarray(0, boundary.length);
    interior.forEach((unknown, i) => (inside[i] = f[unknown]));
    boundary.forEach((unknown, i) => (skin[i] = f[unknown]));
    outside.set(g, boundary.length);
    this.sparse.apply(inside, inside);
    this.outward.apply(inside, skin, -1, 1);
    this.dense.apply(outside, outside);
    interior.forEach((unknown, i) => (inside[i] = f[unknown]));
    this.inward.apply(skin, inside, -1, 1);
    this.sparse.apply(inside, inside);
    interior.forEach((unknown, i) => (f[unknown] = inside[i]));
    boundary.forEach((unknown, i) => (f[unknown] = skin[i]));
    g.set(outside.subarray(boundary.length));
  }
}

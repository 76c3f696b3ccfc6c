import type { Backend, SparseRows } from '@spinloom/kernels';
import type { RegionOperator, SparseMatrix } from '@spinloom/linalg';

const place = (backend: Backend, { rowStart, column, values }: SparseMatrix): SparseRows => ({
  rowStart: backend.i32(rowStart),
  column: backend.i32(column),
  values: backend.f64(values),
});

/**
 * The tensors d_s = Σ_n w_sn v_n⊗v_n at sites s, from vectors v at nodes n, and the chain rule for a
 * function E(d). A tensor is in Mandel's notation: xx, yy, zz, √2 yz, √2 xz, √2 xy.
 */
export class DyadSum {
  private readonly bySite: SparseRows;
  private readonly byNode: SparseRows;

  /** `weights` is the scalar matrix w, with a row for each site. */
  constructor(
    private readonly backend: Backend,
    weights: SparseMatrix,
  ) {
    this.bySite = place(backend, weights);
    this.byNode = place(backend, weights.transpose());
  }

  /** Writes d. */
  apply(v: Float64Array, d: Float64Array): void {
    const { rowStart, column, values } = this.bySite;
    this.backend.kernels.dyads(rowStart.length - 1, rowStart, column, values, v, d);
  }

  /** Adds ∂E/∂v, given `slope` = ∂E/∂d. */
  addGradient(v: Float64Array, slope: Float64Array, gradient: Float64Array): void {
    const { rowStart, column, values } = this.byNode;
    const nodes = rowStart.length - 1;
    this.backend.kernels.dyadGradient(nodes, rowStart, column, values, v, slope, gradient);
  }

  /** Adds each node's 3×3 block of ∂²E/∂v², if ∂²E/∂d² at a site is its volume times its symmetric 6×6 `curvature`. */
  addHessian(
    v: Float64Array,
    slope: Float64Array,
    curvature: RegionOperator,
    volumes: Float64Array,
    blocks: Float64Array,
  ): void {
    const { rowStart, column, values } = this.byNode;
    this.backend.kernels.dyadHessian(
      rowStart.length - 1,
      rowStart,
      column,
      values,
      v,
      slope,
      curvature.region,
      curvature.matrices,
      volumes,
      blocks,
    );
  }
}

import type { Backend, ResidentProduct } from '@spinloom/kernels';
import { checkLengths, type LinearOperator } from './operator.js';

/** A small dense matrix for each region, which acts on the values at each of its sites: Hooke's law, for one. */
export class RegionOperator implements LinearOperator {
  /** @internal */
  readonly region: Int32Array;
  /** @internal One after another, by columns. */
  readonly matrices: Float64Array;
  private readonly resident?: ResidentProduct;

  /** `matrices` are row-major, and `region` holds the index of each site's. */
  constructor(
    private readonly backend: Backend,
    region: ArrayLike<number>,
    matrices: readonly ArrayLike<number>[],
    private readonly rows: number,
    private readonly columns: number = rows,
  ) {
    const area = rows * columns;
    this.region = backend.i32(region);
    this.matrices = backend.f64(area * matrices.length);
    matrices.forEach((matrix, r) => {
      for (let k = 0; k < area; k++)
        this.matrices[area * r + k] = matrix[(k % rows) * columns + Math.floor(k / rows)];
    });
    this.resident = backend.offload((device) =>
      device.regions({ rows, columns, region: this.region, matrices: this.matrices }),
    );
  }

  /** y = scale·A x + keep·y. */
  apply(x: Float64Array, y: Float64Array, scale = 1, keep = 0): void {
    const { rows, columns, region, matrices } = this;
    const sites = region.length;
    checkLengths(x, y, columns * sites, rows * sites);
    if (this.resident) return this.resident.apply(x, y, scale, keep);
    this.backend.kernels.regionProduct(sites, rows, columns, region, matrices, x, y, scale, keep);
  }
}

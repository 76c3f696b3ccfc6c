import type { Backend } from '@spinloom/kernels';
import {
  CholeskyFactor,
  CholeskyPlan,
  MatrixBuilder,
  RectangularHierarchicalMatrix,
  SparseOperator,
  VectorSpace,
  type LinearOperator,
  type RectangularKernel,
  type SparseMatrix,
} from '@spinloom/linalg';

/** An operator that knows its shape and its transpose. */
export interface LinearMap extends LinearOperator {
  rows: number;
  columns: number;
  transpose(): LinearMap;
}

/** Builds maps on a back end, so that a method is written as its formula and has a transpose for free. */
export class LinearMaps {
  constructor(readonly backend: Backend) {}

  sparse(matrix: SparseMatrix): LinearMap {
    const operator = new SparseOperator(this.backend, matrix);
    return {
      rows: matrix.rows,
      columns: matrix.columns,
      apply: (x, y) => operator.apply(x, y),
      transpose: () => this.sparse(matrix.transpose()),
    };
  }

  diagonal(values: ArrayLike<number>): LinearMap {
    const builder = new MatrixBuilder(values.length, values.length);
    for (let i = 0; i < values.length; i++) builder.add(i, i, values[i]);
    return this.sparse(builder.build());
  }

  /** Picks these entries from a vector of length `size`. */
  select(indices: readonly number[], size: number): LinearMap {
    const builder = new MatrixBuilder(indices.length, size);
    indices.forEach((j, i) => builder.add(i, j, 1));
    return this.sparse(builder.build());
  }

  /** The two parts of a vector, of these lengths. */
  split(first: number, second: number): LinearMap[] {
    const all = Array.from({ length: first + second }, (_, i) => i);
    return [all.slice(0, first), all.slice(first)].map((part) => this.select(part, all.length));
  }

  symmetric(operator: LinearOperator, size: number): LinearMap {
    const map: LinearMap = {
      rows: size,
      columns: size,
      apply: (x, y) => operator.apply(x, y),
      transpose: () => map,
    };
    return map;
  }

  /** Solves with the rows and columns `free` of a matrix, on which it is positive definite. The other unknowns are 0. */
  inverse(
    matrix: SparseMatrix,
    points: Float64Array,
    free: (i: number) => boolean = () => true,
  ): LinearMap {
    const kept = Array.from({ length: matrix.rows }, (_, i) => i).filter(free);
    const place = new Int32Array(matrix.rows).fill(-1);
    kept.forEach((i, k) => (place[i] = k));
    const part = new MatrixBuilder(kept.length, kept.length)
      .addMatrix(matrix, (i) => place[i])
      .build();
    const plan = new CholeskyPlan(
      part,
      points.filter((_, k) => place[Math.floor(k / 3)] >= 0),
    );
    const select = this.select(kept, matrix.rows);
    const factor = this.symmetric(new CholeskyFactor(this.backend, plan, part), kept.length);
    return this.symmetric(this.product(select.transpose(), factor, select), matrix.rows);
  }

  compressed(kernel: RectangularKernel, tolerance: number): LinearMap {
    const matrix = new RectangularHierarchicalMatrix(this.backend, kernel, tolerance);
    const [rows, columns] = [kernel.rows.radii.length, kernel.columns.radii.length];
    const map: LinearMap = {
      rows,
      columns,
      apply: (x, y) => matrix.apply(x, y),
      transpose: () => ({
        rows: columns,
        columns: rows,
        apply: (x, y) => matrix.applyTransposed(x, y),
        transpose: () => map,
      }),
    };
    return map;
  }

  /** The last factor acts first. */
  product(...factors: LinearMap[]): LinearMap {
    const between = factors.slice(1).map(({ rows }) => this.backend.f64(rows));
    return {
      rows: factors[0].rows,
      columns: factors.at(-1)!.columns,
      apply(x, y) {
        for (let i = factors.length - 1; i >= 0; i--)
          factors[i].apply(between[i] ?? x, between[i - 1] ?? y);
      },
      transpose: () => this.product(...factors.map((factor) => factor.transpose()).reverse()),
    };
  }

  /** a·A + b·B. */
  sum(A: LinearMap, B: LinearMap, a = 1, b = 1): LinearMap {
    const vectors = new VectorSpace(this.backend, A.rows);
    const second = vectors.create();
    return {
      rows: A.rows,
      columns: A.columns,
      apply: (x, y) => {
        A.apply(x, y);
        B.apply(x, second);
        vectors.linear(y, a, y, b, second);
      },
      transpose: () => this.sum(A.transpose(), B.transpose(), a, b),
    };
  }

  minus(A: LinearMap, B: LinearMap): LinearMap {
    return this.sum(A, B, 1, -1);
  }

  identity(size: number): LinearMap {
    return this.symmetric({ apply: (x, y) => y.set(x) }, size);
  }

  rowSums(map: LinearMap): Float64Array {
    const sums = this.backend.f64(map.rows);
    map.apply(this.backend.f64(map.columns).fill(1), sums);
    return sums;
  }
}

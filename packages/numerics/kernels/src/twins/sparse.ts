// y = scale·A x + keep·y for compressed sparse rows; y is not read if keep = 0. An item is a row.

type SparseProduct = (
  begin: number,
  end: number,
  rowStart: Int32Array,
  column: Int32Array,
  values: Float64Array,
  x: Float64Array,
  y: Float64Array,
  scale: number,
  keep: number,
) => void;

/** The product for vectors with `width` values per node and matrix entries of block × block values. */
function sparseProduct(width: number, block: number): SparseProduct {
  return (begin, end, rowStart, column, values, x, y, scale, keep) => {
    for (let i = begin; i < end; i++) {
      for (let r = 0; r < width; r++) {
        let sum = 0;
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
          const j = width * column[k];
          if (block === 1) sum += values[k] * x[j + r];
          else for (let c = 0; c < 3; c++) sum += values[9 * k + 3 * r + c] * x[j + c];
        }
        y[width * i + r] = keep === 0 ? scale * sum : scale * sum + keep * y[width * i + r];
      }
    }
  };
}

/** A scalar matrix times a scalar field. */
export const csr: SparseProduct = sparseProduct(1, 1);
/** A scalar matrix times each component of interleaved 3-vectors. */
export const csr3: SparseProduct = sparseProduct(3, 1);
/** A matrix of row-major 3×3 blocks times interleaved 3-vectors. */
export const bsr3: SparseProduct = sparseProduct(3, 3);

/**
 * y = A x + keep·y for interleaved 3-vectors. Row i has the entries of stencil s = stencilOf[i], from start[s] up to
 * start[s + 1]. Each lies in column i + offset, and is a diagonal block of three values.
 */
export function stencil3(
  begin: number,
  end: number,
  stencilOf: Int32Array,
  start: Int32Array,
  offset: Int32Array,
  values: Float64Array,
  x: Float64Array,
  y: Float64Array,
  keep: number,
): void {
  for (let i = begin; i < end; i++) {
    for (let d = 0; d < 3; d++) {
      let sum = 0;
      for (let k = start[stencilOf[i]]; k < start[stencilOf[i] + 1]; k++)
        sum += values[3 * k + d] * x[3 * (i + offset[k]) + d];
      y[3 * i + d] = keep === 0 ? sum : sum + keep * y[3 * i + d];
    }
  }
}

import { SparseMatrix } from './sparse-matrix.js';

/** The pattern of a product, with its columns sorted. */
function productPattern(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const rowStart = new Int32Array(a.rows + 1);
  const lastRow = new Int32Array(b.columns).fill(-1);
  let column = new Int32Array(a.column.length + b.columns);
  let size = 0;
  for (let i = 0; i < a.rows; rowStart[++i] = size) {
    if (size + b.columns > column.length) {
      const filled = column;
      (column = new Int32Array(2 * filled.length)).set(filled);
    }
    for (let p = a.rowStart[i]; p < a.rowStart[i + 1]; p++) {
      for (let q = b.rowStart[a.column[p]]; q < b.rowStart[a.column[p] + 1]; q++) {
        if (lastRow[b.column[q]] !== i) column[size++] = b.column[q];
        lastRow[b.column[q]] = i;
      }
    }
    column.subarray(rowStart[i], size).sort();
  }
  return new SparseMatrix(b.columns, rowStart, column.slice(0, size), a.block);
}

/** The product of two matrices of one block size. Entries that cancel stay in its pattern. */
export function sparseProduct(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  if (a.columns !== b.rows || a.block !== b.block)
    throw new RangeError('A product needs two matrices whose sizes and blocks fit.');
  const product = productPattern(a, b);
  const { rowStart, column, values: out } = product;
  const [x, y] = [a.values, b.values];
  const place = new Int32Array(b.columns);
  for (let i = 0; i < a.rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) place[column[k]] = k;
    for (let p = a.rowStart[i]; p < a.rowStart[i + 1]; p++) {
      for (let q = b.rowStart[a.column[p]]; q < b.rowStart[a.column[p] + 1]; q++) {
        const k = place[b.column[q]];
        if (a.block === 1) out[k] += x[p] * y[q];
        for (let r = 0; a.block === 3 && r < 9; r += 3) {
          const u = x[9 * p + r],
            v = x[9 * p + r + 1],
            w = x[9 * p + r + 2];
          out[9 * k + r] += u * y[9 * q] + v * y[9 * q + 3] + w * y[9 * q + 6];
          out[9 * k + r + 1] += u * y[9 * q + 1] + v * y[9 * q + 4] + w * y[9 * q + 7];
          out[9 * k + r + 2] += u * y[9 * q + 2] + v * y[9 * q + 5] + w * y[9 * q + 8];
        }
      }
    }
  }
  return product;
}

/** Zᵀ A Z: the form A in the basis of Z's columns. */
export function galerkinProduct(a: SparseMatrix, z: SparseMatrix): SparseMatrix {
  return sparseProduct(z.transpose(), sparseProduct(a, z));
}

/**
 * The product of a symmetric matrix, stored as one half of its blocks, with x. An item is a group
 * of blocks, which writes its own vector of length n in `partial`.
 *
 * A block is six integers: first row, rows, first column, columns, rank, offset in `data`. With
 * rank < 0 it is dense, by columns; otherwise it is U Wᵀ, stored as U then W, by columns.
 * `work` has 2·maxRank entries per group.
 */
export function applyBlocks(
  begin: number,
  end: number,
  groupStart: Int32Array,
  blocks: Int32Array,
  data: Float32Array,
  n: number,
  x: Float64Array,
  partial: Float64Array,
  maxRank: number,
  work: Float64Array,
): void {
  for (let group = begin; group < end; group++) {
    const y = group * n;
    const c = 2 * group * maxRank;
    partial.fill(0, y, y + n);
    for (let b = 6 * groupStart[group]; b < 6 * groupStart[group + 1]; b += 6) {
      const row = blocks[b],
        rows = blocks[b + 1],
        column = blocks[b + 2],
        columns = blocks[b + 3];
      const rank = blocks[b + 4],
        u = blocks[b + 5];
      for (let j = 0; rank < 0 && j < columns; j++) {
        addColumn(data, u + j * rows, rows, x[column + j], partial, y + row);
        if (row !== column) partial[y + column + j] += dotColumn(data, u + j * rows, rows, x, row);
      }
      const w = u + rows * rank;
      for (let j = 0; j < rank; j++) {
        work[c + j] = dotColumn(data, u + j * rows, rows, x, row);
        work[c + rank + j] = dotColumn(data, w + j * columns, columns, x, column);
        addColumn(data, w + j * columns, columns, work[c + j], partial, y + column);
        addColumn(data, u + j * rows, rows, work[c + rank + j], partial, y + row);
      }
    }
  }
}

function dotColumn(
  data: Float32Array,
  from: number,
  n: number,
  x: Float64Array,
  at: number,
): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += data[from + i] * x[at + i];
  return sum;
}

function addColumn(
  data: Float32Array,
  from: number,
  n: number,
  scale: number,
  y: Float64Array,
  at: number,
): void {
  for (let i = 0; i < n; i++) y[at + i] += scale * data[from + i];
}

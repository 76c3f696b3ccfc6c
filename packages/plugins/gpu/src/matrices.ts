import type { RegionMatrices, SparseRows } from '@spinloom/kernels';
import type { Queue } from './queue.js';
import { baseFor, cut, type SlicedMatrix } from './slices.js';

/** Calls `entry` with the place in the matrix's values and the column of each number in row i. */
type RowVisitor = (i: number, entry: (place: number, column: number) => void) => void;

/** Scales each row to its largest entry, so that small elements are as accurate as large ones. */
function sliceRows(
  values: Float64Array,
  rows: number,
  terms: number,
  visit: RowVisitor,
): Pick<SlicedMatrix, 'terms' | 'units' | 'row'> & { pairs: Float32Array } {
  const square = baseFor(terms) ** 2;
  const pairs = new Float32Array(2 * values.length);
  const units = new Float64Array(rows).map((_, i) => {
    let most = 0;
    visit(i, (place) => (most = Math.max(most, Math.abs(values[place]))));
    if (most > 0) visit(i, (place) => cut((values[place] / most) * square, pairs, place));
    return most / square;
  });
  const row = (i: number, x: Float64Array): number => {
    let sum = 0;
    visit(i, (place, column) => (sum += values[place] * x[column]));
    return sum;
  };
  return { terms, units, row, pairs };
}

export function uploadSparse(
  queue: Queue,
  { rowStart, column, values }: SparseRows,
  block: 1 | 3,
  width: 1 | 3,
): SlicedMatrix {
  const rows = width * (rowStart.length - 1);
  const longest = rowStart.reduce((most, end, i) => Math.max(most, i && end - rowStart[i - 1]), 0);
  const { pairs, ...sliced } = sliceRows(values, rows, block * longest, (i, entry) => {
    const node = Math.floor(i / width),
      component = i % width;
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
      if (block === 1) entry(k, width * column[k] + component);
      else for (let c = 0; c < 3; c++) entry(9 * k + 3 * component + c, 3 * column[k] + c);
    }
  });
  const arrays = [
    queue.uploadIndices(rowStart),
    queue.uploadIndices(column),
    queue.upload(pairs),
  ] as const;
  return {
    ...sliced,
    arrays: [...arrays],
    launch: (x, base) =>
      block === 3
        ? queue.launch('bsr3', rows, x, base, ...arrays)
        : queue.launch('csr', rows, x, base, ...arrays, width),
  };
}

export function uploadRegions(
  queue: Queue,
  { rows, columns, region, matrices }: RegionMatrices,
): SlicedMatrix {
  const { pairs, ...sliced } = sliceRows(matrices, rows * region.length, columns, (i, entry) => {
    const site = Math.floor(i / rows);
    for (let c = 0; c < columns; c++)
      entry((region[site] * columns + c) * rows + (i % rows), site * columns + c);
  });
  const arrays = [queue.uploadIndices(region), queue.upload(pairs)] as const;
  return {
    ...sliced,
    arrays: [...arrays],
    launch: (x, base) =>
      queue.launch('regionProduct', rows * region.length, x, base, ...arrays, rows, columns),
  };
}

import type { ResidentProduct, SymmetricBlocks } from '@spinloom/kernels';
import type { DeviceArray } from './protocol.js';
import type { Queue } from './queue.js';
import { baseFor, largest, SlicedProduct, type SlicedMatrix } from './slices.js';

/** An offset in the data may exceed 2²⁴, so it is stored as a page and a place. */
const PAGE = 4096;

/** A dense part of a matrix, whose entry (i, j) is data[offset + i·rowStride + j·stride]. */
interface Part {
  row: number;
  rows: number;
  column: number;
  columns: number;
  offset: number;
  rowStride: number;
  stride: number;
}

/** The same numbers transposed, at another place. */
const transposed = (part: Part, row: number, column: number): Part => ({
  row,
  rows: part.columns,
  column,
  columns: part.rows,
  offset: part.offset,
  rowStride: part.stride,
  stride: part.rowStride,
});

/**
 * A sum of parts, cut into strips so that a thread can gather one row. A row is three numbers: its
 * first strip, their count, and its line in them. A strip is six: page, place, rowStride, stride,
 * column, columns.
 */
class Strips {
  readonly terms: number = 0;
  readonly rows: Int32Array;
  readonly strips: number[] = [];

  constructor(size: number, parts: Part[]) {
    const cuts = [
      ...new Set([0, size, ...parts.flatMap(({ row, rows }) => [row, row + rows])]),
    ].sort((a, b) => a - b);
    const bandAt = new Map(cuts.map((row, band) => [row, band]));
    const bands = cuts.slice(1).map((): Part[] => []);
    for (const part of parts) {
      for (let band = bandAt.get(part.row)!; cuts[band] < part.row + part.rows; band++)
        bands[band].push(part);
    }
    this.rows = new Int32Array(3 * size);
    for (const [band, members] of bands.entries()) {
      for (let i = cuts[band]; i < cuts[band + 1]; i++)
        this.rows.set([this.strips.length / 6, members.length, i - cuts[band]], 3 * i);
      for (const { row, column, columns, offset, rowStride, stride } of members) {
        const at = offset + (cuts[band] - row) * rowStride;
        this.strips.push(Math.floor(at / PAGE), at % PAGE, rowStride, stride, column, columns);
      }
      this.terms = Math.max(
        this.terms,
        members.reduce((sum, { columns }) => sum + columns, 0),
      );
    }
  }

  rowTimes(i: number, data: Float32Array, x: Float64Array): number {
    const [first, count, line] = this.rows.subarray(3 * i, 3 * i + 3);
    let sum = 0;
    for (let k = 6 * first; k < 6 * (first + count); k += 6) {
      const [page, place, rowStride, stride, column, columns] = this.strips.slice(k, k + 6);
      for (let c = 0; c < columns; c++)
        sum += data[PAGE * page + place + line * rowStride + c * stride] * x[column + c];
    }
    return sum;
  }
}

/** The first pass takes x to the coefficients Uᵀx and Wᵀx. The second takes x and those to y. */
function passes({ size, blocks }: SymmetricBlocks): [Strips, Strips] {
  const [first, second]: Part[][] = [[], []];
  let coefficients = 0;
  for (let b = 0; b < blocks.length; b += 6) {
    const [row, rows, column, columns, rank, offset] = blocks.subarray(b, b + 6);
    const block = { row, rows, column, columns, offset, rowStride: 1, stride: rows };
    if (rank < 0) {
      second.push(block);
      if (row !== column) second.push(transposed(block, column, row));
      continue;
    }
    const u = { ...block, column: size + coefficients, columns: rank };
    const w = {
      ...u,
      row: column,
      rows: columns,
      column: u.column + rank,
      offset: offset + rows * rank,
      stride: columns,
    };
    first.push(transposed(w, coefficients, column), transposed(u, coefficients + rank, row));
    second.push(u, w);
    coefficients += 2 * rank;
  }
  return [new Strips(coefficients, first), new Strips(size, second)];
}

/** The product of the kernel `applyBlocks`. */
export class BlocksProduct implements ResidentProduct {
  private resident?: {
    data: DeviceArray;
    first: SlicedProduct;
    second: SlicedProduct;
    both: Float64Array;
  };

  constructor(
    private readonly queue: Queue,
    private readonly matrix: SymmetricBlocks,
  ) {}

  apply(x: Float64Array, y: Float64Array, scale: number, keep: number): void {
    const { first, second, both } = (this.resident ??= this.upload());
    both.set(x);
    if (both.length > x.length) first.apply(x, both.subarray(x.length), 1, 0);
    second.apply(both, y, scale, keep);
  }

  release(): void {
    this.resident?.first.release();
    this.resident?.second.release();
    this.queue.free(this.resident?.data);
  }

  private upload(): NonNullable<BlocksProduct['resident']> {
    const { queue, matrix } = this;
    const strips = passes(matrix);
    const terms = Math.max(...strips.map((each) => each.terms));
    // A power of two, so that the single-precision data is scaled without rounding.
    const unit = 2 ** Math.ceil(Math.log2(largest(matrix.data) || 1)) / baseFor(terms) ** 2;
    const data = queue.upload(matrix.data.map((value) => value / unit));
    const [first, second] = strips.map(
      (pass) =>
        new SlicedProduct(queue, (): SlicedMatrix => {
          const rows = pass.rows.length / 3;
          const tables = [
            queue.uploadIndices(pass.rows),
            queue.uploadIndices(pass.strips),
          ] as const;
          return {
            terms,
            units: new Float64Array(rows).fill(unit),
            arrays: [...tables],
            launch: (x, base) => queue.launch('applyStrips', rows, x, base, ...tables, data),
            row: (i, x) => pass.rowTimes(i, matrix.data, x),
          };
        }),
    );
    return { data, first, second, both: new Float64Array(matrix.size + strips[0].rows.length / 3) };
  }
}

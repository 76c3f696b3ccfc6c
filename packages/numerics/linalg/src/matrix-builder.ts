import { SparseMatrix } from './sparse-matrix.js';

/** Collects entries in any order and sums those that repeat. */
export class MatrixBuilder {
  private count = 0;
  private indices = new Int32Array(2 * 64);
  private values: Float64Array;
  private readonly area: number;

  /** `rows` and `columns` count entries, which are numbers or, with `block` 3, row-major 3×3 blocks. */
  constructor(
    /** @internal */
    readonly rows: number,
    /** @internal */
    readonly columns: number,
    /** @internal */
    readonly block: 1 | 3 = 1,
  ) {
    this.area = block * block;
    this.values = new Float64Array(64 * this.area);
  }

  /** Adds a number; in a block matrix, that multiple of the identity. */
  add(i: number, j: number, value: number): void {
    const place = this.append(i, j);
    for (let d = 0; d < this.area; d += 4) this.values[place + d] = value;
  }

  /** Adds scale times the entry that starts at `offset` in `values`. */
  addBlock(i: number, j: number, values: ArrayLike<number>, scale = 1, offset = 0): void {
    const place = this.append(i, j);
    for (let d = 0; d < this.area; d++) this.values[place + d] = scale * values[offset + d];
  }

  /** Adds a matrix of the same block size with its rows and columns renumbered; −1 leaves one out. */
  addMatrix(matrix: SparseMatrix, row = (i: number): number => i, column = row, scale = 1): this {
    if (matrix.block !== this.block) throw new RangeError('The matrices differ in block size.');
    matrix.forEach((i, j, k) => {
      if (row(i) >= 0 && column(j) >= 0)
        this.addBlock(row(i), column(j), matrix.values, scale, k * this.area);
    });
    return this;
  }

  /** The sum of all that was added. */
  build(): SparseMatrix {
    const { indices, area } = this;
    const order = this.sortBy(0, this.rows, this.sortBy(1, this.columns));
    const rowStart = new Int32Array(this.rows + 1);
    const column = new Int32Array(this.count);
    const values = new Float64Array(this.count * area);
    let size = 0;
    for (let k = 0, lastRow = -1; k < this.count; k++) {
      const i = indices[2 * order[k]],
        j = indices[2 * order[k] + 1];
      if (i !== lastRow || j !== column[size - 1]) {
        column[size++] = j;
        rowStart[i + 1]++;
        lastRow = i;
      }
      for (let d = 0; d < area; d++)
        values[(size - 1) * area + d] += this.values[order[k] * area + d];
    }
    for (let i = 0; i < this.rows; i++) rowStart[i + 1] += rowStart[i];
    return new SparseMatrix(
      this.columns,
      rowStart,
      column.slice(0, size),
      this.block,
      values.slice(0, size * area),
    );
  }

  private append(i: number, j: number): number {
    if (!(i >= 0 && i < this.rows && j >= 0 && j < this.columns)) {
      throw new RangeError(
        `The entry (${i}, ${j}) lies outside a ${this.rows} × ${this.columns} matrix.`,
      );
    }
    if (2 * this.count === this.indices.length) {
      const { indices, values } = this;
      (this.indices = new Int32Array(2 * indices.length)).set(indices);
      (this.values = new Float64Array(2 * values.length)).set(values);
    }
    this.indices[2 * this.count] = i;
    this.indices[2 * this.count + 1] = j;
    return this.area * this.count++;
  }

  /** A stable counting sort of the entries by row (key 0) or column (key 1). */
  private sortBy(key: 0 | 1, range: number, order?: Int32Array): Int32Array {
    const next = new Int32Array(range + 1);
    for (let k = 0; k < this.count; k++) next[this.indices[2 * k + key] + 1]++;
    for (let i = 0; i < range; i++) next[i + 1] += next[i];
    const sorted = new Int32Array(this.count);
    for (let k = 0; k < this.count; k++) {
      const entry = order ? order[k] : k;
      sorted[next[this.indices[2 * entry + key]]++] = entry;
    }
    return sorted;
  }
}

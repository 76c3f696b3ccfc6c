/**
 * Compressed sparse rows with sorted columns. An entry is a number (block 1) or a row-major 3×3
 * block (block 3); `rows` and `columns` count entries.
 */
export class SparseMatrix {
  constructor(
    /** The number of columns. */
    readonly columns: number,
    /** The entries of row i have the places from rowStart[i] up to rowStart[i + 1]. */
    readonly rowStart: Int32Array,
    /** The column of the entry at each place. */
    readonly column: Int32Array,
    /** The side of an entry. */
    readonly block: 1 | 3 = 1,
    /** block² numbers for each place, in ordinary memory. */
    readonly values: Float64Array = new Float64Array(column.length * block * block),
  ) {}

  /** The number of rows. */
  get rows(): number {
    return this.rowStart.length - 1;
  }

  /** The place of entry (i, j), which must be in the pattern. */
  find(i: number, j: number): number {
    let low = this.rowStart[i];
    let high = this.rowStart[i + 1] - 1;
    while (low <= high) {
      const middle = (low + high) >> 1;
      if (this.column[middle] === j) return middle;
      if (this.column[middle] < j) low = middle + 1;
      else high = middle - 1;
    }
    throw new RangeError(`The entry (${i}, ${j}) is not in the pattern of the matrix.`);
  }

  /** Visits each entry with its place. */
  forEach(visit: (i: number, j: number, place: number) => void): void {
    for (let i = 0; i < this.rows; i++) {
      for (let k = this.rowStart[i]; k < this.rowStart[i + 1]; k++) visit(i, this.column[k], k);
    }
  }

  /** Visits each number of each entry, with the row and column that it has in the scalar matrix. */
  forEachScalar(visit: (i: number, j: number, place: number) => void): void {
    const b = this.block;
    this.forEach((i, j, k) => {
      for (let r = 0; r < b; r++) {
        for (let c = 0; c < b; c++) visit(b * i + r, b * j + c, b * (b * k + r) + c);
      }
    });
  }

  /** @internal */
  isZero(place: number): boolean {
    const area = this.block ** 2;
    for (let k = area * place; k < area * (place + 1); k++) if (this.values[k] !== 0) return false;
    return true;
  }

  /** @internal The same matrix without the entries that are zero. */
  pruned(): SparseMatrix {
    const area = this.block ** 2;
    const [rowStart, column, values] = [
      this.rowStart.slice(),
      this.column.slice(),
      this.values.slice(),
    ];
    let size = 0;
    for (let i = 0; i < this.rows; rowStart[++i] = size) {
      for (let k = this.rowStart[i]; k < this.rowStart[i + 1]; k++) {
        if (this.isZero(k)) continue;
        for (let d = 0; d < area; d++) values[area * size + d] = values[area * k + d];
        column[size++] = column[k];
      }
    }
    return new SparseMatrix(
      this.columns,
      rowStart,
      column.slice(0, size),
      this.block,
      values.slice(0, area * size),
    );
  }

  /** A zero matrix with this pattern. */
  zeroLike(block: 1 | 3 = this.block): SparseMatrix {
    return new SparseMatrix(this.columns, this.rowStart, this.column, block);
  }

  /** this += scale·other, for the same pattern. A scalar matrix counts as acting on each component. */
  add(other: SparseMatrix, scale = 1): this {
    if (other.column !== this.column || other.block > this.block) {
      throw new RangeError('Matrices can be added in place only if they share their pattern.');
    }
    const [to, from] = [this.values, other.values];
    if (other.block === this.block) for (let k = 0; k < from.length; k++) to[k] += scale * from[k];
    else
      for (let k = 0; k < from.length; k++)
        for (let d = 0; d < 9; d += 4) to[9 * k + d] += scale * from[k];
    return this;
  }

  /** A new matrix, with its blocks transposed too. */
  transpose(): SparseMatrix {
    const rowStart = new Int32Array(this.columns + 1);
    for (const j of this.column) rowStart[j + 1]++;
    for (let j = 0; j < this.columns; j++) rowStart[j + 1] += rowStart[j];
    const b = this.block;
    const result = new SparseMatrix(this.rows, rowStart, new Int32Array(this.column.length), b);
    const next = rowStart.slice();
    this.forEach((i, j, k) => {
      const place = next[j]++;
      result.column[place] = i;
      for (let r = 0; r < b; r++) {
        for (let c = 0; c < b; c++)
          result.values[b * (b * place + c) + r] = this.values[b * (b * k + r) + c];
      }
    });
    return result;
  }

  /** The diagonal of the scalar matrix. */
  diagonal(): Float64Array {
    const diagonal = new Float64Array(this.rows * this.block);
    const b = this.block;
    this.forEach((i, j, k) => {
      for (let d = 0; i === j && d < b; d++)
        diagonal[b * i + d] = this.values[b * b * k + (b + 1) * d];
    });
    return diagonal;
  }
}

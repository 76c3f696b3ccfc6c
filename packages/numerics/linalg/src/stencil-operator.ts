import type { Backend } from '@spinloom/kernels';

/** Gives each entry of a row as its column and the three numbers at `values[at…]` times `scale`. Repeats add up. */
export type RowWriter = (
  row: number,
  add: (column: number, values: ArrayLike<number>, at: number, scale: number) => void,
) => void;

/**
 * A square sparse matrix over 3-vectors whose entries are diagonal. Rows that are shifted copies of each other share
 * one stencil, so on a grid it takes one integer to a row and stays in the cache.
 */
export class StencilOperator {
  private readonly stencilOf: Int32Array;
  private readonly start: Int32Array;
  private readonly offset: Int32Array;
  private readonly values: Float64Array;

  constructor(
    private readonly backend: Backend,
    private readonly rows: number,
    write: RowWriter,
  ) {
    const [start, offset, values]: number[][] = [[0], [], []];
    const byHash = new Map<number, number>();
    const slotOf = new Int32Array(rows).fill(-1);
    const stencilOf = new Int32Array(rows);
    let [row, end] = [0, 0];
    const add: Parameters<RowWriter>[1] = (column, given, at, scale) => {
      if (slotOf[column] < 0) {
        offset[(slotOf[column] = end++)] = column - row;
        for (let k = 3 * end - 3; k < 3 * end; k++) values[k] = 0;
      }
      for (let d = 0; d < 3; d++) values[3 * slotOf[column] + d] += scale * given[at + d];
    };
    const repeats = (stencil: number, first: number): boolean => {
      const shift = first - start[stencil];
      let same = start[stencil + 1] + shift === end;
      for (let k = first; same && k < end; k++) same = offset[k] === offset[k - shift];
      for (let k = 3 * first; same && k < 3 * end; k++) same = values[k] === values[k - 3 * shift];
      return same;
    };
    for (; row < rows; row++) {
      const first = end;
      write(row, add);
      let hash = 0;
      for (let k = first; k < end; k++) {
        slotOf[row + offset[k]] = -1;
        const sum = values[3 * k] + 2 * values[3 * k + 1] + 3 * values[3 * k + 2];
        hash += sum * (k - first + Math.PI * offset[k] + Math.E);
      }
      const known = byHash.get(hash);
      if (known !== undefined && repeats(known, first)) [stencilOf[row], end] = [known, first];
      else byHash.set(hash, (stencilOf[row] = start.push(end) - 2));
    }
    this.stencilOf = backend.i32(stencilOf);
    this.start = backend.i32(start);
    this.offset = backend.i32(offset);
    this.values = backend.f64(values);
  }

  /** y = A x + keep·y. */
  apply(x: Float64Array, y: Float64Array, keep: number): void {
    const { rows, stencilOf, start, offset, values } = this;
    this.backend.kernels.stencil3(rows, stencilOf, start, offset, values, x, y, keep);
  }
}

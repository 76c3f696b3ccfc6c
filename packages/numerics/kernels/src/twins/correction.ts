// Arnoldi's process in single precision. `basis` holds consecutive vectors of n nodes, with four
// numbers a node, the last being 0. A 3×3 block is three such columns.

/** The first vector of the basis = scale·x. An item is a node. */
export function narrow(
  begin: number,
  end: number,
  x: Float64Array,
  scale: number,
  basis: Float32Array,
): void {
  for (let i = begin; i < end; i++) {
    for (let d = 0; d < 4; d++) basis[4 * i + d] = d < 3 ? scale * x[3 * i + d] : 0;
  }
}

function dotRun(basis: Float32Array, x: number, y: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += basis[x + i] * basis[y + i];
  return sum;
}

const row = new Float64Array(3);

/**
 * Vector `count` = scale · inverse (A + B) times the vector before it, for a scalar matrix A and a
 * matrix B of blocks, and its partial products with the earlier vectors. An item is `span` nodes.
 */
export function arnoldiProduct(
  begin: number,
  end: number,
  span: number,
  n: number,
  rowStart: Int32Array,
  column: Int32Array,
  values: Float32Array,
  blockRowStart: Int32Array,
  blockColumn: Int32Array,
  blockValues: Float32Array,
  inverse: Float32Array,
  basis: Float32Array,
  count: number,
  scale: number,
  partial: Float64Array,
): void {
  const x = 4 * n * (count - 1),
    y = x + 4 * n;
  for (let part = begin; part < end; part++) {
    const first = part * span,
      stop = Math.min(n, first + span);
    for (let i = first; i < stop; i++) {
      for (let d = 0; d < 3; d++) {
        row[d] = 0;
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
          row[d] += values[k] * basis[x + 4 * column[k] + d];
        for (let k = blockRowStart[i]; k < blockRowStart[i + 1]; k++) {
          for (let c = 0; c < 3; c++)
            row[d] += blockValues[12 * k + 4 * c + d] * basis[x + 4 * blockColumn[k] + c];
        }
      }
      for (let d = 0, w = 12 * i; d < 4; d++, w++)
        basis[y + 4 * i + d] =
          scale * (inverse[w] * row[0] + inverse[w + 4] * row[1] + inverse[w + 8] * row[2]);
    }
    for (let j = 0; j < count; j++)
      partial[part * count + j] = dotRun(
        basis,
        4 * (j * n + first),
        y + 4 * first,
        4 * (stop - first),
      );
  }
}

/** Vector `count` += Σ weights_j times the earlier vectors, and its partial squares. An item is `span` nodes. */
export function orthogonalise(
  begin: number,
  end: number,
  span: number,
  n: number,
  basis: Float32Array,
  count: number,
  weights: Float32Array,
  partial: Float64Array,
): void {
  for (let part = begin; part < end; part++) {
    const length = 4 * Math.min(span, n - part * span),
      y = 4 * (count * n + part * span);
    for (let j = 0; j < count; j++) {
      for (let i = y; i < y + length; i++) basis[i] += weights[j] * basis[i - 4 * n * (count - j)];
    }
    partial[part] = dotRun(basis, y, y, length);
  }
}

/** y += scale · Σ weights_j times the first `count` vectors. An item is a node. */
export function widen(
  begin: number,
  end: number,
  n: number,
  basis: Float32Array,
  count: number,
  weights: Float32Array,
  scale: number,
  y: Float64Array,
): void {
  for (let j = 0; j < count; j++) {
    for (let i = begin; i < end; i++) {
      for (let d = 0; d < 3; d++) y[3 * i + d] += scale * weights[j] * basis[4 * (j * n + i) + d];
    }
  }
}

/** S a = −value·b and S b = value·a, for orthonormal a and b. */
export interface SkewPair {
  value: number;
  a: Float64Array;
  b: Float64Array;
}

const dot = (x: Float64Array, y: Float64Array): number => {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
};

function reflect(x: Float64Array, v: Float64Array): void {
  const share = 2 * dot(x, v);
  for (let i = 0; i < x.length; i++) x[i] -= share * v[i];
}

/** Householder's reduction, in place. Returns the entries below the diagonal, and the reflections. */
function tridiagonalise(rows: Float64Array[]): { below: Float64Array; mirrors: Float64Array[] } {
  const n = rows.length;
  const below = new Float64Array(n);
  const mirrors: Float64Array[] = [];
  for (let k = 0; k < n - 1; k++) {
    const v = below.map((_, i) => (i > k ? rows[i][k] : 0));
    below[k] = (v[k + 1] > 0 ? -1 : 1) * Math.sqrt(dot(v, v));
    if (below[k] === 0) continue;
    v[k + 1] -= below[k];
    const length = Math.sqrt(dot(v, v));
    v.forEach((x, i) => (v[i] = x / length));
    const p = v.map((_, i) => (i > k ? 2 * dot(rows[i], v) : 0));
    for (let i = k + 1; i < n; i++)
      for (let j = k + 1, row = rows[i]; j < n; j++) row[j] += v[i] * p[j] - p[i] * v[j];
    mirrors.push(v);
  }
  return { below, mirrors };
}

/** The QL iteration with implicit shifts, for the symmetric matrix with a zero diagonal and `e` beside it. */
function diagonalise(e: Float64Array): { values: Float64Array; vectors: Float64Array[] } {
  const n = e.length;
  const d = new Float64Array(n);
  const vectors = Array.from(d, (_, i) => d.map((_, j) => Number(i === j)));
  const negligible = Number.EPSILON * e.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  for (let low = 0; low < n;) {
    let high = low;
    while (high < n - 1 && Math.abs(e[high]) > negligible) high++;
    if (high === low) {
      low++;
      continue;
    }
    const slope = (d[low + 1] - d[low]) / (2 * e[low]);
    let g = d[high] - d[low] + e[low] / (slope + (slope < 0 ? -1 : 1) * Math.hypot(slope, 1));
    let [s, c, p] = [1, 1, 0];
    for (let i = high - 1; i >= low; i--) {
      const [f, b] = [s * e[i], c * e[i]];
      e[i + 1] = Math.hypot(f, g);
      [s, c] = e[i + 1] === 0 ? [0, 1] : [f / e[i + 1], g / e[i + 1]];
      g = d[i + 1] - p;
      const r = (d[i] - g) * s + 2 * c * b;
      p = s * r;
      d[i + 1] = g + p;
      g = c * r - b;
      for (let k = 0, x = vectors[i], y = vectors[i + 1]; k < n; k++) {
        const upper = y[k];
        y[k] = s * x[k] + c * upper;
        x[k] = c * x[k] - s * upper;
      }
    }
    d[low] -= p;
    e[low] = g;
    e[high] = 0;
  }
  return { values: d, vectors };
}

/**
 * The `count` pairs with the largest positive values of a dense skew-symmetric matrix. Unlike the
 * eigenvalues of its square, the small ones keep their digits.
 */
export function skewEigen(matrix: readonly Float64Array[], count: number): SkewPair[] {
  const { below, mirrors } = tridiagonalise(matrix.map((row) => row.slice()));
  const { values, vectors } = diagonalise(below);
  return Array.from(values.keys())
    .sort((i, j) => values[j] - values[i])
    .filter((i, rank, [first]) => rank < count && values[i] > 1e-12 * values[first])
    .map((i) => {
      // The eigenvector a + ib of the skew matrix has the entries √2 (−i)ᵏ yₖ.
      const [a, b] = [
        [1, 0, -1, 0],
        [0, -1, 0, 1],
      ].map((signs) => vectors[i].map((y, k) => Math.SQRT2 * signs[k % 4] * y));
      for (const mirror of mirrors.toReversed()) for (const x of [a, b]) reflect(x, mirror);
      return { value: values[i], a, b };
    });
}

/** Appends to orthonormal vectors the unit vector along what is new in x, if anything is. */
export function extendOrthonormal(vectors: Float64Array[], x: Float64Array): void {
  for (const vector of [...vectors, ...vectors]) {
    const share = dot(vector, x);
    for (let i = 0; i < x.length; i++) x[i] -= share * vector[i];
  }
  const length = Math.sqrt(dot(x, x));
  if (length > 1e-10) vectors.push(x.map((value) => value / length));
}

/** Cᵀ S C for the columns C. */
export function transformed(
  matrix: readonly Float64Array[],
  columns: readonly Float64Array[],
): Float64Array[] {
  const products = columns.map((column) => Float64Array.from(matrix, (row) => dot(row, column)));
  return columns.map((column) => Float64Array.from(products, (product) => dot(column, product)));
}

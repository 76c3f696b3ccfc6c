import { symmetricEigen } from './symmetric-eigen.js';

/** The matrix Σ u_k w_kᵀ. */
export interface LowRank {
  u: Float64Array[];
  w: Float64Array[];
}

function dot(x: Float64Array, y: Float64Array): number {
  let even = 0,
    odd = 0,
    i = 1;
  for (; i < x.length; i += 2) {
    even += x[i - 1] * y[i - 1];
    odd += x[i] * y[i];
  }
  return even + odd + (i === x.length ? x[i - 1] * y[i - 1] : 0);
}

function addScaled(y: Float64Array, a: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += a * x[i];
}

/** y += Σ weight(k)·x_k for k < count, four at a time. */
function addEach(
  y: Float64Array,
  x: Float64Array[],
  count: number,
  weight: (k: number) => number,
): void {
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const a = weight(k),
      b = weight(k + 1),
      c = weight(k + 2),
      d = weight(k + 3);
    const p = x[k],
      q = x[k + 1],
      r = x[k + 2],
      s = x[k + 3];
    for (let i = 0; i < y.length; i++) y[i] += a * p[i] + b * q[i] + (c * r[i] + d * s[i]);
  }
  for (; k < count; k++) addScaled(y, weight(k), x[k]);
}

let pool = new Float64Array(0);
let taken = 0;

/** A vector cut from a larger array, because allocating each on its own took longer than filling it. */
function take(length: number, values?: Float64Array): Float64Array {
  if (taken + length > pool.length)
    [pool, taken] = [new Float64Array(Math.max(length, 1 << 14)), 0];
  const vector = pool.subarray(taken, (taken += length));
  if (values) for (let i = 0; i < length; i++) vector[i] = values[i];
  return vector;
}

/**
 * Adaptive cross approximation with partial pivoting, to a relative error in the Frobenius norm.
 * Returns nothing if the factors would be larger than the block. `witnesses` picks further rows,
 * from those not yet used, that must confirm the end.
 */
export function crossApproximation(
  rows: number,
  columns: number,
  readRow: (i: number) => Float64Array,
  readColumn: (j: number) => Float64Array,
  tolerance: number,
  witnesses?: (used: Uint8Array) => number[],
): LowRank | undefined {
  const u: Float64Array[] = [];
  const w: Float64Array[] = [];
  const used = new Uint8Array(rows);
  /** How well the crosses so far have looked at each row. */
  const seen = new Float64Array(rows);
  let normSquared = 0;
  let pending: number[] = [];
  // A small cross can be chance, so the rows least like the earlier pivots must confirm it.
  for (let i = 0, small = 0; (small < 3 || pending.includes(i)) && i >= 0;) {
    if (u.length * (rows + columns) > 1.5 * rows * columns) return undefined;
    used[i] = 1;
    const row = take(columns, readRow(i));
    addEach(row, w, u.length, (k) => -u[k][i]);
    if (rows * dot(row, row) <= tolerance ** 2 * normSquared) {
      if (++small === 3) pending = witnesses?.(used) ?? [];
      i = pending.find((r) => !used[r]) ?? bestRow(used, (r) => -seen[r]);
      continue;
    }
    small = 0;
    let pivot = 0;
    for (let j = 1; j < columns; j++) if (Math.abs(row[j]) > Math.abs(row[pivot])) pivot = j;
    const column = take(rows, readColumn(pivot));
    addEach(column, u, u.length, (k) => -w[k][pivot]);
    const inverse = 1 / row[pivot];
    for (let r = 0; r < rows; r++) {
      column[r] *= inverse;
      seen[r] = Math.max(seen[r], 1 - Math.abs(1 - column[r]));
    }
    // The first cross dominates the norm of a smooth block.
    normSquared = Math.max(normSquared, dot(column, column) * dot(row, row));
    u.push(column);
    w.push(row);
    i = bestRow(used, (r) => Math.abs(column[r]));
  }
  return { u, w };
}

function bestRow(used: Uint8Array, merit: (row: number) => number): number {
  let best = -1;
  for (let r = 0; r < used.length; r++)
    if (!used[r] && (best < 0 || merit(r) > merit(best))) best = r;
  return best;
}

/** The products of each two vectors, row by row. */
function gram(x: Float64Array[]): Float64Array {
  const n = x.length;
  const products = take(n * n);
  for (let k = 0; k < n; k++) {
    for (let l = 0; l <= k; l++) products[k * n + l] = products[l * n + k] = dot(x[k], x[l]);
  }
  return products;
}

/** Drops the singular values that matter less than `tolerance`. */
export function truncate({ u, w }: LowRank, tolerance: number): LowRank {
  const n = u.length;
  if (n === 0) return { u, w };
  // With UᵀU = L Lᵀ, the singular values are those of W L. Pivoting has kept U well conditioned.
  const L = gram(u);
  for (let k = 0; k < n; k++) {
    for (let l = 0; l <= k; l++) {
      let value = L[k * n + l];
      for (let j = 0; j < l; j++) value -= L[k * n + j] * L[l * n + j];
      L[k * n + l] = l < k ? value / L[l * n + l] : Math.sqrt(value);
    }
    if (!(L[k * n + k] > 1e-6)) return { u, w };
  }
  /** (A L)ᵀ. */
  const timesL = (A: Float64Array): Float64Array => {
    const out = take(n * n);
    for (let k = 0; k < n; k++) {
      for (let l = 0; l < n; l++)
        for (let j = l; j < n; j++) out[l * n + k] += A[k * n + j] * L[j * n + l];
    }
    return out;
  };
  // What is dropped is known exactly even if the matrix is only roughly diagonal.
  const { values, vectors } = symmetricEigen(timesL(timesL(gram(w))), n, 0.05);
  let kept = n;
  for (let dropped = values[kept - 1]; kept > 1 && dropped <= tolerance ** 2 * values[0];)
    dropped += values[--kept - 1];
  const mix = (factors: Float64Array[], weights: Float64Array): Float64Array => {
    const mixed = take(factors[0].length);
    addEach(mixed, factors, n, (k) => weights[k]);
    return mixed;
  };
  const result: LowRank = { u: [], w: [] };
  const weights = take(n);
  for (const v of vectors.slice(0, kept)) {
    for (let k = n - 1; k >= 0; k--) {
      weights[k] = v[k];
      for (let j = k + 1; j < n; j++) weights[k] -= L[j * n + k] * weights[j];
      weights[k] /= L[k * n + k];
    }
    result.u.push(mix(u, weights));
    for (let k = 0; k < n; k++) {
      weights[k] = 0;
      for (let j = 0; j <= k; j++) weights[k] += L[k * n + j] * v[j];
    }
    result.w.push(mix(w, weights));
  }
  return result;
}

/** z = a·x + b·y. An item is an entry. */
export function linear(
  begin: number,
  end: number,
  z: Float64Array,
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
): void {
  for (let i = begin; i < end; i++) z[i] = a * x[i] + b * y[i];
}

/** z_i = x_i y_i. An item is an entry. */
export function product(
  begin: number,
  end: number,
  z: Float64Array,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let i = begin; i < end; i++) z[i] = x[i] * y[i];
}

/**
 * Partial products of x with `count` consecutive vectors of length n. An item is a run of `span`
 * entries, so the order of the sums does not depend on the threads.
 */
export function dots(
  begin: number,
  end: number,
  partial: Float64Array,
  span: number,
  n: number,
  basis: Float64Array,
  count: number,
  x: Float64Array,
): void {
  for (let part = begin; part < end; part++) {
    const stop = Math.min(n, (part + 1) * span);
    for (let j = 0; j < count; j++) {
      let sum = 0;
      for (let i = part * span; i < stop; i++) sum += basis[j * n + i] * x[i];
      partial[part * count + j] = sum;
    }
  }
}

/** y += Σ weights_j basis_j, for `count` consecutive vectors of length n. An item is an entry. */
export function combine(
  begin: number,
  end: number,
  y: Float64Array,
  n: number,
  basis: Float64Array,
  count: number,
  weights: Float64Array,
): void {
  for (let j = 0; j < count; j++) {
    for (let i = begin; i < end; i++) y[i] += weights[j] * basis[j * n + i];
  }
}

/** out = a·x + b·y + c·z. An item is an entry. */
export function blend(
  begin: number,
  end: number,
  out: Float64Array,
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
  c: number,
  z: Float64Array,
): void {
  for (let i = begin; i < end; i++) out[i] = a * x[i] + b * y[i] + c * z[i];
}

/** y = x. An item is an entry. As a kernel it leaves each part in the cache of the thread that works on it. */
export function copy(begin: number, end: number, y: Float64Array, x: Float64Array): void {
  y.set(x.subarray(begin, end), begin);
}

/** y = 0. An item is an entry. */
export function zero(begin: number, end: number, y: Float64Array): void {
  y.fill(0, begin, end);
}

/** Partial sums of weights_i (x_i + b·y_i)² over n entries. An item is a run of `span` entries. */
export function distances(
  begin: number,
  end: number,
  partial: Float64Array,
  span: number,
  n: number,
  weights: Float64Array,
  x: Float64Array,
  b: number,
  y: Float64Array,
): void {
  partial.fill(0, begin, end);
  for (let i = begin * span; i < Math.min(n, end * span); i++)
    partial[Math.floor(i / span)] += weights[i] * (x[i] + b * y[i]) ** 2;
}

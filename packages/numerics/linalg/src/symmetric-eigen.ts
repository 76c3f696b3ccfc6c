/**
 * Eigenvalues, falling, and orthonormal eigenvectors of a small row-major symmetric matrix (Jacobi).
 * It leaves an entry off the diagonal that is under `slack` times the geometric mean of its two on it.
 */
export function symmetricEigen(
  matrix: ArrayLike<number>,
  n: number,
  slack = 0,
): { values: number[]; vectors: Float64Array[] } {
  const a = Float64Array.from(matrix);
  const v = new Float64Array(n * n);
  for (let i = 0; i < n; i++) v[i * n + i] = 1;
  const rotate = (
    m: Float64Array,
    p: number,
    q: number,
    stride: number,
    c: number,
    s: number,
  ): void => {
    for (let k = 0; k < n * stride; k += stride) {
      const x = m[p + k],
        y = m[q + k];
      m[p + k] = c * x - s * y;
      m[q + k] = s * x + c * y;
    }
  };
  const floor = 1e-17 * a.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  for (let sweep = 0, active = true; active && sweep < 60; sweep++) {
    active = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (!(Math.abs(a[p * n + q]) > floor)) continue;
        if (a[p * n + q] ** 2 < slack ** 2 * a[p * n + p] * a[q * n + q]) continue;
        active = true;
        const theta = (a[q * n + q] - a[p * n + p]) / (2 * a[p * n + q]);
        const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const c = 1 / Math.sqrt(t * t + 1);
        rotate(a, p * n, q * n, 1, c, t * c);
        rotate(a, p, q, n, c, t * c);
        rotate(v, p * n, q * n, 1, c, t * c);
        a[p * n + q] = a[q * n + p] = 0;
      }
    }
  }
  const order = Array.from({ length: n }, (_, i) => i).sort((i, j) => a[j * n + j] - a[i * n + i]);
  return {
    values: order.map((i) => a[i * n + i]),
    vectors: order.map((i) => v.subarray(i * n, (i + 1) * n)),
  };
}

export type Complex = readonly [re: number, im: number];

const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const scaled = (a: Complex, factor: number): Complex => [factor * a[0], factor * a[1]];
const conjugate = (a: Complex): Complex => [a[0], -a[1]];
export const modulus = (a: Complex): number => Math.hypot(a[0], a[1]);

export function times(a: Complex, b: Complex): Complex {
  return [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
}

export function over(a: Complex, b: Complex): Complex {
  return scaled(times(a, conjugate(b)), 1 / (b[0] * b[0] + b[1] * b[1]));
}

/** eᵃ − 1, without cancellation near 0. */
export function expm1([x, y]: Complex): Complex {
  return [Math.expm1(x) * Math.cos(y) - 2 * Math.sin(y / 2) ** 2, Math.exp(x) * Math.sin(y)];
}

/** ln(1 + a), likewise. */
export function log1p([x, y]: Complex): Complex {
  return [Math.log1p(2 * x + x * x + y * y) / 2, Math.atan2(y, 1 + x)];
}

function inner(a: readonly Complex[], b: readonly Complex[]): Complex {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    re += a[i][0] * b[i][0] + a[i][1] * b[i][1];
    im += a[i][0] * b[i][1] - a[i][1] * b[i][0];
  }
  return [re, im];
}

/** The weights of the columns that come nearest to `target`, by modified Gram-Schmidt, and the distance left. */
export function leastSquares(
  columns: readonly Complex[][],
  target: Complex[],
): { weights: Complex[]; distance: number } {
  const q = [...columns, target];
  const n = columns.length;
  const r = columns.map((_, i) => {
    const square = inner(q[i], q[i]);
    return q.map((column, j): Complex => {
      if (j <= i) return [0, 0];
      const share = over(inner(q[i], column), square);
      q[j] = column.map((x, k) => minus(x, times(share, q[i][k])));
      return share;
    });
  });
  const weights: Complex[] = [];
  for (let i = n - 1; i >= 0; i--)
    weights[i] = weights.reduce((sum, weight, j) => minus(sum, times(r[i][j], weight)), r[i][n]);
  return { weights, distance: Math.sqrt(inner(q[n], q[n])[0]) };
}

/** The roots of sⁿ + Σ coefficients[k] sᵏ, by the iteration of Durand and Kerner. */
export function monicRoots(coefficients: readonly Complex[]): Complex[] {
  const roots = coefficients.map((_, k): Complex => [Math.cos(1 + 2 * k), Math.sin(1 + 2 * k)]);
  for (let sweep = 0, settled = false; sweep < 100 && !settled; sweep++) {
    settled = true;
    roots.forEach((root, k) => {
      const value = coefficients.reduceRight((sum, c) => plus(times(sum, root), c), [1, 0]);
      const slope = roots.reduce(
        (product, other, j) => (j === k ? product : times(product, minus(root, other))),
        [1, 0],
      );
      roots[k] = minus(root, over(value, slope));
      settled &&= modulus(minus(roots[k], root)) < 1e-12;
    });
  }
  return roots;
}

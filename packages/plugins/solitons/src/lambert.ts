export type Complex = [re: number, im: number];

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const over = (z: Complex, [c, d]: Complex): Complex =>
  times(z, [c / (c * c + d * d), -d / (c * c + d * d)]);
/** The principal logarithm. */
export const log = ([x, y]: Complex): Complex => [Math.log(Math.hypot(x, y)), Math.atan2(y, x)];

/** Newton's method on z + Log z = L. */
function solve(L: Complex, z: Complex): Complex {
  for (let iteration = 0; iteration < 50; iteration++) {
    const [re, im] = log(z);
    const step = times([z[0] + re - L[0], z[1] + im - L[1]], over(z, [1 + z[0], z[1]]));
    z = [z[0] - step[0], z[1] - step[1]];
    // The error that is left is the square of this.
    if (Math.hypot(...step) <= 1e-10 * Math.hypot(...z)) return z;
  }
  throw new RangeError(`Lambert's function did not converge for the logarithm ${L.join(', ')}.`);
}

/** The x with x eˣ = a, for a > 0. */
export function lambertW(a: number): number {
  return solve([Math.log(a), 0], [Math.log1p(a), 0])[0];
}

/** Root p = 0, 1, 2, … of z e^z = ia: the branches 0, −1, 1, −2, … of Lambert's function. */
export function pole(a: number, p: number): Complex {
  const branch = p % 2 === 0 ? p / 2 : -(p + 1) / 2;
  const L: Complex = [Math.log(a), Math.PI / 2 + 2 * Math.PI * branch];
  const [re, im] = log(L);
  return solve(L, p === 0 ? log([1, a]) : [L[0] - re, L[1] - im]);
}

import { RunError } from '@spinloom/core';
import { lambertW } from './lambert.js';

const POINTS = 24;
const TOLERANCE = 1e-14;
const DEEPEST = 200;

/** Gauss-Legendre on (−1, 1), by Newton's method on the Legendre polynomial. */
const RULE = Array.from({ length: POINTS }, (_, i) => {
  let point = Math.cos((Math.PI * (i + 0.75)) / (POINTS + 0.5));
  let slope = 0;
  for (let iteration = 0; iteration < 8; iteration++) {
    let [value, before] = [1, 0];
    for (let n = 1; n <= POINTS; n++)
      [value, before] = [((2 * n - 1) * point * value - (n - 1) * before) / n, value];
    slope = (POINTS * (point * value - before)) / (point * point - 1);
    point -= value / slope;
  }
  return { point, weight: 2 / ((1 - point * point) * slope * slope) };
});

/** ∫ f over (0, 1) for f ≥ 0. An interval is halved until that changes nothing against the sum so far. */
function adaptiveGauss(f: (t: number) => number): number {
  const gauss = (from: number, to: number): number =>
    RULE.reduce(
      (sum, { point, weight }) => sum + weight * f(from + ((to - from) * (1 + point)) / 2),
      0,
    ) *
    ((to - from) / 2);
  let total = gauss(0, 1);
  const refine = (from: number, to: number, whole: number, depth: number): number => {
    const middle = (from + to) / 2;
    const [left, right] = [gauss(from, middle), gauss(middle, to)];
    total += left + right - whole;
    if (Math.abs(left + right - whole) <= TOLERANCE * total) return left + right;
    if (depth === DEEPEST || !Number.isFinite(total))
      throw new RunError(
        'The radial integral did not converge.',
        'Use smaller powers, or an a nearer to 1.',
      );
    return refine(from, middle, left, depth + 1) + refine(middle, to, right, depth + 1);
  };
  return refine(0, 1, total, 0);
}

/**
 * a^(2n − m) S(k, m, n; a) = ∫ x^(k − m) u^m/(1 + u²)^n dx with u = x eˣ/a, which stays in the range
 * of doubles. The axis is folded at the peak, where u = 1, so that no scale of a can hide it.
 */
export function scaledIntegral(k: number, m: number, n: number, a: number): number {
  const peak = lambertW(a);
  const integrand = (x: number): number => {
    const logU = Math.log(x / peak) + (x - peak);
    const logDenominator = Math.max(0, 2 * logU) + Math.log1p(Math.exp(-2 * Math.abs(logU)));
    return Math.exp((k - m) * Math.log(x) + m * logU - n * logDenominator);
  };
  return peak * adaptiveGauss((t) => integrand(peak * t) + integrand(peak / t) / (t * t));
}

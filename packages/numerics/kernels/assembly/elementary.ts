// Elementary functions on both lanes, to about 1e-12.
import { madd } from './memory';

function splat(x: f64): v128 {
  return f64x2.splat(x);
}

/** c + s·rest, a step of Horner's rule. */
function step(c: f64, s: v128, rest: v128): v128 {
  return madd(splat(c), s, rest);
}

/** t + s t/3 + s² t/5 + …: artanh t for s = t², and arctan t for s = −t². For |t| ≤ 0.21. */
function oddSeries(t: v128, s: v128): v128 {
  const square = f64x2.mul(s, s);
  const even = step(1, square, step(1.0 / 5, square, step(1.0 / 9, square, splat(1.0 / 13))));
  const odd = step(1.0 / 3, square, step(1.0 / 7, square, step(1.0 / 11, square, splat(1.0 / 15))));
  return f64x2.mul(t, madd(even, s, odd));
}

/** ln(a/b) for a ≥ b > 0. The bits of the two give the nearest power of 2 of their ratio. */
export function logRatio(a: v128, b: v128): v128 {
  const power = i64x2.shr_u(i64x2.add(i64x2.sub(a, b), i64x2.splat((<i64>1) << 51)), 52);
  const scaled = i64x2.add(b, i64x2.shl(power, 52));
  const t = f64x2.div(f64x2.sub(a, scaled), f64x2.add(a, scaled));
  const magic = splat(4503599627370496.0);
  const half = inline.always(oddSeries(t, f64x2.mul(t, t)));
  return madd(f64x2.add(half, half), f64x2.sub(v128.or(power, magic), magic), splat(Math.LN2));
}

/** atan2(y, x) for y ≥ 0. */
export function angle(y: v128, x: v128): v128 {
  const ax = f64x2.abs(x);
  const low = f64x2.pmin(y, ax),
    high = f64x2.pmax(f64x2.pmax(y, ax), splat(1e-300));
  // Turn back by the nearest multiple of π/8.
  const one = f64x2.gt(low, f64x2.mul(high, splat(0.198912367379658)));
  const two = f64x2.gt(low, f64x2.mul(high, splat(0.6681786379192989)));
  const tangent = v128.bitselect(splat(1), v128.and(one, splat(Math.SQRT2 - 1)), two);
  const turn = f64x2.add(v128.and(one, splat(Math.PI / 8)), v128.and(two, splat(Math.PI / 8)));
  const t = f64x2.div(f64x2.sub(low, f64x2.mul(tangent, high)), madd(high, tangent, low));
  const octant = f64x2.add(turn, inline.always(oddSeries(t, f64x2.neg(f64x2.mul(t, t)))));
  const quadrant = v128.bitselect(f64x2.sub(splat(Math.PI / 2), octant), octant, f64x2.gt(y, ax));
  return v128.bitselect(f64x2.sub(splat(Math.PI), quadrant), quadrant, f64x2.lt(x, splat(0)));
}

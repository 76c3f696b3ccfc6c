// Arithmetic on strips: four rows of a panel that lie `plane` bytes apart. Lengths are even.
// src/twins/cholesky.ts describes the layout.
import { at, get, madd } from './memory';
import { scratch } from './scratch';

/** The sums of the lanes of a and of b. */
function totals(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
}

/** out_r −= row_r·y */
export function subtractDots(a: usize, plane: usize, length: i32, y: usize, out: usize): void {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (const stop = at(y, length); y < stop; y += 16, a += 16) {
    const v = v128.load(y);
    s0 = madd(s0, v128.load(a), v);
    s1 = madd(s1, v128.load(a + plane), v);
    s2 = madd(s2, v128.load(a + 2 * plane), v);
    s3 = madd(s3, v128.load(a + 3 * plane), v);
  }
  v128.store(out, f64x2.sub(v128.load(out), totals(s0, s1)));
  v128.store(out, f64x2.sub(v128.load(out, 16), totals(s2, s3)), 16);
}

/** y −= Σ c_r row_r, from the last entry down, as the backward solve goes through memory. */
export function subtractRows(a: usize, plane: usize, length: i32, c: usize, y: usize): void {
  const c0 = f64x2.splat(get(c, 0)),
    c1 = f64x2.splat(get(c, 1)),
    c2 = f64x2.splat(get(c, 2)),
    c3 = f64x2.splat(get(c, 3));
  a = at(a, length);
  for (let p = at(y, length); p > y;) {
    a -= 16;
    p -= 16;
    const first = madd(f64x2.mul(v128.load(a), c0), v128.load(a + plane), c1);
    const second = madd(f64x2.mul(v128.load(a + 2 * plane), c2), v128.load(a + 3 * plane), c3);
    v128.store(p, f64x2.sub(v128.load(p), f64x2.add(first, second)));
  }
}

/** scratch[2r + c] = row r of the strip a, times row c of the two rows at b. */
export function multiplyRows(a: usize, b: usize, plane: usize, length: i32): void {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0,
    s4 = s0,
    s5 = s0,
    s6 = s0,
    s7 = s0;
  for (const stop = at(a, length); a < stop; a += 16, b += 16) {
    const x = v128.load(b),
      y = v128.load(b + plane);
    let v = v128.load(a);
    s0 = madd(s0, v, x);
    s1 = madd(s1, v, y);
    v = v128.load(a + plane);
    s2 = madd(s2, v, x);
    s3 = madd(s3, v, y);
    v = v128.load(a + 2 * plane);
    s4 = madd(s4, v, x);
    s5 = madd(s5, v, y);
    v = v128.load(a + 3 * plane);
    s6 = madd(s6, v, x);
    s7 = madd(s7, v, y);
  }
  v128.store(scratch, totals(s0, s1));
  v128.store(scratch, totals(s2, s3), 16);
  v128.store(scratch, totals(s4, s5), 32);
  v128.store(scratch, totals(s6, s7), 48);
}

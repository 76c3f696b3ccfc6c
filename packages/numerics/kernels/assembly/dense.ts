// Products with `count` vectors of length n that lie `stride` entries apart. T is their storage
// type; the arithmetic is always f64, so an operator stored in f32 is still linear to round-off.
import { add, at, get, madd, total } from './memory';

function pair<T>(p: usize): v128 {
  if (sizeof<T>() == 4) return f64x2.promote_low_f32x4(v128.load64_zero(p));
  return v128.load(p);
}

/**
 * One pass over `width` ≤ 4 vectors that lie s bytes apart, with their j `gap` apart.
 * If `dots`, out_j += a_j·x; if `adds`, y += Σ c_j a_j.
 * It is inlined with these three as constants, which leaves only the wanted arithmetic.
 */
function pass<T>(
  width: i32,
  dots: bool,
  adds: bool,
  a: usize,
  s: usize,
  gap: i32,
  n: i32,
  x: usize,
  out: usize,
  c: usize,
  y: usize,
): void {
  const zero = f64x2.splat(0);
  const c0 = adds ? f64x2.splat(get(c, 0)) : zero;
  const c1 = adds && width > 1 ? f64x2.splat(get(c, gap)) : zero;
  const c2 = adds && width > 2 ? f64x2.splat(get(c, 2 * gap)) : zero;
  const c3 = adds && width > 3 ? f64x2.splat(get(c, 3 * gap)) : zero;
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  const even = at(0, n & ~1);
  for (let q: usize = 0; q < even; q += 16, a += 2 * sizeof<T>()) {
    const v = dots ? v128.load(x + q) : zero;
    let entries = pair<T>(a);
    let sum = adds ? madd(v128.load(y + q), entries, c0) : zero;
    if (dots) s0 = madd(s0, entries, v);
    if (width > 1) {
      entries = pair<T>(a + s);
      if (dots) s1 = madd(s1, entries, v);
      if (adds) sum = madd(sum, entries, c1);
    }
    if (width > 2) {
      entries = pair<T>(a + 2 * s);
      if (dots) s2 = madd(s2, entries, v);
      if (adds) sum = madd(sum, entries, c2);
    }
    if (width > 3) {
      entries = pair<T>(a + 3 * s);
      if (dots) s3 = madd(s3, entries, v);
      if (adds) sum = madd(sum, entries, c3);
    }
    if (adds) v128.store(y + q, sum);
  }
  if (dots) {
    add(out, 0, total(s0));
    if (width > 1) add(out, gap, total(s1));
    if (width > 2) add(out, 2 * gap, total(s2));
    if (width > 3) add(out, 3 * gap, total(s3));
  }
  for (let j = 0; (n & 1) != 0 && j < width; j++, a += s) {
    const entry = <f64>load<T>(a);
    if (dots) add(out, j * gap, entry * load<f64>(x + even));
    if (adds) add(y + even, 0, entry * get(c, j * gap));
  }
}

function passes<T>(
  dots: bool,
  adds: bool,
  a: usize,
  stride: i32,
  n: i32,
  count: i32,
  x: usize,
  out: usize,
  c: usize,
  y: usize,
): void {
  const s = <usize>stride * sizeof<T>();
  // Each of the four takes a quarter of the vectors. Long streams are prefetched better than short ones.
  const quarter = count >> 2;
  for (let j = 0; j < quarter; j++)
    inline.always(
      pass<T>(
        4,
        dots,
        adds,
        a + <usize>j * s,
        <usize>quarter * s,
        quarter,
        n,
        x,
        at(out, j),
        at(c, j),
        y,
      ),
    );
  a += 4 * <usize>quarter * s;
  out = at(out, 4 * quarter);
  c = at(c, 4 * quarter);
  count &= 3;
  if (count == 3) inline.always(pass<T>(3, dots, adds, a, s, 1, n, x, out, c, y));
  else if (count == 2) inline.always(pass<T>(2, dots, adds, a, s, 1, n, x, out, c, y));
  else if (count == 1) inline.always(pass<T>(1, dots, adds, a, s, 1, n, x, out, c, y));
}

/** out_j += a_j·x */
export function dotEach<T>(a: usize, stride: i32, n: i32, count: i32, x: usize, out: usize): void {
  inline.always(passes<T>(true, false, a, stride, n, count, x, out, 0, 0));
}

/** y += Σ c_j a_j */
export function addEach<T>(a: usize, stride: i32, n: i32, count: i32, c: usize, y: usize): void {
  inline.always(passes<T>(false, true, a, stride, n, count, 0, 0, c, y));
}

/** Both at once for consecutive vectors, which are then read only once. */
export function dotAndAddEach<T>(
  a: usize,
  n: i32,
  count: i32,
  x: usize,
  out: usize,
  c: usize,
  y: usize,
): void {
  inline.always(passes<T>(true, true, a, n, n, count, x, out, c, y));
}

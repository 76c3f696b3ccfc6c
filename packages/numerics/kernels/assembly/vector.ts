import { addEach, dotEach } from './dense';
import { at, clear, get, madd, set, total } from './memory';

export function linear(begin: i32, end: i32, z: usize, a: f64, x: usize, b: f64, y: usize): void {
  const va = f64x2.splat(a),
    vb = f64x2.splat(b);
  let i = begin;
  for (; i + 2 <= end; i += 2) {
    v128.store(at(z, i), madd(f64x2.mul(va, v128.load(at(x, i))), vb, v128.load(at(y, i))));
  }
  if (i < end) set(z, i, a * get(x, i) + b * get(y, i));
}

export function product(begin: i32, end: i32, z: usize, x: usize, y: usize): void {
  let i = begin;
  for (; i + 2 <= end; i += 2)
    v128.store(at(z, i), f64x2.mul(v128.load(at(x, i)), v128.load(at(y, i))));
  if (i < end) set(z, i, get(x, i) * get(y, i));
}

export function dots(
  begin: i32,
  end: i32,
  partial: usize,
  span: i32,
  n: i32,
  basis: usize,
  count: i32,
  x: usize,
): void {
  for (let part = begin; part < end; part++) {
    const first = part * span;
    const out = at(partial, part * count);
    clear(out, count);
    dotEach<f64>(at(basis, first), n, min(span, n - first), count, at(x, first), out);
  }
}

export function combine(
  begin: i32,
  end: i32,
  y: usize,
  n: i32,
  basis: usize,
  count: i32,
  weights: usize,
): void {
  addEach<f64>(at(basis, begin), n, end - begin, count, weights, at(y, begin));
}

export function blend(
  begin: i32,
  end: i32,
  out: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  c: f64,
  z: usize,
): void {
  const va = f64x2.splat(a),
    vb = f64x2.splat(b),
    vc = f64x2.splat(c);
  let p = at(0, begin);
  for (const last = at(0, end); p + 16 <= last; p += 16)
    v128.store(
      out + p,
      madd(madd(f64x2.mul(va, v128.load(x + p)), vb, v128.load(y + p)), vc, v128.load(z + p)),
    );
  if ((end - begin) & 1)
    store<f64>(out + p, a * load<f64>(x + p) + b * load<f64>(y + p) + c * load<f64>(z + p));
}

export function copy(begin: i32, end: i32, y: usize, x: usize): void {
  let p = at(0, begin);
  for (const last = at(0, end); p + 32 <= last; p += 32) {
    v128.store(y + p, v128.load(x + p));
    v128.store(y + p, v128.load(x + p, 16), 16);
  }
  for (; p < at(0, end); p += 8) store<f64>(y + p, load<f64>(x + p));
}

export function zero(begin: i32, end: i32, y: usize): void {
  let p = at(y, begin);
  for (const last = at(y, end); p + 16 <= last; p += 16) v128.store(p, f64x2.splat(0));
  if ((end - begin) & 1) store<f64>(p, 0);
}

export function distances(
  begin: i32,
  end: i32,
  partial: usize,
  span: i32,
  n: i32,
  weights: usize,
  x: usize,
  b: f64,
  y: usize,
): void {
  const vb = f64x2.splat(b);
  for (let part = begin; part < end; part++) {
    const last = at(0, min(n, (part + 1) * span));
    let sum = f64x2.splat(0);
    let p = at(0, part * span);
    for (; p + 16 <= last; p += 16) {
      const value = madd(v128.load(x + p), vb, v128.load(y + p));
      sum = madd(sum, f64x2.mul(value, value), v128.load(weights + p));
    }
    const odd: f64 = p < last ? load<f64>(x + p) + b * load<f64>(y + p) : 0;
    set(partial, part, p < last ? total(sum) + odd * odd * load<f64>(weights + p) : total(sum));
  }
}

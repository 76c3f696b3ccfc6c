// Single precision, with the 3-vector of a node in the first three of four lanes.
import { at, get, index, set } from './memory';

function quad(array: usize, i: i32): usize {
  return array + ((<usize>i) << 4);
}

function madd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function total(v: v128): f64 {
  return (
    <f64>f32x4.extract_lane(v, 0) + <f64>f32x4.extract_lane(v, 1) + <f64>f32x4.extract_lane(v, 2)
  );
}

/** Rounds to a multiple of about 1e-13. Far from a local disturbance the values would be subnormal, and slow. */
function quantise(v: v128): v128 {
  const offset = f32x4.splat(9.5367431640625e-7);
  return f32x4.sub(f32x4.add(v, offset), offset);
}

/** A 3×3 block, stored as three columns, times x. */
function blockTimes(block: usize, x: v128): v128 {
  return madd(
    madd(
      f32x4.mul(v128.load(block), f32x4.shuffle(x, x, 0, 0, 0, 0)),
      v128.load(block, 16),
      f32x4.shuffle(x, x, 1, 1, 1, 1),
    ),
    v128.load(block, 32),
    f32x4.shuffle(x, x, 2, 2, 2, 2),
  );
}

/** The product of two runs of `bytes` bytes. */
function dot(x: usize, y: usize, bytes: usize): f64 {
  let even = f32x4.splat(0),
    odd = even;
  let p: usize = 0;
  for (; p + 32 <= bytes; p += 32) {
    even = madd(even, v128.load(x + p), v128.load(y + p));
    odd = madd(odd, v128.load(x + p, 16), v128.load(y + p, 16));
  }
  if (p < bytes) even = madd(even, v128.load(x + p), v128.load(y + p));
  return total(f32x4.add(even, odd));
}

/** The products of y with four runs that lie `stride` apart. Four streams hide the latency of memory. */
function fourDots(x: usize, stride: usize, y: usize, bytes: usize, out: usize): void {
  let s0 = f32x4.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (const stop = y + bytes; y < stop; x += 16, y += 16) {
    const v = v128.load(y);
    s0 = madd(s0, v128.load(x), v);
    s1 = madd(s1, v128.load(x + stride), v);
    s2 = madd(s2, v128.load(x + 2 * stride), v);
    s3 = madd(s3, v128.load(x + 3 * stride), v);
  }
  set(out, 0, total(s0));
  set(out, 1, total(s1));
  set(out, 2, total(s2));
  set(out, 3, total(s3));
}

/** y += the weighted sum of four such runs. */
function addFour(x: usize, stride: usize, weights: usize, y: usize, bytes: usize): void {
  const w0 = v128.load32_splat(weights),
    w1 = v128.load32_splat(weights, 4),
    w2 = v128.load32_splat(weights, 8),
    w3 = v128.load32_splat(weights, 12);
  for (const stop = y + bytes; y < stop; x += 16, y += 16) {
    const half = madd(madd(v128.load(y), w0, v128.load(x)), w1, v128.load(x + stride));
    v128.store(y, madd(madd(half, w2, v128.load(x + 2 * stride)), w3, v128.load(x + 3 * stride)));
  }
}

export function narrow(begin: i32, end: i32, x: usize, scale: f64, basis: usize): void {
  const factor = f64x2.splat(scale);
  for (let i = begin; i < end; i++) {
    const p = at(x, 3 * i);
    const xy = f32x4.demote_f64x2_zero(f64x2.mul(factor, v128.load(p)));
    v128.store(quad(basis, i), quantise(f32x4.replace_lane(xy, 2, <f32>(scale * get(p, 2)))));
  }
}

export function arnoldiProduct(
  begin: i32,
  end: i32,
  span: i32,
  n: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  blockRowStart: usize,
  blockColumn: usize,
  blockValues: usize,
  inverse: usize,
  basis: usize,
  count: i32,
  scale: f64,
  partial: usize,
): void {
  const x = quad(basis, (count - 1) * n),
    y = quad(x, n);
  const factor = f32x4.splat(<f32>scale);
  for (let part = begin; part < end; part++) {
    const first = part * span,
      stop = min(n, first + span);
    const hasBlocks = index(blockRowStart, stop) > index(blockRowStart, first);
    let k = (<usize>index(rowStart, first)) << 2;
    for (let i = first; i < stop; i++) {
      let sum = f32x4.splat(0);
      for (const last = (<usize>index(rowStart, i + 1)) << 2; k < last; k += 4)
        sum = madd(sum, v128.load32_splat(values + k), v128.load(quad(x, load<i32>(column + k))));
      if (hasBlocks) {
        for (let b = index(blockRowStart, i), last = index(blockRowStart, i + 1); b < last; b++)
          sum = f32x4.add(
            sum,
            inline.always(
              blockTimes(quad(blockValues, 3 * b), v128.load(quad(x, index(blockColumn, b)))),
            ),
          );
      }
      v128.store(
        quad(y, i),
        inline.always(blockTimes(quad(inverse, 3 * i), f32x4.mul(factor, sum))),
      );
    }
    const own = quad(y, first),
      bytes = quad(0, stop - first),
      out = at(partial, part * count);
    let j = 0;
    for (; j + 4 <= count; j += 4)
      fourDots(quad(basis, j * n + first), quad(0, n), own, bytes, at(out, j));
    for (; j < count; j++) set(out, j, dot(quad(basis, j * n + first), own, bytes));
  }
}

export function orthogonalise(
  begin: i32,
  end: i32,
  span: i32,
  n: i32,
  basis: usize,
  count: i32,
  weights: usize,
  partial: usize,
): void {
  for (let part = begin; part < end; part++) {
    const first = part * span,
      bytes = quad(0, min(span, n - first));
    const y = quad(basis, count * n + first);
    let j = 0;
    for (; j + 4 < count; j += 4)
      addFour(quad(basis, j * n + first), quad(0, n), weights + 4 * j, y, bytes);
    for (; j < count - 1; j++) {
      const x = quad(basis, j * n + first),
        weight = v128.load32_splat(weights + 4 * j);
      for (let p: usize = 0; p < bytes; p += 16)
        v128.store(y + p, madd(v128.load(y + p), weight, v128.load(x + p)));
    }
    const x = y - quad(0, n),
      weight = v128.load32_splat(weights + 4 * (count - 1));
    let square = f32x4.splat(0);
    for (let p: usize = 0; p < bytes; p += 16) {
      const value = quantise(madd(v128.load(y + p), weight, v128.load(x + p)));
      v128.store(y + p, value);
      square = madd(square, value, value);
    }
    set(partial, part, total(square));
  }
}

export function widen(
  begin: i32,
  end: i32,
  n: i32,
  basis: usize,
  count: i32,
  weights: usize,
  scale: f64,
  y: usize,
): void {
  const factor = f64x2.splat(scale),
    stride = quad(0, n);
  for (let i = begin; i < end; i++) {
    let sum = f32x4.splat(0);
    for (let w = weights, x = quad(basis, i); w < weights + 4 * count; w += 4, x += stride)
      sum = madd(sum, v128.load32_splat(w), v128.load(x));
    const p = at(y, 3 * i);
    v128.store(p, f64x2.add(v128.load(p), f64x2.mul(factor, f64x2.promote_low_f32x4(sum))));
    set(p, 2, get(p, 2) + scale * <f64>f32x4.extract_lane(sum, 2));
  }
}

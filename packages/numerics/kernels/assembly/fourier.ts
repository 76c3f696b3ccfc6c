import { at, get, index, madd, set } from './memory';
import { scratch } from './scratch';
import { stockham } from './stockham';

// Entries of `shape`; see src/twins/fourier.ts.
const NX = 0,
  NY = 1,
  NZ = 2,
  PX = 3,
  PY = 4,
  PZ = 5,
  ROW = 6;

function clearElements(from: i32, to: i32): void {
  for (let p = at(scratch, 8 * from); p < at(scratch, 8 * to); p += 16)
    v128.store(p, f64x2.splat(0));
}

/** Line l is component l % 3 of the grid's row l / 3. */
function realLine(real: usize, shape: usize, line: i32): usize {
  return at(real, 3 * (line / 3) * index(shape, NX) + (line % 3));
}

function spectralLine(shape: usize, line: i32): i32 {
  const row = line / 3,
    ny = index(shape, NY);
  return (
    (((line % 3) * index(shape, PZ) + row / ny) * index(shape, PY) + (row % ny)) * index(shape, ROW)
  );
}

// Two real lines a and b are transformed as a + ib: lanes 0 to 3 are the a, lanes 4 to 7 the b.

export function rowsForward(
  begin: i32,
  end: i32,
  shape: usize,
  twiddles: usize,
  real: usize,
  re: usize,
  im: usize,
): void {
  const nx = index(shape, NX),
    n = index(shape, PX),
    lines = 3 * index(shape, NY) * index(shape, NZ);
  for (let first = 8 * begin; first < 8 * end; first += 8) {
    const count = min(8, lines - first);
    clearElements(count < 8 ? 0 : nx, n);
    for (let lane = 0; lane < count; lane++) {
      const line = realLine(real, shape, first + lane);
      for (let x = 0; x < nx; x++) set(scratch, 8 * x + lane, get(line, 3 * x));
    }
    const z = stockham(scratch, n, twiddles);
    for (let lane = 0; lane < count; lane++) {
      const out = spectralLine(shape, first + lane);
      const own = at(z, lane),
        other = at(z, lane ^ 4);
      const half: f64 = lane < 4 ? 0.5 : -0.5;
      for (let k = 0; k <= n / 2; k++) {
        const mirror = k == 0 ? 0 : n - k;
        set(re, out + k, 0.5 * (get(own, 8 * k) + get(own, 8 * mirror)));
        set(im, out + k, half * (get(other, 8 * k) - get(other, 8 * mirror)));
      }
    }
  }
}

export function rowsBackward(
  begin: i32,
  end: i32,
  shape: usize,
  twiddles: usize,
  real: usize,
  re: usize,
  im: usize,
): void {
  const nx = index(shape, NX),
    n = index(shape, PX),
    lines = 3 * index(shape, NY) * index(shape, NZ);
  for (let first = 8 * begin; first < 8 * end; first += 8) {
    const count = min(8, lines - first);
    if (count < 4) clearElements(0, n);
    // The forward transform of a spectrum with its frequencies negated is the backward one.
    for (let lane = 0; lane < min(4, count); lane++) {
      const paired = lane + 4 < count;
      const a = spectralLine(shape, first + lane),
        b = paired ? spectralLine(shape, first + lane + 4) : 0;
      for (let k = 0; k <= n / 2; k++) {
        const selfConjugate = k == 0 || 2 * k == n;
        const ar = get(re, a + k),
          ai = selfConjugate ? 0 : get(im, a + k);
        const br = paired ? get(re, b + k) : 0,
          bi = paired && !selfConjugate ? get(im, b + k) : 0;
        const mirror = 8 * (k == 0 ? 0 : n - k) + lane;
        set(scratch, mirror, ar - bi);
        set(scratch, mirror + 4, br + ai);
        set(scratch, 8 * k + lane, ar + bi);
        set(scratch, 8 * k + lane + 4, br - ai);
      }
    }
    const z = stockham(scratch, n, twiddles);
    for (let lane = 0; lane < count; lane++) {
      const line = realLine(real, shape, first + lane);
      for (let x = 0; x < nx; x++) set(line, 3 * x, get(z, 8 * x + lane));
    }
  }
}

export function columns(
  begin: i32,
  end: i32,
  twiddles: usize,
  re: usize,
  im: usize,
  n: i32,
  stride: i32,
  inputs: i32,
  outputs: i32,
  slabs: i32,
  size: i32,
): void {
  const groups = stride / 4,
    step = at(0, stride);
  for (let item = begin; item < end; item++) {
    const slab = item / groups;
    const start = at(0, (slab / slabs) * size + (slab % slabs) * n * stride + 4 * (item % groups));
    for (let p = start, q = scratch; q < at(scratch, 8 * inputs); p += step, q += 64) {
      v128.store(q, v128.load(re + p));
      v128.store(q, v128.load(re + p, 16), 16);
      v128.store(q, v128.load(im + p), 32);
      v128.store(q, v128.load(im + p, 16), 48);
    }
    clearElements(inputs, n);
    const z = stockham(scratch, n, twiddles);
    for (let p = start, q = z; q < at(z, 8 * outputs); p += step, q += 64) {
      v128.store(re + p, v128.load(q));
      v128.store(re + p, v128.load(q, 16), 16);
      v128.store(im + p, v128.load(q, 32));
      v128.store(im + p, v128.load(q, 48), 16);
    }
  }
}

export function multiplySpectra(
  begin: i32,
  end: i32,
  tensors: usize,
  layers: i32,
  size: i32,
  re: usize,
  im: usize,
  outRe: usize,
  outIm: usize,
): void {
  const plane = at(0, size),
    component = plane * <usize>layers;
  for (let i = 0; i < layers; i++) {
    for (let j = 0; j < layers; j++) {
      const tensor = tensors + 6 * plane * <usize>(i * layers + j);
      for (let f = at(0, 2 * begin); f < at(0, 2 * end); f += 16) {
        const p = f + plane * <usize>j,
          q = f + plane * <usize>i,
          t = tensor + f;
        const xr = v128.load(re + p),
          yr = v128.load(re + p + component),
          zr = v128.load(re + p + 2 * component);
        const xi = v128.load(im + p),
          yi = v128.load(im + p + component),
          zi = v128.load(im + p + 2 * component);
        const xx = v128.load(t),
          yy = v128.load(t + plane),
          zz = v128.load(t + 2 * plane);
        const yz = v128.load(t + 3 * plane),
          xz = v128.load(t + 4 * plane),
          xy = v128.load(t + 5 * plane);
        const planeRe = madd(f64x2.mul(xz, xr), yz, yr),
          planeIm = madd(f64x2.mul(xz, xi), yz, yi);
        const turned = i != j,
          keep = j > 0;
        const normalRe = turned ? f64x2.neg(zi) : zr,
          normalIm = turned ? zr : zi;
        inline.always(
          accumulate(outRe + q, madd(madd(f64x2.mul(xx, xr), xy, yr), xz, normalRe), keep),
        );
        inline.always(
          accumulate(outIm + q, madd(madd(f64x2.mul(xx, xi), xy, yi), xz, normalIm), keep),
        );
        inline.always(
          accumulate(
            outRe + q + component,
            madd(madd(f64x2.mul(xy, xr), yy, yr), yz, normalRe),
            keep,
          ),
        );
        inline.always(
          accumulate(
            outIm + q + component,
            madd(madd(f64x2.mul(xy, xi), yy, yi), yz, normalIm),
            keep,
          ),
        );
        inline.always(
          accumulate(
            outRe + q + 2 * component,
            madd(turned ? f64x2.neg(planeIm) : planeRe, zz, zr),
            keep,
          ),
        );
        inline.always(
          accumulate(outIm + q + 2 * component, madd(turned ? planeRe : planeIm, zz, zi), keep),
        );
      }
    }
  }
}

function accumulate(p: usize, value: v128, keep: bool): void {
  v128.store(p, keep ? f64x2.add(v128.load(p), value) : value);
}

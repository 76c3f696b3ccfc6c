// Four complex transforms at once. An element is 64 bytes: four real parts, then four imaginary ones.
import { at, madd } from './memory';

/** Stores (re + i im)·w. */
function put(y: usize, re: v128, im: v128, w: usize): void {
  const c = v128.load64_splat(w),
    s = v128.load64_splat(w, 8);
  v128.store(y, f64x2.sub(f64x2.mul(re, c), f64x2.mul(im, s)));
  v128.store(y, madd(f64x2.mul(re, s), im, c), 32);
}

// Each butterfly reads elements `dx` bytes apart, writes them `dy` apart, and turns output j by the
// twiddle at w + j·dw.

function radix2(x: usize, dx: usize, y: usize, dy: usize, w: usize, dw: usize): void {
  const ar = v128.load(x),
    ai = v128.load(x, 32),
    br = v128.load(x + dx),
    bi = v128.load(x + dx, 32);
  v128.store(y, f64x2.add(ar, br));
  v128.store(y, f64x2.add(ai, bi), 32);
  inline.always(put(y + dy, f64x2.sub(ar, br), f64x2.sub(ai, bi), w + dw));
}

/** Outputs j and k are p ∓ i q. */
function putPair(
  y: usize,
  dy: usize,
  w: usize,
  dw: usize,
  j: usize,
  k: usize,
  pr: v128,
  pi: v128,
  qr: v128,
  qi: v128,
): void {
  inline.always(put(y + j * dy, f64x2.add(pr, qi), f64x2.sub(pi, qr), w + j * dw));
  inline.always(put(y + k * dy, f64x2.sub(pr, qi), f64x2.add(pi, qr), w + k * dw));
}

function radix3(x: usize, dx: usize, y: usize, dy: usize, w: usize, dw: usize): void {
  const half = f64x2.splat(-0.5),
    sine = f64x2.splat(0.8660254037844386);
  const ar = v128.load(x),
    ai = v128.load(x, 32),
    br = v128.load(x + dx),
    bi = v128.load(x + dx, 32);
  const cr = v128.load(x + 2 * dx),
    ci = v128.load(x + 2 * dx, 32);
  const sr = f64x2.add(br, cr),
    si = f64x2.add(bi, ci);
  v128.store(y, f64x2.add(ar, sr));
  v128.store(y, f64x2.add(ai, si), 32);
  inline.always(
    putPair(
      y,
      dy,
      w,
      dw,
      1,
      2,
      madd(ar, half, sr),
      madd(ai, half, si),
      f64x2.mul(sine, f64x2.sub(br, cr)),
      f64x2.mul(sine, f64x2.sub(bi, ci)),
    ),
  );
}

function radix4(x: usize, dx: usize, y: usize, dy: usize, w: usize, dw: usize): void {
  const ar = v128.load(x),
    ai = v128.load(x, 32),
    br = v128.load(x + dx),
    bi = v128.load(x + dx, 32);
  const cr = v128.load(x + 2 * dx),
    ci = v128.load(x + 2 * dx, 32),
    dr = v128.load(x + 3 * dx),
    di = v128.load(x + 3 * dx, 32);
  const er = f64x2.add(ar, cr),
    ei = f64x2.add(ai, ci),
    or = f64x2.add(br, dr),
    oi = f64x2.add(bi, di);
  v128.store(y, f64x2.add(er, or));
  v128.store(y, f64x2.add(ei, oi), 32);
  inline.always(put(y + 2 * dy, f64x2.sub(er, or), f64x2.sub(ei, oi), w + 2 * dw));
  inline.always(
    putPair(
      y,
      dy,
      w,
      dw,
      1,
      3,
      f64x2.sub(ar, cr),
      f64x2.sub(ai, ci),
      f64x2.sub(br, dr),
      f64x2.sub(bi, di),
    ),
  );
}

function radix5(x: usize, dx: usize, y: usize, dy: usize, w: usize, dw: usize): void {
  const c1 = f64x2.splat(0.30901699437494745),
    c2 = f64x2.splat(-0.8090169943749475);
  const s1 = f64x2.splat(0.9510565162951535),
    s2 = f64x2.splat(0.5877852522924731);
  const ar = v128.load(x),
    ai = v128.load(x, 32);
  const br = v128.load(x + dx),
    bi = v128.load(x + dx, 32),
    er = v128.load(x + 4 * dx),
    ei = v128.load(x + 4 * dx, 32);
  const pr = f64x2.add(br, er),
    pi = f64x2.add(bi, ei),
    ur = f64x2.sub(br, er),
    ui = f64x2.sub(bi, ei);
  const cr = v128.load(x + 2 * dx),
    ci = v128.load(x + 2 * dx, 32),
    dr = v128.load(x + 3 * dx),
    di = v128.load(x + 3 * dx, 32);
  const qr = f64x2.add(cr, dr),
    qi = f64x2.add(ci, di),
    vr = f64x2.sub(cr, dr),
    vi = f64x2.sub(ci, di);
  v128.store(y, f64x2.add(ar, f64x2.add(pr, qr)));
  v128.store(y, f64x2.add(ai, f64x2.add(pi, qi)), 32);
  inline.always(
    putPair(
      y,
      dy,
      w,
      dw,
      1,
      4,
      madd(madd(ar, c1, pr), c2, qr),
      madd(madd(ai, c1, pi), c2, qi),
      madd(f64x2.mul(s1, ur), s2, vr),
      madd(f64x2.mul(s1, ui), s2, vi),
    ),
  );
  inline.always(
    putPair(
      y,
      dy,
      w,
      dw,
      2,
      3,
      madd(madd(ar, c2, pr), c1, qr),
      madd(madd(ai, c2, pi), c1, qi),
      f64x2.sub(f64x2.mul(s2, ur), f64x2.mul(s1, vr)),
      f64x2.sub(f64x2.mul(s2, ui), f64x2.mul(s1, vi)),
    ),
  );
}

/** Transforms the n elements at x, with as many behind them to work in. Returns where the result is. */
export function stockham(x: usize, n: i32, twiddles: usize): usize {
  let y = x + <usize>n * 64;
  for (let left = n, stride = 1; left > 1;) {
    const radix = left % 4 == 0 ? 4 : left % 2 == 0 ? 2 : left % 3 == 0 ? 3 : 5;
    left /= radix;
    const dy = <usize>stride * 64,
      dx = dy * <usize>left;
    for (let p = 0; p < left; p++) {
      const from = x + <usize>p * dy,
        to = y + <usize>(p * radix) * dy;
      const dw = at(0, 2 * p * stride);
      // Two lanes at a time: the offsets 0 and 16 of each element.
      for (let q: usize = 0; q < dy; q += q & 16 ? 48 : 16) {
        if (radix == 4) inline.always(radix4(from + q, dx, to + q, dy, twiddles, dw));
        else if (radix == 5) inline.always(radix5(from + q, dx, to + q, dy, twiddles, dw));
        else if (radix == 2) inline.always(radix2(from + q, dx, to + q, dy, twiddles, dw));
        else inline.always(radix3(from + q, dx, to + q, dy, twiddles, dw));
      }
    }
    stride *= radix;
    const swap = x;
    x = y;
    y = swap;
  }
  return x;
}

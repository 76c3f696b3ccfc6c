import { add, at, get, index, madd, set } from './memory';

function put(y: usize, sum: v128, scale: f64, keep: f64): void {
  const scaled = f64x2.mul(f64x2.splat(scale), sum);
  v128.store(y, keep == 0 ? scaled : madd(scaled, f64x2.splat(keep), v128.load(y)));
}

export function regionProduct(
  begin: i32,
  end: i32,
  rows: i32,
  columns: i32,
  region: usize,
  matrices: usize,
  x: usize,
  y: usize,
  scale: f64,
  keep: f64,
): void {
  for (let site = begin; site < end; site++) {
    const matrix = at(matrices, index(region, site) * rows * columns),
      source = at(x, columns * site),
      out = at(y, rows * site);
    let r = 0;
    for (; r + 6 <= rows; r += 6) {
      let a = f64x2.splat(0),
        b = a,
        c = a;
      for (let j = 0, column = at(matrix, r); j < columns; j++, column = at(column, rows)) {
        const value = v128.load64_splat(at(source, j));
        a = madd(a, v128.load(column), value);
        b = madd(b, v128.load(column, 16), value);
        c = madd(c, v128.load(column, 32), value);
      }
      put(at(out, r), a, scale, keep);
      put(at(out, r + 2), b, scale, keep);
      put(at(out, r + 4), c, scale, keep);
    }
    for (; r < rows; r++) {
      let sum: f64 = 0;
      for (let j = 0; j < columns; j++) sum += get(matrix, j * rows + r) * get(source, j);
      set(out, r, keep == 0 ? scale * sum : scale * sum + keep * get(out, r));
    }
  }
}

export function dyads(
  begin: i32,
  end: i32,
  rowStart: usize,
  node: usize,
  share: usize,
  m: usize,
  d: usize,
): void {
  for (let site = begin; site < end; site++) {
    let a = f64x2.splat(0),
      b = a,
      c = a;
    for (let k = index(rowStart, site); k < index(rowStart, site + 1); k++) {
      const v = at(m, 3 * index(node, k));
      const x = get(v, 0),
        y = get(v, 1),
        z = get(v, 2);
      const weight = f64x2.splat(get(share, k));
      a = madd(a, weight, f64x2(x * x, y * y));
      b = madd(b, weight, f64x2(z * z, Math.SQRT2 * y * z));
      c = madd(c, weight, f64x2(Math.SQRT2 * x * z, Math.SQRT2 * x * y));
    }
    v128.store(at(d, 6 * site), a);
    v128.store(at(d, 6 * site), b, 16);
    v128.store(at(d, 6 * site), c, 32);
  }
}

/** out += weight·Jᵀ t, with J the derivative of m⊗m at m = (x, y, z) and t in three pairs. */
function addPullBack(
  out: usize,
  weight: f64,
  x: f64,
  y: f64,
  z: f64,
  a: v128,
  b: v128,
  c: v128,
): void {
  const yz = Math.SQRT2 * f64x2.extract_lane(b, 1),
    xz = Math.SQRT2 * f64x2.extract_lane(c, 0),
    xy = Math.SQRT2 * f64x2.extract_lane(c, 1);
  add(out, 0, weight * (2 * f64x2.extract_lane(a, 0) * x + xy * y + xz * z));
  add(out, 1, weight * (2 * f64x2.extract_lane(a, 1) * y + xy * x + yz * z));
  add(out, 2, weight * (2 * f64x2.extract_lane(b, 0) * z + xz * x + yz * y));
}

export function dyadGradient(
  begin: i32,
  end: i32,
  rowStart: usize,
  site: usize,
  share: usize,
  m: usize,
  s: usize,
  gradient: usize,
): void {
  for (let node = begin; node < end; node++) {
    const v = at(m, 3 * node);
    for (let k = index(rowStart, node); k < index(rowStart, node + 1); k++) {
      const t = at(s, 6 * index(site, k));
      inline.always(
        addPullBack(
          at(gradient, 3 * node),
          get(share, k),
          get(v, 0),
          get(v, 1),
          get(v, 2),
          v128.load(t),
          v128.load(t, 16),
          v128.load(t, 32),
        ),
      );
    }
  }
}

/** Two entries of the sum of three rows of a matrix, with the weights u, v and w. */
function mix(p: usize, u: v128, q: usize, v: v128, r: usize, w: v128): v128 {
  return madd(madd(f64x2.mul(u, v128.load(p)), v, v128.load(q)), w, v128.load(r));
}

export function dyadHessian(
  begin: i32,
  end: i32,
  rowStart: usize,
  site: usize,
  share: usize,
  m: usize,
  s: usize,
  region: usize,
  matrices: usize,
  volume: usize,
  blocks: usize,
): void {
  for (let node = begin; node < end; node++) {
    const vector = at(m, 3 * node);
    for (let k = index(rowStart, node); k < index(rowStart, node + 1); k++) {
      const here = index(site, k),
        weight = get(share, k);
      const matrix = at(matrices, 36 * index(region, here)),
        t = at(s, 6 * here);
      for (let i = 0; i < 3; i++) {
        // The Mandel index of the component (i, j) is i if j = i, and else 6 − i − j.
        const j = i == 2 ? 0 : i + 1,
          l = 3 - i - j;
        const out = at(blocks, 9 * node + 3 * i);
        const p = at(matrix, 6 * i),
          q = at(matrix, 6 * (3 + l)),
          r = at(matrix, 6 * (3 + j));
        const u = f64x2.splat(2 * get(vector, i)),
          v = f64x2.splat(Math.SQRT2 * get(vector, j)),
          w = f64x2.splat(Math.SQRT2 * get(vector, l));
        inline.always(
          addPullBack(
            out,
            weight * weight * get(volume, here),
            get(vector, 0),
            get(vector, 1),
            get(vector, 2),
            inline.always(mix(p, u, q, v, r, w)),
            inline.always(mix(p + 16, u, q + 16, v, r + 16, w)),
            inline.always(mix(p + 32, u, q + 32, v, r + 32, w)),
          ),
        );
        add(out, i, 2 * weight * get(t, i));
        add(out, j, Math.SQRT2 * weight * get(t, 3 + l));
        add(out, l, Math.SQRT2 * weight * get(t, 3 + j));
      }
    }
  }
}

import { at, get, index, madd, set, total } from './memory';
import { blockRowTimes3, rowTimes3, rowX, rowY, rowZ } from './sparse';

/** Row r of a 3×3 block times (x, y, z). */
function row(block: usize, r: i32, x: f64, y: f64, z: f64): f64 {
  return get(block, 3 * r) * x + get(block, 3 * r + 1) * y + get(block, 3 * r + 2) * z;
}

export function tangentSystem(
  begin: i32,
  end: i32,
  span: i32,
  n: i32,
  m: usize,
  gradient: usize,
  hessian: usize,
  spin: usize,
  drag: usize,
  load: usize,
  free: usize,
  halfStep: f64,
  v: usize,
  scale: f64,
  inverse: usize,
  residual: usize,
  partial: usize,
): void {
  for (let part = begin; part < end; part++) {
    let rhsSquare: f64 = 0,
      residualSquare: f64 = 0;
    for (let i = part * span, stop = min(n, i + span); i < stop; i++) {
      const p = at(0, 3 * i),
        h = at(hessian, 9 * i);
      const x = get(m + p, 0),
        y = get(m + p, 1),
        z = get(m + p, 2);
      const gx = get(gradient + p, 0),
        gy = get(gradient + p, 1),
        gz = get(gradient + p, 2);
      const shift = get(drag, i) - halfStep * (x * gx + y * gy + z * gz);
      const bxx = shift + halfStep * get(h, 0),
        byy = shift + halfStep * get(h, 4),
        bzz = shift + halfStep * get(h, 8);
      const bxy = 0.5 * halfStep * (get(h, 1) + get(h, 3)),
        bxz = 0.5 * halfStep * (get(h, 2) + get(h, 6)),
        byz = 0.5 * halfStep * (get(h, 5) + get(h, 7));

      // The adjugate of B in the tangent plane is (tr B − m·Bm) I − B + m wᵀ + w mᵀ, with w = Bm − m tr B/2.
      const ux = bxx * x + bxy * y + bxz * z,
        uy = bxy * x + byy * y + byz * z,
        uz = bxz * x + byz * y + bzz * z;
      const trace = bxx + byy + bzz;
      const t = trace - (x * ux + y * uy + z * uz);
      const wx = ux - 0.5 * trace * x,
        wy = uy - 0.5 * trace * y,
        wz = uz - 0.5 * trace * z;
      const axx = t - bxx + 2 * x * wx,
        ayy = t - byy + 2 * y * wy,
        azz = t - bzz + 2 * z * wz;
      const axy = x * wy + y * wx - bxy,
        axz = x * wz + z * wx - bxz,
        ayz = y * wz + z * wy - byz;
      // In the tangent plane, the skew part of a block acts like m×.
      const s =
        get(spin, i) +
        0.5 *
          halfStep *
          (x * (get(h, 7) - get(h, 5)) + y * (get(h, 2) - get(h, 6)) + z * (get(h, 3) - get(h, 1)));
      const f =
        <f64>index(free, i) /
        (0.5 * (axx * bxx + ayy * byy + azz * bzz) + (axy * bxy + axz * bxz + ayz * byz) + s * s);

      const sx = s * x,
        sy = s * y,
        sz = s * z;
      const vf = f64x2.splat(f),
        vs = f64x2.splat(scale);
      const c0 = f64x2.mul(vf, f64x2(axx, axy - sz)),
        c1 = f64x2.mul(vf, f64x2(axy + sz, ayy)),
        c2 = f64x2.mul(vf, f64x2(axz - sy, ayz + sx));
      const z0 = f * (axz + sy),
        z1 = f * (ayz - sx),
        z2 = f * azz;
      const out = inverse + 48 * <usize>i;
      v128.store(
        out,
        f32x4.replace_lane(f32x4.demote_f64x2_zero(f64x2.mul(vs, c0)), 2, <f32>(scale * z0)),
      );
      v128.store(
        out,
        f32x4.replace_lane(f32x4.demote_f64x2_zero(f64x2.mul(vs, c1)), 2, <f32>(scale * z1)),
        16,
      );
      v128.store(
        out,
        f32x4.replace_lane(f32x4.demote_f64x2_zero(f64x2.mul(vs, c2)), 2, <f32>(scale * z2)),
        32,
      );

      let bx = get(load + p, 0) - gx,
        by = get(load + p, 1) - gy,
        bz = get(load + p, 2) - gz;
      let xy = inline.always(mix(c0, c1, c2, bx, by, bz));
      let third = z0 * bx + z1 * by + z2 * bz;
      rhsSquare += total(f64x2.mul(xy, xy)) + third * third;
      // The load may be nearly normal to the plane, so its small image is kept apart from the coupling's.
      bx = halfStep * get(residual + p, 0);
      by = halfStep * get(residual + p, 1);
      bz = halfStep * get(residual + p, 2);
      xy = f64x2.sub(f64x2.sub(xy, inline.always(mix(c0, c1, c2, bx, by, bz))), v128.load(v + p));
      third = third - (z0 * bx + z1 * by + z2 * bz) - get(v + p, 2);
      residualSquare += total(f64x2.mul(xy, xy)) + third * third;
      v128.store(residual + p, xy);
      set(residual + p, 2, third);
    }
    set(partial, 2 * part, rhsSquare);
    set(partial, 2 * part + 1, residualSquare);
  }
}

function mix(a: v128, b: v128, c: v128, x: f64, y: f64, z: f64): v128 {
  return madd(madd(f64x2.mul(a, f64x2.splat(x)), b, f64x2.splat(y)), c, f64x2.splat(z));
}

export function project(begin: i32, end: i32, m: usize, v: usize): void {
  for (let p = at(0, 3 * begin); p < at(0, 3 * end); p += 24) {
    const xy = v128.load(m + p),
      z = get(m + p, 2);
    const normal = total(f64x2.mul(xy, v128.load(v + p))) + z * get(v + p, 2);
    v128.store(v + p, madd(v128.load(v + p), xy, f64x2.splat(-normal)));
    set(v + p, 2, get(v + p, 2) - normal * z);
  }
}

export function nodalProduct(
  begin: i32,
  end: i32,
  blocks: usize,
  x: usize,
  y: usize,
  scale: f64,
): void {
  for (let i = begin; i < end; i++) {
    const block = at(blocks, 9 * i),
      p = at(0, 3 * i);
    const a = scale * get(x + p, 0),
      b = scale * get(x + p, 1),
      c = scale * get(x + p, 2);
    // The block is symmetric, so its rows serve as columns.
    const xy = inline.always(
      mix(v128.load(block), v128.load(block, 24), v128.load(block, 48), a, b, c),
    );
    v128.store(y + p, f64x2.add(v128.load(y + p), xy));
    set(y + p, 2, get(y + p, 2) + inline.always(row(block, 2, a, b, c)));
  }
}

export function tangentApply(
  begin: i32,
  end: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  blockRowStart: usize,
  blockColumn: usize,
  blockValues: usize,
  inverse: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  for (let i = begin; i < end; i++) {
    inline.always(rowTimes3(i, rowStart, column, values, x));
    let kx = rowX,
      ky = rowY,
      kz = rowZ;
    inline.always(blockRowTimes3(i, blockRowStart, blockColumn, blockValues, x));
    kx += rowX;
    ky += rowY;
    kz += rowZ;
    const w = at(inverse, 9 * i);
    set(y, 3 * i, get(x, 3 * i) + scale * inline.always(row(w, 0, kx, ky, kz)));
    set(y, 3 * i + 1, get(x, 3 * i + 1) + scale * inline.always(row(w, 1, kx, ky, kz)));
    set(y, 3 * i + 2, get(x, 3 * i + 2) + scale * inline.always(row(w, 2, kx, ky, kz)));
  }
}

export function cayley(begin: i32, end: i32, m: usize, v: usize, step: f64, out: usize): void {
  for (let i = 3 * begin; i < 3 * end; i += 3) {
    const mx = get(m, i),
      my = get(m, i + 1),
      mz = get(m, i + 2);
    const normal = mx * get(v, i) + my * get(v, i + 1) + mz * get(v, i + 2);
    const ax = 0.5 * step * (get(v, i) - normal * mx);
    const ay = 0.5 * step * (get(v, i + 1) - normal * my);
    const az = 0.5 * step * (get(v, i + 2) - normal * mz);
    const square = ax * ax + ay * ay + az * az;
    const f = 2 / (1 + square);
    set(out, i, mx + f * (ax - square * mx));
    set(out, i + 1, my + f * (ay - square * my));
    set(out, i + 2, mz + f * (az - square * mz));
  }
}

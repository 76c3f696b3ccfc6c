import { at, get, index, madd, set, total } from './memory';

// The result of rowTimes3 and blockRowTimes3. Globals are private to a thread.
export let rowX: f64 = 0;
export let rowY: f64 = 0;
export let rowZ: f64 = 0;

/** Row i of a scalar matrix times interleaved 3-vectors. */
export function rowTimes3(i: i32, rowStart: usize, column: usize, values: usize, x: usize): void {
  let xy = f64x2.splat(0);
  let z: f64 = 0;
  for (let k = index(rowStart, i), stop = index(rowStart, i + 1); k < stop; k++) {
    const p = at(x, 3 * index(column, k));
    const value = v128.load64_splat(at(values, k));
    xy = madd(xy, value, v128.load(p));
    z += f64x2.extract_lane(value, 0) * load<f64>(p, 16);
  }
  rowX = f64x2.extract_lane(xy, 0);
  rowY = f64x2.extract_lane(xy, 1);
  rowZ = z;
}

/** Row i of a matrix of 3×3 blocks times interleaved 3-vectors. */
export function blockRowTimes3(
  i: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
): void {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0;
  let t0: f64 = 0,
    t1: f64 = 0,
    t2: f64 = 0;
  for (let k = index(rowStart, i), stop = index(rowStart, i + 1); k < stop; k++) {
    const p = at(x, 3 * index(column, k));
    const block = at(values, 9 * k);
    const xy = v128.load(p);
    const z = load<f64>(p, 16);
    s0 = madd(s0, v128.load(block), xy);
    s1 = madd(s1, v128.load(block, 24), xy);
    s2 = madd(s2, v128.load(block, 48), xy);
    t0 += load<f64>(block, 16) * z;
    t1 += load<f64>(block, 40) * z;
    t2 += load<f64>(block, 64) * z;
  }
  rowX = total(s0) + t0;
  rowY = total(s1) + t1;
  rowZ = total(s2) + t2;
}

function put(y: usize, i: i32, value: f64, keep: f64): void {
  set(y, i, keep == 0 ? value : value + keep * get(y, i));
}

function putRow(y: usize, i: i32, scale: f64, keep: f64): void {
  put(y, 3 * i, scale * rowX, keep);
  put(y, 3 * i + 1, scale * rowY, keep);
  put(y, 3 * i + 2, scale * rowZ, keep);
}

export function csr(
  begin: i32,
  end: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  y: usize,
  scale: f64,
  keep: f64,
): void {
  for (let i = begin; i < end; i++) {
    const stop = index(rowStart, i + 1);
    let k = index(rowStart, i);
    let sum = f64x2.splat(0);
    for (; k + 2 <= stop; k += 2) {
      const gathered = f64x2(get(x, index(column, k)), get(x, index(column, k + 1)));
      sum = madd(sum, v128.load(at(values, k)), gathered);
    }
    const rest: f64 = k < stop ? get(values, k) * get(x, index(column, k)) : 0;
    put(y, i, scale * (total(sum) + rest), keep);
  }
}

export function csr3(
  begin: i32,
  end: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  y: usize,
  scale: f64,
  keep: f64,
): void {
  const factor = f64x2.splat(scale),
    kept = f64x2.splat(keep);
  let place = column + ((<usize>index(rowStart, begin)) << 2),
    value = at(values, index(rowStart, begin));
  for (let i = begin, out = at(y, 3 * begin); i < end; i++, out += 24) {
    let xy = f64x2.splat(0);
    let z: f64 = 0;
    for (const last = at(values, index(rowStart, i + 1)); value < last; value += 8, place += 4) {
      const p = x + 24 * <usize>load<i32>(place);
      const entry = v128.load64_splat(value);
      xy = madd(xy, entry, v128.load(p));
      z += f64x2.extract_lane(entry, 0) * load<f64>(p, 16);
    }
    xy = f64x2.mul(factor, xy);
    v128.store(out, keep == 0 ? xy : madd(xy, kept, v128.load(out)));
    put(out, 2, scale * z, keep);
  }
}

export function bsr3(
  begin: i32,
  end: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  x: usize,
  y: usize,
  scale: f64,
  keep: f64,
): void {
  for (let i = begin; i < end; i++) {
    inline.always(blockRowTimes3(i, rowStart, column, values, x));
    inline.always(putRow(y, i, scale, keep));
  }
}

export function stencil3(
  begin: i32,
  end: i32,
  stencilOf: usize,
  start: usize,
  offset: usize,
  values: usize,
  x: usize,
  y: usize,
  keep: f64,
): void {
  const kept = f64x2.splat(keep);
  for (let i = begin; i < end; i++) {
    const first = index(start, index(stencilOf, i)),
      last = at(values, 3 * index(start, index(stencilOf, i) + 1));
    const own = at(x, 3 * i),
      out = at(y, 3 * i);
    let place = offset + ((<usize>first) << 2),
      value = at(values, 3 * first);
    let xy = f64x2.splat(0),
      zx = xy,
      yz = xy;
    // Two entries are three pairs of values.
    for (; value + 24 < last; value += 48, place += 8) {
      const p = own + 24 * <usize>load<i32>(place),
        q = own + 24 * <usize>load<i32>(place, 4);
      xy = madd(xy, v128.load(value), v128.load(p));
      zx = madd(zx, v128.load(value, 16), f64x2(load<f64>(p, 16), load<f64>(q)));
      yz = madd(yz, v128.load(value, 32), v128.load(q, 8));
    }
    let z = f64x2.extract_lane(zx, 0) + f64x2.extract_lane(yz, 1);
    xy = f64x2.add(xy, v128.shuffle<f64>(zx, yz, 1, 2));
    if (value < last) {
      const p = own + 24 * <usize>load<i32>(place);
      xy = madd(xy, v128.load(value), v128.load(p));
      z += load<f64>(value, 16) * load<f64>(p, 16);
    }
    v128.store(out, keep == 0 ? xy : madd(xy, kept, v128.load(out)));
    put(out, 2, z, keep);
  }
}

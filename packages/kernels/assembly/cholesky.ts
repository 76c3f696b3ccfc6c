import { addEach, dotEach } from './dense';
import { add, at, clear, get, index, madd, set, total } from './memory';
import { scratch as tile } from './scratch';

// Columns of the table of fronts; see src/twins/cholesky.ts.
const FIRST = 0,
  PIVOTS = 1,
  BORDER = 2,
  PANEL = 3,
  POSITIONS = 4,
  UPDATE = 5,
  WORK = 6,
  PARENT = 7,
  CHILD = 8;
const WIDTH = 10;

function field(fronts: usize, front: i32, name: i32): i32 {
  return index(fronts, WIDTH * front + name);
}

function packed(i: i32): i32 {
  return <i32>((<i64>i * (i + 1)) >> 1);
}

/** tile[3r + c] = row(i + r)·row(j + c) over the first `length` entries. Rows past `last` repeat it. */
function multiplyRows(panel: usize, n: i32, last: i32, i: i32, j: i32, length: i32): void {
  const a0 = at(panel, i * n),
    a1 = at(panel, min(i + 1, last) * n),
    a2 = at(panel, min(i + 2, last) * n);
  const b0 = at(panel, j * n),
    b1 = at(panel, min(j + 1, last) * n),
    b2 = at(panel, min(j + 2, last) * n);
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0,
    s4 = s0,
    s5 = s0,
    s6 = s0,
    s7 = s0,
    s8 = s0;
  const even = (<usize>(length & ~1)) << 3;
  for (let k: usize = 0; k < even; k += 16) {
    const x = v128.load(b0 + k),
      y = v128.load(b1 + k),
      z = v128.load(b2 + k);
    let a = v128.load(a0 + k);
    s0 = madd(s0, a, x);
    s1 = madd(s1, a, y);
    s2 = madd(s2, a, z);
    a = v128.load(a1 + k);
    s3 = madd(s3, a, x);
    s4 = madd(s4, a, y);
    s5 = madd(s5, a, z);
    a = v128.load(a2 + k);
    s6 = madd(s6, a, x);
    s7 = madd(s7, a, y);
    s8 = madd(s8, a, z);
  }
  set(tile, 0, total(s0));
  set(tile, 1, total(s1));
  set(tile, 2, total(s2));
  set(tile, 3, total(s3));
  set(tile, 4, total(s4));
  set(tile, 5, total(s5));
  set(tile, 6, total(s6));
  set(tile, 7, total(s7));
  set(tile, 8, total(s8));
  if (length & 1) {
    for (let r = 0; r < 3; r++) {
      const a = load<f64>((r == 0 ? a0 : r == 1 ? a1 : a2) + even);
      add(tile, 3 * r, a * load<f64>(b0 + even));
      add(tile, 3 * r + 1, a * load<f64>(b1 + even));
      add(tile, 3 * r + 2, a * load<f64>(b2 + even));
    }
  }
}

function extendAdd(
  source: usize,
  size: i32,
  positions: usize,
  panel: usize,
  n: i32,
  update: usize,
): void {
  for (let i = 0; i < size; i++) {
    const p = index(positions, i);
    const from = at(source, packed(i));
    for (let j = 0; j <= i; j++) {
      const q = index(positions, j);
      if (q < n) add(panel, p * n + q, get(from, j));
      else add(update, packed(p - n) + q - n, get(from, j));
    }
  }
}

function factorPanel(panel: usize, n: i32, rows: i32): void {
  for (let i = 0; i < rows; i += 3) {
    for (let j = 0; j < n && j <= i; j += 3) {
      multiplyRows(panel, n, rows - 1, i, j, j);
      for (let r = i; r < min(i + 3, rows); r++) {
        for (let c = j; c < min(j + 3, n) && c <= r; c++) {
          let value = get(panel, r * n + c) - get(tile, 3 * (r - i) + c - j);
          for (let k = j; k < c; k++) value -= get(panel, r * n + k) * get(panel, c * n + k);
          set(panel, r * n + c, r == c ? sqrt(value) : value / get(panel, c * n + c));
        }
      }
    }
  }
}

function subtractSchur(border: usize, n: i32, rows: i32, update: usize): void {
  // Strips of 48 rows stay in the cache while the other rows pass by.
  for (let strip = 0; strip < rows; strip += 48) {
    for (let i = strip; i < rows; i += 3) {
      for (let j = strip; j < strip + 48 && j <= i; j += 3) {
        multiplyRows(border, n, rows - 1, i, j, n);
        for (let r = i; r < min(i + 3, rows); r++) {
          for (let c = j; c < j + 3 && c <= r; c++)
            add(update, packed(r) + c, -get(tile, 3 * (r - i) + c - j));
        }
      }
    }
  }
}

export function factorFronts(
  begin: i32,
  end: i32,
  base: i32,
  fronts: usize,
  positions: usize,
  factor: usize,
  updates: usize,
): void {
  for (let f = base + begin; f < base + end; f++) {
    const n = field(fronts, f, PIVOTS),
      border = field(fronts, f, BORDER);
    const panel = at(factor, field(fronts, f, PANEL));
    const update = at(updates, field(fronts, f, UPDATE));
    clear(update, packed(border));
    for (let c = 0; c < 2; c++) {
      const child = field(fronts, f, CHILD + c);
      if (child < 0) continue;
      const where = positions + ((<usize>field(fronts, child, POSITIONS)) << 2);
      extendAdd(
        at(updates, field(fronts, child, UPDATE)),
        field(fronts, child, BORDER),
        where,
        panel,
        n,
        update,
      );
    }
    factorPanel(panel, n, n + border);
    subtractSchur(at(panel, n * n), n, border, update);
  }
}

export function forwardFronts(
  begin: i32,
  end: i32,
  base: i32,
  fronts: usize,
  positions: usize,
  order: usize,
  factor: usize,
  work: usize,
  b: usize,
): void {
  for (let f = base + begin; f < base + end; f++) {
    const n = field(fronts, f, PIVOTS),
      border = field(fronts, f, BORDER),
      first = field(fronts, f, FIRST);
    const panel = at(factor, field(fronts, f, PANEL));
    const y = at(work, field(fronts, f, WORK));
    for (let i = 0; i < n; i++) set(y, i, get(b, index(order, first + i)));
    clear(at(y, n), border);
    for (let c = 0; c < 2; c++) {
      const child = field(fronts, f, CHILD + c);
      if (child < 0) continue;
      const from = at(work, field(fronts, child, WORK) + field(fronts, child, PIVOTS));
      const where = field(fronts, child, POSITIONS),
        size = field(fronts, child, BORDER);
      for (let i = 0; i < size; i++) add(y, index(positions, where + i), get(from, i));
    }
    for (let i = 0; i < n; i += 4) {
      const stop = min(i + 4, n);
      dotEach<f64>(at(panel, i * n), n, i, stop - i, y, at(y, i), -1);
      for (let r = i; r < stop; r++) {
        let value = get(y, r);
        for (let k = i; k < r; k++) value -= get(panel, r * n + k) * get(y, k);
        // The reciprocal does not wait for the rows above.
        set(y, r, value * (1 / get(panel, r * n + r)));
      }
    }
    dotEach<f64>(at(panel, n * n), n, n, border, y, at(y, n), -1);
  }
}

export function backwardFronts(
  begin: i32,
  end: i32,
  base: i32,
  fronts: usize,
  positions: usize,
  order: usize,
  factor: usize,
  work: usize,
  x: usize,
): void {
  for (let f = base + begin; f < base + end; f++) {
    const n = field(fronts, f, PIVOTS),
      border = field(fronts, f, BORDER),
      first = field(fronts, f, FIRST);
    const panel = at(factor, field(fronts, f, PANEL));
    const y = at(work, field(fronts, f, WORK));
    if (border > 0) {
      const from = at(work, field(fronts, field(fronts, f, PARENT), WORK));
      const where = field(fronts, f, POSITIONS);
      for (let i = 0; i < border; i++) set(y, n + i, get(from, index(positions, where + i)));
      addEach<f64>(at(panel, n * n), n, n, border, at(y, n), y, -1);
    }
    for (let i = (n - 1) & ~3; i >= 0; i -= 4) {
      const stop = min(i + 4, n);
      for (let r = stop - 1; r >= i; r--) {
        const value = get(y, r) * (1 / get(panel, r * n + r));
        set(y, r, value);
        for (let k = i; k < r; k++) add(y, k, -get(panel, r * n + k) * value);
      }
      addEach<f64>(at(panel, i * n), n, i, stop - i, at(y, i), y, -1);
    }
    for (let i = 0; i < n; i++) set(x, index(order, first + i), get(y, i));
  }
}

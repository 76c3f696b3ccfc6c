// The device's kernels. gpu.js translates their source to WGSL, so they use nothing from outside
// but the helpers below. A thread computes one result. Variables are single-precision numbers,
// which count exactly up to 2²⁴; `int` makes an index expression a 32-bit integer. gpu.js
// needs each loop of a kernel to count from 0, with a name of its own.

interface Thread {
  thread: { x: number };
}
type Values = Float32Array;

function int(value: number): number {
  return value;
}

/** ⌊a/b⌋ for whole numbers. A device's division may be some units in the last place off. */
function quotient(a: number, b: number): number {
  const rough = Math.floor(a / b);
  return rough + Math.floor((a - rough * b + 0.5) / b);
}

/** (a + aTail)(x + xTail) in powers of `base`, for whole a and x. See slices.ts. */
function slices(a: number, aTail: number, x: number, xTail: number, base: number): number[] {
  const a1 = Math.round(a / base);
  const x1 = Math.round(x / base);
  const a0 = a - a1 * base;
  const x0 = x - x1 * base;
  return [a1 * x1, a1 * x0 + a0 * x1, a0 * x0 + a * xTail + aTail * (x + xTail)];
}

export const helpers = [
  { source: int, returnType: 'Integer' },
  { source: quotient, returnType: 'Number' },
  { source: slices, returnType: 'Array(3)' },
];

/** A row of a scalar sparse matrix times one of the `width` components of x, in slices. */
function csr(
  this: Thread,
  x: Values,
  base: number,
  rowStart: Values,
  column: Values,
  a: Values,
  width: number,
): number[] {
  const row = quotient(this.thread.x, width);
  const component = this.thread.x - row * width;
  const first = rowStart[row];
  const count = rowStart[row + 1] - first;
  const sum = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    const j = column[first + k] * width + component;
    const at = first + k;
    const term = slices(a[2 * int(at)], a[2 * int(at) + 1], x[2 * int(j)], x[2 * int(j) + 1], base);
    sum[0] += term[0];
    sum[1] += term[1];
    sum[2] += term[2];
  }
  return sum;
}

/** A scalar row of a sparse matrix of 3×3 blocks times x, in slices. */
function bsr3(
  this: Thread,
  x: Values,
  base: number,
  rowStart: Values,
  column: Values,
  a: Values,
): number[] {
  const row = quotient(this.thread.x, 3);
  const component = this.thread.x - 3 * row;
  const first = rowStart[row];
  const count = rowStart[row + 1] - first;
  const sum = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    for (let c = 0; c < 3; c++) {
      const j = 3 * column[first + k] + c;
      const at = 6 * component + 2 * c;
      const head = a[18 * int(first + k) + int(at)];
      const tail = a[18 * int(first + k) + int(at + 1)];
      const term = slices(head, tail, x[2 * int(j)], x[2 * int(j) + 1], base);
      sum[0] += term[0];
      sum[1] += term[1];
      sum[2] += term[2];
    }
  }
  return sum;
}

/** A row of the matrix of a site's region times the site's values, in slices. */
function regionProduct(
  this: Thread,
  x: Values,
  base: number,
  region: Values,
  a: Values,
  rows: number,
  columns: number,
): number[] {
  const site = quotient(this.thread.x, rows);
  const first = region[site] * columns * rows + (this.thread.x - site * rows);
  const sum = [0, 0, 0];
  for (let c = 0; c < columns; c++) {
    const at = first + c * rows;
    const j = site * columns + c;
    const term = slices(a[2 * int(at)], a[2 * int(at) + 1], x[2 * int(j)], x[2 * int(j) + 1], base);
    sum[0] += term[0];
    sum[1] += term[1];
    sum[2] += term[2];
  }
  return sum;
}

/** A row of a matrix of dense strips times x, in slices. `Strips` has the layout. */
function applyStrips(
  this: Thread,
  x: Values,
  base: number,
  rows: Values,
  strips: Values,
  data: Values,
): number[] {
  const first = rows[3 * this.thread.x];
  const count = rows[3 * this.thread.x + 1];
  const line = rows[3 * this.thread.x + 2];
  const sum = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    const page = strips[6 * int(first + k)];
    const place = strips[6 * int(first + k) + 1];
    const rowStride = strips[6 * int(first + k) + 2];
    const stride = strips[6 * int(first + k) + 3];
    const column = strips[6 * int(first + k) + 4];
    const columns = strips[6 * int(first + k) + 5];
    for (let c = 0; c < columns; c++) {
      const a =
        data[4096 * int(page) + int(place) + int(line) * int(rowStride) + int(c) * int(stride)];
      const head = Math.round(a);
      const j = column + c;
      const term = slices(head, a - head, x[2 * int(j)], x[2 * int(j) + 1], base);
      sum[0] += term[0];
      sum[1] += term[1];
      sum[2] += term[2];
    }
  }
  return sum;
}

/**
 * One node of nodal·(A + B) times vector j of the basis. A pattern is the n + 1 starts of the rows
 * and then the columns. A block is three columns of four numbers.
 */
function arnoldiProduct(
  this: Thread,
  pattern: Values,
  a: Values,
  blockPattern: Values,
  b: Values,
  nodal: Values,
  basis: Values,
  n: number,
  j: number,
): number[] {
  const node = this.thread.x;
  const sum = [0, 0, 0];
  const first = pattern[node];
  const count = pattern[node + 1] - first;
  for (let k = 0; k < count; k++) {
    const other = j * n + pattern[int(n + 1) + int(first + k)];
    const value = a[first + k];
    sum[0] += value * basis[3 * int(other)];
    sum[1] += value * basis[3 * int(other) + 1];
    sum[2] += value * basis[3 * int(other) + 2];
  }
  const firstBlock = blockPattern[node];
  const blocks = blockPattern[node + 1] - firstBlock;
  for (let l = 0; l < blocks; l++) {
    const neighbour = j * n + blockPattern[int(n + 1) + int(firstBlock + l)];
    for (let c = 0; c < 3; c++) {
      const v = basis[3 * int(neighbour) + int(c)];
      sum[0] += v * b[12 * int(firstBlock + l) + int(4 * c)];
      sum[1] += v * b[12 * int(firstBlock + l) + int(4 * c + 1)];
      sum[2] += v * b[12 * int(firstBlock + l) + int(4 * c + 2)];
    }
  }
  return [
    nodal[12 * int(node)] * sum[0] +
      nodal[12 * int(node) + 4] * sum[1] +
      nodal[12 * int(node) + 8] * sum[2],
    nodal[12 * int(node) + 1] * sum[0] +
      nodal[12 * int(node) + 5] * sum[1] +
      nodal[12 * int(node) + 9] * sum[2],
    nodal[12 * int(node) + 2] * sum[0] +
      nodal[12 * int(node) + 6] * sum[1] +
      nodal[12 * int(node) + 10] * sum[2],
  ];
}

/** One node of a sparse matrix of row-major 3×3 blocks times x. */
function blockProduct(
  this: Thread,
  rowStart: Values,
  column: Values,
  a: Values,
  x: Values,
): number[] {
  const first = rowStart[this.thread.x];
  const count = rowStart[this.thread.x + 1] - first;
  const sum = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    for (let c = 0; c < 3; c++) {
      const v = x[3 * column[first + k] + c];
      sum[0] += v * a[9 * int(first + k) + int(c)];
      sum[1] += v * a[9 * int(first + k) + int(c + 3)];
      sum[2] += v * a[9 * int(first + k) + int(c + 6)];
    }
  }
  return sum;
}

/** An entry of a·x + b·y. */
function linear(this: Thread, a: number, x: Values, b: number, y: Values): number {
  return a * x[this.thread.x] + b * y[this.thread.x];
}

/** The product of x with each vector of the basis, in `parts` partial sums of interleaved entries. */
function dots(this: Thread, basis: Values, x: Values, length: number, parts: number): number {
  const j = quotient(this.thread.x, parts);
  const part = this.thread.x - j * parts;
  const count = quotient(length - part + parts - 1, parts);
  let sum = 0;
  for (let k = 0; k < count; k++) {
    const i = part + k * parts;
    sum += basis[int(j) * int(length) + int(i)] * x[i];
  }
  return sum;
}

/** The sum of `parts` consecutive values. */
function sums(this: Thread, partial: Values, parts: number): number {
  let sum = 0;
  for (let k = 0; k < parts; k++) sum += partial[this.thread.x * int(parts) + int(k)];
  return sum;
}

/** An entry of keep·x + scale·Σ weights_j basis_j. */
function combine(
  this: Thread,
  basis: Values,
  length: number,
  count: number,
  weights: Values,
  scale: number,
  x: Values,
  keep: number,
): number {
  let sum = keep * x[this.thread.x];
  for (let j = 0; j < count; j++)
    sum += scale * weights[j] * basis[int(j) * int(length) + this.thread.x];
  return sum;
}

/** One node of a basis of `nodes` nodes in all, followed by scale·x. */
function append(this: Thread, basis: Values, nodes: number, x: Values, scale: number): number[] {
  const i = this.thread.x;
  if (i < nodes) return [basis[3 * int(i)], basis[3 * int(i) + 1], basis[3 * int(i) + 2]];
  return [
    scale * x[3 * int(i - nodes)],
    scale * x[3 * int(i - nodes) + 1],
    scale * x[3 * int(i - nodes) + 2],
  ];
}

/** What the Cayley update of m by the tangent part of a adds to m + 2a, at one node. */
function cayley(this: Thread, m: Values, a: Values): number[] {
  const mx = m[3 * this.thread.x];
  const my = m[3 * this.thread.x + 1];
  const mz = m[3 * this.thread.x + 2];
  const ax = a[3 * this.thread.x];
  const ay = a[3 * this.thread.x + 1];
  const az = a[3 * this.thread.x + 2];
  const normal = mx * ax + my * ay + mz * az;
  const px = ax - normal * mx;
  const py = ay - normal * my;
  const pz = az - normal * mz;
  const square = px * px + py * py + pz * pz;
  const bend = square / (1 + square);
  return [
    -2 * (normal * mx + bend * (px + mx)),
    -2 * (normal * my + bend * (py + my)),
    -2 * (normal * mz + bend * (pz + mz)),
  ];
}

export const kernels = {
  csr,
  bsr3,
  regionProduct,
  applyStrips,
  arnoldiProduct,
  blockProduct,
  linear,
  dots,
  sums,
  combine,
  append,
  cayley,
};

export type KernelName = keyof typeof kernels;

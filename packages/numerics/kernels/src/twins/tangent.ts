// Linear systems in the tangent planes of a field m of unit vectors. An item is a node.
import { bsr3, csr3 } from './sparse.js';

const p = new Float64Array(3);
const q = new Float64Array(3);
const coupling = new Float64Array(3);

/** Sets p and q so that (p, q, m) is a right-handed orthonormal frame. */
function frame(mx: number, my: number, mz: number): void {
  const sign = mz < 0 ? -1 : 1;
  const f = -1 / (sign + mz);
  p[0] = 1 + sign * mx * mx * f;
  p[1] = sign * mx * my * f;
  p[2] = -sign * mx;
  q[0] = mx * my * f;
  q[1] = sign + my * my * f;
  q[2] = -my;
}

function form(left: Float64Array, blocks: Float64Array, node: number, right: Float64Array): number {
  let sum = 0;
  for (let r = 0; r < 3; r++) {
    for (let c = 0; c < 3; c++) sum += left[r] * blocks[9 * node + 3 * r + c] * right[c];
  }
  return sum;
}

/**
 * Inverts the nodal operator (drag − halfStep m·gradient) + spin m× + halfStep hessian on the tangent
 * plane, as a 3×3 block W, which is 0 where `free` is 0. With b = load − gradient, it replaces the
 * coupling K v in `residual` by W (b − halfStep K v) − v. It stores scale·W as three columns of four,
 * and the squares of W b and of the residual in `partial`. An item is `span` nodes.
 */
export function tangentSystem(
  begin: number,
  end: number,
  span: number,
  n: number,
  m: Float64Array,
  gradient: Float64Array,
  hessian: Float64Array,
  spin: Float64Array,
  drag: Float64Array,
  load: Float64Array,
  free: Int32Array,
  halfStep: number,
  v: Float64Array,
  scale: number,
  inverse: Float32Array,
  residual: Float64Array,
  partial: Float64Array,
): void {
  partial.fill(0, 2 * begin, 2 * end);
  for (let i = begin * span; i < Math.min(n, end * span); i++) {
    frame(m[3 * i], m[3 * i + 1], m[3 * i + 2]);
    let shift = drag[i];
    for (let r = 3 * i; r < 3 * i + 3; r++) shift -= halfStep * m[r] * gradient[r];
    const a = shift + halfStep * form(p, hessian, i, p);
    const b = halfStep * form(p, hessian, i, q) - spin[i];
    const c = halfStep * form(q, hessian, i, p) + spin[i];
    const d = shift + halfStep * form(q, hessian, i, q);
    for (let r = 0; r < 3; r++) coupling[r] = halfStep * residual[3 * i + r];
    for (let r = 0; r < 3; r++) {
      let rhs = 0,
        rest = -v[3 * i + r];
      for (let s = 0; s < 3; s++) {
        const entry =
          (free[i] * (p[r] * (d * p[s] - b * q[s]) + q[r] * (a * q[s] - c * p[s]))) /
          (a * d - b * c);
        inverse[12 * i + 4 * s + r] = scale * entry;
        inverse[12 * i + 4 * s + 3] = 0;
        rhs += entry * (load[3 * i + s] - gradient[3 * i + s]);
        rest -= entry * coupling[s];
      }
      residual[3 * i + r] = rhs + rest;
      partial[2 * Math.floor(i / span)] += rhs ** 2;
      partial[2 * Math.floor(i / span) + 1] += (rhs + rest) ** 2;
    }
  }
}

/** Removes from v its part along m. */
export function project(begin: number, end: number, m: Float64Array, v: Float64Array): void {
  for (let i = 3 * begin; i < 3 * end; i += 3) {
    const normal = m[i] * v[i] + m[i + 1] * v[i + 1] + m[i + 2] * v[i + 2];
    for (let r = i; r < i + 3; r++) v[r] -= normal * m[r];
  }
}

/** y += scale · blocks x, with one symmetric 3×3 block for each node. */
export function nodalProduct(
  begin: number,
  end: number,
  blocks: Float64Array,
  x: Float64Array,
  y: Float64Array,
  scale: number,
): void {
  for (let r = 3 * begin; r < 3 * end; r++) {
    for (let c = 0; c < 3; c++) y[r] += scale * blocks[3 * r + c] * x[r - (r % 3) + c];
  }
}

/** y = x + scale · inverse (A + B) x, for a scalar matrix A and a matrix B of 3×3 blocks. */
export function tangentApply(
  begin: number,
  end: number,
  rowStart: Int32Array,
  column: Int32Array,
  values: Float64Array,
  blockRowStart: Int32Array,
  blockColumn: Int32Array,
  blockValues: Float64Array,
  inverse: Float64Array,
  scale: number,
  x: Float64Array,
  y: Float64Array,
): void {
  csr3(begin, end, rowStart, column, values, x, y, scale, 0);
  bsr3(begin, end, blockRowStart, blockColumn, blockValues, x, y, scale, 1);
  for (let i = 3 * begin; i < 3 * end; i += 3) {
    const kx = y[i],
      ky = y[i + 1],
      kz = y[i + 2];
    for (let r = i; r < i + 3; r++) {
      y[r] = x[r] + inverse[3 * r] * kx + inverse[3 * r + 1] * ky + inverse[3 * r + 2] * kz;
    }
  }
}

/** out = ((1 − |a|²) m + 2a)/(1 + |a|²), with a the tangent part of step·v/2. It keeps |m| = 1. */
export function cayley(
  begin: number,
  end: number,
  m: Float64Array,
  v: Float64Array,
  step: number,
  out: Float64Array,
): void {
  for (let i = 3 * begin; i < 3 * end; i += 3) {
    const normal = m[i] * v[i] + m[i + 1] * v[i + 1] + m[i + 2] * v[i + 2];
    for (let r = 0; r < 3; r++) p[r] = 0.5 * step * (v[i + r] - normal * m[i + r]);
    const square = p[0] * p[0] + p[1] * p[1] + p[2] * p[2];
    for (let r = 0; r < 3; r++)
      out[i + r] = m[i + r] + (2 * (p[r] - square * m[i + r])) / (1 + square);
  }
}

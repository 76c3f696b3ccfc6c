import type { Magnet } from '@spinloom/core';
import { LAST, NEXT } from './nodal.js';

/** Q: an orthonormal basis of each tangent plane, which takes 2 coordinates a spin to a spin vector. */
export class HouseholderBasis {
  /** The two vectors of each spin; both are 0 if it is pinned. */
  private readonly columns: Float64Array;

  constructor(private readonly magnet: Magnet) {
    this.columns = new Float64Array(6 * magnet.size);
  }

  /**
   * Reflects one coordinate axis onto each unit vector of m. All spins share the axis, so the basis is
   * as smooth as m, away from one pole. That pole is the one that m stays farthest from.
   */
  align(m: Float64Array): void {
    const reach = new Float64Array(6);
    m.forEach((x, i) => {
      const pole = (i % 3) + (x < 0 ? 0 : 3);
      reach[pole] = Math.max(reach[pole], Math.abs(x));
    });
    const pole = reach.indexOf(Math.min(...reach));
    const axis = pole % 3;
    const sign = pole < 3 ? 1 : -1;
    const others = [NEXT[axis], LAST[axis]];
    const y = new Float64Array(3);
    for (let i = 0; i < m.length; i += 3) {
      for (let d = 0; d < 3; d++) y[d] = m[i + d];
      const across = y[others[0]] ** 2 + y[others[1]] ** 2;
      // m + sign·e, in a form that does not cancel near the pole.
      y[axis] = sign * y[axis] >= 0 ? y[axis] + sign : across / (sign - y[axis]);
      const square = across + y[axis] ** 2;
      // At the pole itself the two other axes are the basis.
      const scale = square < Number.EPSILON ** 2 ? 0 : 2 / square;
      for (let c = 0; c < 2; c++)
        for (let d = 0; d < 3; d++)
          this.columns[2 * i + 3 * c + d] = Number(d === others[c]) - scale * y[d] * y[others[c]];
    }
    this.magnet.hold(this.columns, 6);
  }

  /** v = Q x. */
  expand(x: Float64Array, v: Float64Array): void {
    const { columns } = this;
    for (let n = 0; n < this.magnet.size; n++)
      for (let d = 0; d < 3; d++)
        v[3 * n + d] = columns[6 * n + d] * x[2 * n] + columns[6 * n + 3 + d] * x[2 * n + 1];
  }

  /** x = Qᵀ v. */
  reduce(v: Float64Array, x: Float64Array): void {
    const { columns: q } = this;
    for (let j = 0; j < x.length; j++) {
      const i = 3 * (j >> 1);
      x[j] = q[3 * j] * v[i] + q[3 * j + 1] * v[i + 1] + q[3 * j + 2] * v[i + 2];
    }
  }
}

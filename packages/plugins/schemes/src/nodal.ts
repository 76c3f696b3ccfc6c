// Algebra at single spins. With s = ∫(Ms/γ)φ, the field of a gradient G is h = −G/s, in rad/s, and
// the LLG equation is ∂m/∂t = −m×h + α m×∂m/∂t.
import { type Magnet } from '@spinloom/core';

/** The indices of the two components that follow each one in a cross product. */
export const NEXT: readonly number[] = [1, 2, 0];
export const LAST: readonly number[] = [2, 0, 1];

/** out = a×b at each spin; `out` may be either. */
export function crossSpins(a: Float64Array, b: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < a.length; i += 3) {
    const x = a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1];
    const y = a[i + 2] * b[i] - a[i] * b[i + 2];
    out[i + 2] = a[i] * b[i + 1] - a[i + 1] * b[i];
    out[i] = x;
    out[i + 1] = y;
  }
  return out;
}

/** Adds scale·[w]×, for the vector at index i of w, to the 3×3 block at `place`. */
export function addCrossBlock(
  blocks: Float64Array,
  place: number,
  scale: number,
  w: ArrayLike<number>,
  i: number,
): void {
  for (let d = 0; d < 3; d++) {
    blocks[place + 3 * NEXT[d] + LAST[d]] -= scale * w[i + d];
    blocks[place + 3 * LAST[d] + NEXT[d]] += scale * w[i + d];
  }
}

/** Solves η + η×w = m at each spin for δ = η − m. Then m + 2δ is m turned about w. */
export function halfTurn(m: Float64Array, w: Float64Array, delta: Float64Array): void {
  for (let i = 0; i < m.length; i += 3) {
    const a = w[i],
      b = w[i + 1],
      c = w[i + 2];
    const x = b * m[i + 2] - c * m[i + 1],
      y = c * m[i] - a * m[i + 2],
      z = a * m[i + 1] - b * m[i];
    const scale = 1 / (1 + a * a + b * b + c * c);
    delta[i] = scale * (x + b * z - c * y);
    delta[i + 1] = scale * (y + c * x - a * z);
    delta[i + 2] = scale * (z + a * y - b * x);
  }
}

/** The constants of the nodal equations. */
export class Nodes {
  readonly alpha: Float64Array;
  /** 1/s, and 0 for a pinned spin, which so feels no field. */
  readonly mobility: Float64Array;
  /** The largest γ µ0 Ms: the papers' unit of fields and rates. */
  readonly rate: number;
  private readonly shares: Float64Array;

  constructor(magnet: Magnet) {
    const { lattices, angularMomentum, damping } = magnet;
    this.alpha = damping.map((value, n) => value / angularMomentum[n]);
    this.mobility = magnet.hold(
      angularMomentum.map((value) => 1 / value),
      1,
    );
    this.rate = magnet.omegaM;
    const volumes = Float64Array.from(lattices.flatMap((lattice) => [...lattice.volumes]));
    const total = volumes.reduce((sum, volume) => sum + volume);
    this.shares = volumes.map((volume) => volume / total);
  }

  get leastAlpha(): number {
    return this.alpha.reduce((least, value) => Math.min(least, value));
  }

  /** Turns a gradient into its field, in place. */
  field(gradient: Float64Array): Float64Array {
    const { mobility } = this;
    for (let n = 0; n < mobility.length; n++)
      for (let i = 3 * n; i < 3 * n + 3; i++) gradient[i] *= -mobility[n];
    return gradient;
  }

  /** out = scale (h + α m×h)/(1 + α²). With scale 1 that is the ω of ∂m/∂t = ω×m. */
  angularVelocity(m: Float64Array, h: Float64Array, scale: number, out: Float64Array): void {
    const { alpha } = this;
    crossSpins(m, h, out);
    for (let n = 0; n < alpha.length; n++) {
      const factor = scale / (1 + alpha[n] ** 2);
      for (let i = 3 * n; i < 3 * n + 3; i++) out[i] = factor * (h[i] + alpha[n] * out[i]);
    }
  }

  /** out = ∂m/∂t in the field h. */
  velocity(m: Float64Array, h: Float64Array, out: Float64Array): void {
    this.angularVelocity(m, h, 1, out);
    crossSpins(out, m, out);
  }

  /** The rms over the volume of a field or a velocity, in units of `rate`. */
  norm(x: Float64Array): number {
    const { shares } = this;
    let sum = 0;
    for (let n = 0, i = 0; n < shares.length; n++, i += 3)
      sum += shares[n] * (x[i] * x[i] + x[i + 1] * x[i + 1] + x[i + 2] * x[i + 2]);
    return Math.sqrt(sum) / this.rate;
  }
}

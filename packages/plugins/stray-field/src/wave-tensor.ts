import { dot, type Vector } from '@spinloom/mesh';

/**
 * The demagnetising tensor, row-major, of a wave with the wave vector q in 1/m:
 *
 *     N = (1 − φ) q̂q̂ + φ Θ⊥/tr Θ⊥,      φ = (1 − e^{−qd})/(qd),      1/d = tr Θ⊥.
 *
 * `thinness` Θ is the body's surface over its volume, ∫nn dA/(2V) in 1/m, and Θ⊥ its part across q. That is exact
 * in the bulk, where Θ = 0, and in a film, where Θ = nn/d. The trace is always 1.
 */
export function waveTensor(q: Vector, thinness: ArrayLike<number>, N: Float64Array): Float64Array {
  const length = Math.sqrt(dot(q, q));
  const t = [q[0] / length, q[1] / length, q[2] / length] as Vector;
  const image: Vector = [0, 0, 0];
  for (let k = 0; k < 9; k++) image[(k / 3) | 0] += thinness[k] * t[k % 3];
  const along = dot(t, image);
  const across = thinness[0] + thinness[4] + thinness[8] - along;
  // φ d, which tends to 1/q in the bulk.
  const depth = (across > 0 ? -Math.expm1(-length / across) : 1) / length;
  for (let r = 0, k = 0; r < 3; r++) {
    for (let c = 0; c < 3; c++, k++) {
      const surface = thinness[k] - t[r] * image[c] - image[r] * t[c] + along * t[r] * t[c];
      N[k] = (1 - depth * across) * t[r] * t[c] + depth * surface;
    }
  }
  return N;
}

// Operations on spin vectors, which hold x, y, z for each spin.
import { hashIndex } from '@spinloom/mesh';

/** The dot product of the 3-vectors that start at a[i] and b[i]. For spin n, i is 3n. */
export function dotAt(a: Float64Array, b: Float64Array, i: number): number {
  return a[i] * b[i] + a[i + 1] * b[i + 1] + a[i + 2] * b[i + 2];
}

/** Writes the unit vectors along m; `out` may be m. */
export function normaliseSpins(m: Float64Array, out: Float64Array = m): Float64Array {
  for (let i = 0; i < m.length; i += 3) {
    const length = Math.sqrt(dotAt(m, m, i));
    for (let d = i; d < i + 3; d++) out[d] = m[d] / length;
  }
  return out;
}

/** Removes from each vector its part along the unit vector m. */
export function makeTangent(vector: Float64Array, m: Float64Array): Float64Array {
  for (let i = 0; i < m.length; i += 3) {
    const normal = dotAt(vector, m, i);
    for (let d = i; d < i + 3; d++) vector[d] -= normal * m[d];
  }
  return vector;
}

/** A fixed number between −½ and ½ for each index, with no pattern that a mesh could share. */
export function scattered(index: number): number {
  return hashIndex(index) / 2 ** 32;
}

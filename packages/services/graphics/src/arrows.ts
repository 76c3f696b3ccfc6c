import { normalise, type Vector } from '@spinloom/mesh';
import { boundsOf } from './patch.js';

export interface Arrow {
  position: Vector;
  /** Of the triangle that it sits on. */
  normal: Vector;
  /** The field at its place, from values at the corners with `width` components. */
  valueOf(values: ArrayLike<number>, width: number): number[];
}

/** Between a triangle's corners, of which the second and the third have the weights b and c. */
const interpolator =
  (corner: number, b: number, c: number): Arrow['valueOf'] =>
  (values, width) => {
    const value = [];
    for (let k = width * corner; value.length < width; k++)
      value.push((1 - b - c) * values[k] + b * values[k + width] + c * values[k + 2 * width]);
    return value;
  };

/**
 * Places for arrows on triangles, on a square grid whatever the mesh. Each triangle takes the points
 * of the grid in the coordinate plane that it faces most.
 */
export function placeArrows(corners: Float64Array, spacing: number): Arrow[] {
  const { centre, size } = boundsOf(corners);
  // The rim of a film is too narrow for arrows, unless the body is a wire and has no wider side.
  const narrow = Math.min(spacing, size.toSorted((a, b) => a - b)[1]) / 2;
  const counts = size.map((length) => Math.max(1, Math.floor(length / spacing)));
  // Slightly off centre, so that no point falls on an edge of a regular mesh.
  const origin = centre.map(
    (x, d) => x - spacing * ((counts[d] - 1) / 2 + 1e-6 * [1, 2.3, 4.1][d]),
  );
  const arrows: Arrow[] = [];
  const [p, q, n, first, last] = [0, 1, 2, 3, 4].map((): Vector => [0, 0, 0]);
  for (let at = 0; at < corners.length; at += 9) {
    let missed = 0;
    for (let d = 0; d < 3; d++) {
      const start = corners[at + d] - origin[d];
      p[d] = corners[at + 3 + d] - corners[at + d];
      q[d] = corners[at + 6 + d] - corners[at + d];
      first[d] = Math.max(0, Math.ceil((start + Math.min(0, p[d], q[d])) / spacing));
      last[d] = Math.min(counts[d] - 1, (start + Math.max(0, p[d], q[d])) / spacing);
      if (first[d] > last[d]) missed++;
    }
    if (missed > 1) continue;
    let w = 0;
    for (let d = 0; d < 3; d++) {
      n[d] = p[(d + 1) % 3] * q[(d + 2) % 3] - p[(d + 2) % 3] * q[(d + 1) % 3];
      if (Math.abs(n[d]) > Math.abs(n[w])) w = d;
    }
    const u = (w + 1) % 3,
      v = (w + 2) % 3;
    if (n[w] === 0 || Math.min(size[u], size[v]) < narrow) continue;
    for (let i = first[u]; i <= last[u]; i++) {
      for (let j = first[v]; j <= last[v]; j++) {
        const du = origin[u] + i * spacing - corners[at + u];
        const dv = origin[v] + j * spacing - corners[at + v];
        const b = (du * q[v] - dv * q[u]) / n[w];
        const c = (dv * p[u] - du * p[v]) / n[w];
        if (b < 0 || c < 0 || b + c > 1) continue;
        const valueOf = interpolator(at / 3, b, c);
        arrows.push({ position: valueOf(corners, 3) as Vector, normal: normalise(n), valueOf });
      }
    }
  }
  return arrows;
}

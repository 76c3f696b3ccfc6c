import { normalise, type Vector } from '@spinloom/mesh';
import { boundsOf } from './patch.js';

export interface Arrow {
  position: Vector;
  /** Of the triangle that it sits on. */
  normal: Vector;
  /** The field at its place, from values at the corners with `width` components. */
  valueOf(values: ArrayLike<number>, width: number): number[];
}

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
  const [p, q, n] = [0, 1, 2].map((): Vector => [0, 0, 0]);
  for (let at = 0; at < corners.length; at += 9) {
    for (let d = 0; d < 3; d++) {
      p[d] = corners[at + 3 + d] - corners[at + d];
      q[d] = corners[at + 6 + d] - corners[at + d];
    }
    let w = 0;
    for (let d = 0; d < 3; d++) {
      n[d] = p[(d + 1) % 3] * q[(d + 2) % 3] - p[(d + 2) % 3] * q[(d + 1) % 3];
      if (Math.abs(n[d]) > Math.abs(n[w])) w = d;
    }
    const u = (w + 1) % 3,
      v = (w + 2) % 3;
    if (n[w] === 0 || Math.min(size[u], size[v]) < narrow) continue;
    const index = (d: number, step: number): number =>
      (corners[at + d] + step - origin[d]) / spacing;
    const first = (d: number): number => Math.max(0, Math.ceil(index(d, Math.min(0, p[d], q[d]))));
    const last = (d: number): number => Math.min(counts[d] - 1, index(d, Math.max(0, p[d], q[d])));
    for (let i = first(u); i <= last(u); i++) {
      for (let j = first(v); j <= last(v); j++) {
        const [du, dv] = [(i - index(u, 0)) * spacing, (j - index(v, 0)) * spacing];
        const [b, c] = [(du * q[v] - dv * q[u]) / n[w], (dv * p[u] - du * p[v]) / n[w]];
        if (b < 0 || c < 0 || b + c > 1) continue;
        const valueOf = (values: ArrayLike<number>, width: number): number[] =>
          Array.from({ length: width }, (_, d) => {
            const k = (width * at) / 3 + d;
            return (1 - b - c) * values[k] + b * values[k + width] + c * values[k + 2 * width];
          });
        arrows.push({ position: valueOf(corners, 3) as Vector, normal: normalise(n), valueOf });
      }
    }
  }
  return arrows;
}

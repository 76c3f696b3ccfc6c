import type { Mesh } from '../mesh.js';
import { norm, type Vector } from '../vector.js';
import { cellsFor, kuhnGrid, withSurfaces } from './grid.js';

/**
 * An ellipsoid centred on the origin, with the surface `surface`. It is a cube of cells, blown up
 * more the nearer they are to its faces. The cell diagonals point outwards, so no tetrahedron has
 * all its corners on the surface.
 */
export function ellipsoid(semiAxes: Vector, size: number): Mesh {
  const half = semiAxes.map((a) => Math.max(2, cellsFor(a, size))) as Vector;
  const place = (index: Vector): Vector => {
    const p = index.map((i, d) => i / half[d] - 1) as Vector;
    const shell = Math.max(...p.map(Math.abs));
    if (shell === 0) return p;
    // The tangent spaces the nodes of a shell at equal angles.
    const direction = p.map((x) => Math.tan((Math.PI * x) / (4 * shell))) as Vector;
    return p.map(
      (x, d) => semiAxes[d] * ((1 - shell) * x + (shell * shell * direction[d]) / norm(direction)),
    ) as Vector;
  };
  return withSurfaces(kuhnGrid(half.map((n) => 2 * n) as Vector, place, half), {
    surface: () => true,
  });
}

import type { Mesh } from '../mesh.js';
import { cellsFor, checkCount, withSurfaces } from './grid.js';

/** A cylinder about z, centred on the origin, with the surfaces `zmin`, `zmax` and `side`. */
export function cylinder(diameter: number, thickness: number, size: number): Mesh {
  const rings = cellsFor(diameter / 2, size);
  const layers = cellsFor(thickness, size);
  checkCount(18 * rings * rings * layers);
  const { disc, triangles } = triangulateDisc(diameter / 2, rings);
  const points: number[] = [];
  const tetrahedra: number[] = [];
  for (let layer = 0; layer <= layers; layer++) {
    for (const [x, y] of disc) points.push(x, y, thickness * (layer / layers - 0.5));
    if (layer === layers) break;
    // Cutting each prism by the order of its nodes makes neighbours agree on their diagonals.
    for (const triangle of triangles) {
      const [a, b, c] = triangle
        .toSorted((p, q) => p - q)
        .map((node) => node + layer * disc.length);
      const [d, e, f] = [a, b, c].map((node) => node + disc.length);
      tetrahedra.push(a, b, c, f, a, b, e, f, a, d, e, f);
    }
  }
  return withSurfaces(
    { points, tetrahedra },
    {
      zmin: ([, , z]) => z === -thickness / 2,
      zmax: ([, , z]) => z === thickness / 2,
      side: () => true,
    },
  );
}

/** Concentric rings of 6, 12, 18… nodes about the centre. */
function triangulateDisc(
  radius: number,
  rings: number,
): { disc: number[][]; triangles: number[][] } {
  const node = (ring: number, k: number): number =>
    ring === 0 ? 0 : 1 + 3 * ring * (ring - 1) + (k % (6 * ring));
  const disc = [[0, 0]];
  const triangles: number[][] = [];
  for (let ring = 1; ring <= rings; ring++) {
    for (let k = 0; k < 6 * ring; k++) {
      const angle = (Math.PI * k) / (3 * ring);
      disc.push([Math.cos(angle), Math.sin(angle)].map((x) => (x * radius * ring) / rings));
      const inner = k - Math.floor(k / ring);
      triangles.push([node(ring, k), node(ring, k + 1), node(ring - 1, inner)]);
      if ((k + 1) % ring !== 0)
        triangles.push([node(ring - 1, inner), node(ring, k + 1), node(ring - 1, inner + 1)]);
    }
  }
  return { disc, triangles };
}

import type { Mesh } from './mesh.js';

/** The size of a region and of its tetrahedra. */
export interface RegionSize {
  /** Their number. */
  tetrahedra: number;
  /** In m³. */
  volume: number;
  /** The shortest edge, in m. */
  shortest: number;
  /** The mean edge, in m. */
  mean: number;
  /** The longest edge, in m. */
  longest: number;
}

const sizes = new WeakMap<Mesh, RegionSize[]>();

/** The size of each region, by region index. */
export function regionSizes(mesh: Mesh): readonly RegionSize[] {
  if (sizes.has(mesh)) return sizes.get(mesh)!;
  const { points, tetrahedra } = mesh;
  const all = mesh.regions.map(() => ({
    tetrahedra: 0,
    volume: 0,
    shortest: Infinity,
    mean: 0,
    longest: 0,
  }));
  mesh.regionOf.forEach((region, element) => {
    const size = all[region];
    size.tetrahedra++;
    size.volume += mesh.volumes[element];
    for (let a = 1; a < 4; a++) {
      for (let b = 0; b < a; b++) {
        const p = 3 * tetrahedra[4 * element + a],
          q = 3 * tetrahedra[4 * element + b];
        let square = 0;
        for (let d = 0; d < 3; d++) square += (points[p + d] - points[q + d]) ** 2;
        const length = Math.sqrt(square);
        size.shortest = Math.min(size.shortest, length);
        size.longest = Math.max(size.longest, length);
        size.mean += length;
      }
    }
  });
  for (const size of all) size.mean /= 6 * size.tetrahedra;
  sizes.set(mesh, all);
  return all;
}

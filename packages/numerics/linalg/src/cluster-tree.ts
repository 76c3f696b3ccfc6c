import { symmetricEigen } from './symmetric-eigen.js';

/** The unknowns order[start] to order[start + size − 1], with a ball that holds their supports. */
export interface Cluster {
  start: number;
  size: number;
  centre: number[];
  radius: number;
  children: Cluster[];
}

/** Halves a set of balls along its longest principal axis, down to `leafSize`. */
export function clusterTree(
  centres: Float64Array,
  radii: Float64Array,
  leafSize: number,
): { root: Cluster; order: Int32Array } {
  const order = Int32Array.from(radii, (_, i) => i);
  const key = new Float64Array(radii.length);

  function build(start: number, size: number): Cluster {
    const members = order.subarray(start, start + size);
    const centre = [0, 1, 2].map(
      (d) => members.reduce((sum, i) => sum + centres[3 * i + d], 0) / size,
    );
    const moments = new Float64Array(9);
    let radius = 0;
    for (const i of members) {
      const offset = centre.map((c, d) => centres[3 * i + d] - c);
      for (let k = 0; k < 9; k++) moments[k] += offset[k % 3] * offset[Math.floor(k / 3)];
      radius = Math.max(radius, Math.hypot(...offset) + radii[i]);
    }
    if (size <= leafSize) return { start, size, centre, radius, children: [] };
    const [x, y, z] = symmetricEigen(moments, 3).vectors[0];
    for (const i of members)
      key[i] = x * centres[3 * i] + y * centres[3 * i + 1] + z * centres[3 * i + 2];
    members.sort((i, j) => key[i] - key[j]);
    const half = 2 * Math.round(size / 4);
    return {
      start,
      size,
      centre,
      radius,
      children: [build(start, half), build(start + half, size - half)],
    };
  }

  return { root: build(0, radii.length), order };
}

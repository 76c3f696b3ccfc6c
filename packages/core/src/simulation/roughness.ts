import type { Space } from '@spinloom/fem';
import type { Magnet } from '../contract/magnet.js';

/** Looks for a spin that points too far from a neighbour. */
export class RoughnessWatch {
  /** m at the last search, and how far a spin may move from there before an edge can be too rough. */
  private readonly searched: Float64Array;
  private leeway = 0;
  private readonly limit: number;
  private readonly periods: number[];

  /** A spin counts only if all such neighbours are further away than the `reach` of its region, in m. */
  constructor(
    private readonly magnet: Magnet,
    readonly degrees: number,
    private readonly reach?: readonly number[],
  ) {
    this.searched = new Float64Array(3 * magnet.size);
    this.limit = 2 * Math.sin((degrees * Math.PI) / 360);
    const { mesh } = magnet.lattices[0].space;
    const { low, high } = mesh.bounds();
    this.periods = high.map((x, d) => (mesh.periodic?.axes.includes(d) ? x - low[d] : Infinity));
  }

  /** The index of a region that has such a spin. */
  find(): number | undefined {
    const { magnet, searched, limit, reach } = this;
    const m = magnet.directions();
    let i = 0;
    while (i < m.length && distanceSquared(m, i, searched, i) < this.leeway ** 2) i += 3;
    if (i === m.length) return undefined;
    let widest = 0;
    for (const { space, offset } of magnet.lattices) {
      const { rowStart, column } = space.pattern;
      for (let i = 0; i < space.size; i++) {
        let own = 0;
        for (let k = rowStart[i]; column[k] < i; k++)
          own = Math.max(own, distanceSquared(m, 3 * (offset + i), m, 3 * (offset + column[k])));
        widest = Math.max(widest, own);
        const region = space.regionOf[i];
        if (own > limit ** 2 && (!reach || this.nearest(m, space, offset, i) > reach[region]))
          return region;
      }
    }
    searched.set(m);
    this.leeway = Math.max(0, limit - Math.sqrt(widest)) / 2;
    return undefined;
  }

  /** The distance to the nearest neighbour that points too far from spin i. */
  private nearest(m: Float64Array, { pattern, points }: Space, offset: number, i: number): number {
    let nearest = Infinity;
    for (const j of pattern.column.subarray(pattern.rowStart[i], pattern.rowStart[i + 1])) {
      if (distanceSquared(m, 3 * (offset + i), m, 3 * (offset + j)) <= this.limit ** 2) continue;
      const gaps = this.periods.map((period, d) => {
        const gap = Math.abs(points[3 * i + d] - points[3 * j + d]);
        return Math.min(gap, period - gap);
      });
      nearest = Math.min(nearest, Math.hypot(...gaps));
    }
    return nearest;
  }
}

export function distanceSquared(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j],
    y = a[i + 1] - b[j + 1],
    z = a[i + 2] - b[j + 2];
  return x * x + y * y + z * z;
}

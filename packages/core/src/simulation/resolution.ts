import type { Magnet } from '../model/magnet.js';

/** Beyond this angle the discrete exchange energy is 9% too low, and a wall can stick or collapse. */
const LARGEST_DEGREES = 60;
const UNDER_NOISE =
  'If noise does that, at spins of small volume such as corners, smaller cells make it worse: look at a snapshot.';

/** Looks for an edge whose two ends point too far apart. */
export class RoughnessWatch {
  /** m at the last search, and how far a spin may move from there before an edge can be too rough. */
  private readonly searched: Float64Array;
  private leeway = 0;

  constructor(
    private readonly magnet: Magnet,
    private readonly noisy: boolean,
  ) {
    this.searched = new Float64Array(3 * magnet.size);
  }

  warning(): string | undefined {
    const { magnet, searched } = this;
    const m = magnet.directions();
    let i = 0;
    while (i < m.length && distanceSquared(m, i, searched, i) < this.leeway ** 2) i += 3;
    if (i === m.length) return undefined;
    const limit = 2 * Math.sin((LARGEST_DEGREES * Math.PI) / 360);
    let widest = 0;
    for (const { space, offset } of magnet.lattices) {
      const { rowStart, column } = space.pattern;
      for (let i = 0; i < space.size; i++) {
        for (let k = rowStart[i]; column[k] < i; k++) {
          const square = distanceSquared(m, 3 * (offset + i), m, 3 * (offset + column[k]));
          if (square > widest) widest = square;
        }
        if (widest <= limit ** 2) continue;
        const { name } = space.mesh.regions[space.regionOf[i]];
        return `In "${name}", neighbouring spins are over ${LARGEST_DEGREES}° apart, which the mesh cannot resolve. ${this.noisy ? UNDER_NOISE : 'Refine it.'}`;
      }
    }
    searched.set(m);
    this.leeway = (limit - Math.sqrt(widest)) / 2;
    return undefined;
  }
}

function distanceSquared(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j],
    y = a[i + 1] - b[j + 1],
    z = a[i + 2] - b[j + 2];
  return x * x + y * y + z * z;
}

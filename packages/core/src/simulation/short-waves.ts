import type { Magnet } from '../contract/magnet.js';
import { distanceSquared } from './roughness.js';

/** Less motion than this, in radians at every spin, may be what a relaxation has left. */
const FAINTEST = 1e-4;
/** The rows that are measured lie this share of their number apart. */
const THINNING = 1 / 8;

/**
 * The wavelength, in cells, of the motion δ = m − m(start) over a stage. For a wave along an axis of a grid,
 * Σ V |δ_a − δ_b|²/20 over the edges of the tetrahedra is (2/3) sin²(qh/2) of Σ V |δ_a|²/4 over their corners.
 */
export class WavelengthWatch {
  private readonly start: Float64Array;
  private readonly motion: Float64Array;
  /** Those two sums by region, added up over the rows. */
  private readonly edges: Float64Array;
  private readonly corners: Float64Array;
  private largest = 0;
  private rows = 0;
  private measured = 0;

  constructor(private readonly magnet: Magnet) {
    this.start = magnet.directions().slice();
    this.motion = new Float64Array(this.start.length);
    [this.edges, this.corners] = [0, 1].map(() => new Float64Array(magnet.lattices[0].Ms.length));
  }

  /** Takes in the present state. */
  addRow(): void {
    const weight = ++this.rows - this.measured;
    if (weight < THINNING * this.rows) return;
    this.measured = this.rows;
    const { magnet, motion, start, edges, corners } = this;
    const m = magnet.directions();
    for (let i = 0; i < m.length; i++) {
      motion[i] = m[i] - start[i];
      this.largest = Math.max(this.largest, Math.abs(motion[i]));
    }
    const at = new Int32Array(4);
    for (const { space, offset } of magnet.lattices) {
      const { volumes, regionOf } = space.mesh;
      for (const element of space.elements) {
        let [differences, squares] = [0, 0];
        for (let a = 0; a < 4; a++) {
          const i = (at[a] = 3 * (offset + space.unknown(element, a)));
          squares += motion[i] ** 2 + motion[i + 1] ** 2 + motion[i + 2] ** 2;
          for (let b = 0; b < a; b++) differences += distanceSquared(motion, i, motion, at[b]);
        }
        edges[regionOf[element]] += (weight * volumes[element] * differences) / 20;
        corners[regionOf[element]] += (weight * volumes[element] * squares) / 4;
      }
    }
  }

  /** The cells to a wavelength, and the index of the region that is most to blame; nothing if m has hardly moved. */
  result(): { cells: number; region: number } | undefined {
    if (this.largest < FAINTEST) return undefined;
    const [edges, corners] = [this.edges, this.corners].map((all) => all.reduce((a, b) => a + b));
    return {
      cells: Math.PI / Math.asin(Math.sqrt(Math.min(1, (1.5 * edges) / corners))),
      region: this.edges.indexOf(Math.max(...this.edges)),
    };
  }
}

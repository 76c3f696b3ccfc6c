import type { ConvolutionKernel } from '@spinloom/linalg';
import type { CellGrid } from './cell-grid.js';
import { CellPair } from './newell.js';

/** Images are summed out to this many times the longest period or width. What lies beyond acts uniformly. */
const REACH = 8;
/** Across a gap of this many periods, only the mean of a periodic layer is felt. */
const SCREENED = 3;

/** The interaction of the grid's cells, with the images of its periods. */
export function demagnetisingTensor(grid: CellGrid): ConvolutionKernel {
  const { cells, dx, dy, layers, periodic } = grid;
  const lengths = [cells[0] * dx, cells[1] * dy];
  const both = periodic[0] && periodic[1];
  const height = layers.at(-1)!.centre - layers[0].centre + layers[0].thickness;
  const reach =
    REACH *
    Math.max(...lengths, both ? Math.max(...layers.map(({ thickness }) => thickness)) : height);
  const images = lengths.map((length, axis) => (periodic[axis] ? Math.ceil(reach / length) : 0));
  // On a periodic axis the offsets up to half the period give the rest by symmetry.
  const fold = (offset: number, axis: number): number =>
    periodic[axis] ? Math.min(offset, cells[axis] - offset) : offset;
  const width = cells[0];

  /** The tensors between two layers for every offset. */
  function plane(target: number, source: number): Float64Array {
    const [a, b] = [layers[target].thickness, layers[source].thickness];
    const Z = layers[target].centre - layers[source].centre;
    const pair = new CellPair([dx, dy, a], [dx, dy, b]);
    const values = new Float64Array(6 * width * cells[1]);
    const screened = both && Math.abs(Z) - (a + b) / 2 > SCREENED * Math.max(...lengths);
    for (let cell = 0; cell < width * cells[1] && !screened; cell++) {
      const [x, y] = [cell % width, Math.floor(cell / width)];
      const out = values.subarray(6 * cell, 6 * cell + 6);
      const [fx, fy] = [fold(x, 0), fold(y, 1)];
      if (fx !== x || fy !== y) {
        const [sx, sy] = [fx === x ? 1 : -1, fy === y ? 1 : -1];
        [1, 1, 1, sy, sx, sx * sy].forEach(
          (sign, c) => (out[c] = sign * values[6 * (fy * width + fx) + c]),
        );
        continue;
      }
      for (let i = -images[0]; i <= images[0]; i++) {
        for (let j = -images[1]; j <= images[1]; j++)
          pair.add(x * dx + i * lengths[0], y * dy + j * lengths[1], Z, out);
      }
      if (periodic[0] && 2 * x === cells[0]) out[4] = out[5] = 0;
      if (periodic[1] && 2 * y === cells[1]) out[3] = out[5] = 0;
    }
    addFarImages(values, dx * dy * a, dx * dy * b, target === source);
    return values;
  }

  function addFarImages(
    values: Float64Array,
    target: number,
    source: number,
    sameLayer: boolean,
  ): void {
    const count = values.length / 6;
    const axis = periodic.indexOf(true);
    for (let c = 0; c < 3 && axis >= 0; c++) {
      let shift: number;
      if (both) {
        // A uniform sheet has N_zz = 1 inside, and no other field.
        shift = (c === 2 && sameLayer ? target : 0) / count;
        for (let cell = 0; cell < count; cell++) shift -= values[6 * cell + c] / count;
      } else {
        // Two half-lines of dipoles.
        shift =
          ((c === axis ? -2 : 1) * target * source) /
          (4 * Math.PI * lengths[axis] ** 3 * (images[axis] + 0.5) ** 2);
      }
      for (let cell = 0; cell < count; cell++) values[6 * cell + c] += shift;
    }
  }

  let last: { target: number; source: number; values: Float64Array } | undefined;
  return {
    ...grid,
    tensor(x, y, target, source, out) {
      if (last?.target !== target || last.source !== source)
        last = { target, source, values: plane(target, source) };
      for (let c = 0; c < 6; c++) out[c] = last.values[6 * (y * width + x) + c];
    },
  };
}

// The energy of the waves that the means over a grid's cells miss.
import type { RowWriter } from '@spinloom/linalg';
import type { Vector } from '@spinloom/mesh';
import { layerOf, type CellGrid } from './cell-grid.js';
import { cellThinness } from './thinness.js';
import { waveTensor } from './wave-tensor.js';

const AXES = [0, 1, 2];
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];
/** At the bits that a pattern and a corner share: the sign there of the pattern that alternates along its axes. */
const SIGNS = [1, -1, -1, 1, -1, 1, 1, -1];

/** The diagonal tensor of each pattern. Its waves go either way along an axis, so the other entries cancel. */
function patternTensors(sides: number[], thinness: Float64Array): number[][] {
  const [across, N] = [0, 1].map(() => new Float64Array(9));
  return CORNERS.map((pattern) => {
    // The uniform pattern has only what unequal shares leak into it, which is rough.
    const q = AXES.map((d) => (((pattern || 7) >> d) & 1) * (Math.PI / sides[d])) as Vector;
    for (const d of AXES) across[4 * d] = q[d] === 0 ? thinness[d] : 0;
    waveTensor(q, across, N);
    return [N[0], N[4], N[8]];
  });
}

/**
 * A cell's matrix over its volume, at 3(8a + b) + component for the corners a and b. The values less their mean split
 * into patterns, each with the tensor of its wave. The mean gets 3/4 of the tensors of the axes that have several
 * cells, weighted towards the longest side, where exchange is weakest.
 */
function cellMatrix(
  sides: number[],
  cells: number[],
  thinness: Float64Array,
  shares: Float64Array,
): Float64Array {
  const tensors = patternTensors(sides, thinness);
  const matrix = new Float64Array(192);
  const addSquare = (row: ArrayLike<number>, tensor: number[], scale: number): void => {
    for (let pair = 0; pair < 64; pair++) {
      for (let d = 0; d < 3; d++)
        matrix[3 * pair + d] += scale * row[pair >> 3] * row[pair & 7] * tensor[d];
    }
  };
  const carriers = AXES.filter((d) => cells[d] > 1);
  const total = carriers.reduce((sum, d) => sum + sides[d] ** 2, 0);
  for (const d of carriers) addSquare(shares, tensors[1 << d], (0.75 * sides[d] ** 2) / total);
  for (const pattern of CORNERS) {
    const row = CORNERS.map((a) => SIGNS[pattern & a] * Math.sqrt(shares[a] / 8));
    const sum = row.reduce((a, b) => a + b);
    const centred = row.map((value, a) => value - sum * shares[a]);
    addSquare(centred, tensors[pattern], 1);
  }
  return matrix;
}

/**
 * The rows of a positive semidefinite matrix over the sites, in m³, whose trace over the components is β − PᵀVP/4,
 * for the lumped mass β, the cell means P and the cells' volumes V. `Ms` is by group.
 */
export function cellWaves(grid: CellGrid, size: number, Ms: readonly number[]): RowWriter {
  const { cells, dx, dy, groupOf, corners, shares } = grid;
  const thinness = cellThinness(grid, Ms);
  const known = new Map<string, Float64Array>();
  // All that a cell's matrix depends on, without the round-off in which like cells differ.
  const traits = new Float32Array(12);
  let matrix: Float64Array | undefined;
  const matrices = Array.from(groupOf, (group, cell) => {
    if (group < 0) return undefined;
    const { thickness } = layerOf(grid, cell);
    const own = [
      thinness.subarray(3 * cell, 3 * cell + 3),
      shares.subarray(8 * cell, 8 * cell + 8),
    ];
    let same = true;
    for (let k = 0; k < 12; k++) {
      const value = Math.fround(k < 3 ? own[0][k] : k < 11 ? own[1][k - 3] : thickness);
      same &&= value === traits[k];
      traits[k] = value;
    }
    if (same) return matrix;
    const key = traits.join();
    matrix = known.get(key) ?? cellMatrix([dx, dy, thickness], cells, own[0], own[1]);
    known.set(key, matrix);
    return matrix;
  });
  // The corners at each site, as linked lists.
  const [first, next] = [size, corners.length].map((length) => new Int32Array(length).fill(-1));
  corners.forEach((site, k) => {
    if (!matrices[k >> 3]) return;
    next[k] = first[site];
    first[site] = k;
  });
  return (site, add) => {
    for (let k = first[site]; k >= 0; k = next[k]) {
      const volume = dx * dy * layerOf(grid, k >> 3).thickness;
      for (let b = 0; b < 8; b++)
        add(corners[(k & ~7) + b], matrices[k >> 3]!, 24 * (k & 7) + 3 * b, volume);
    }
  };
}

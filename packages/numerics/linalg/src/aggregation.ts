// Coarsening by aggregation, for matrices of 3×3 blocks with six soft modes.
import { SparseMatrix } from './sparse-matrix.js';

export const MODES = 6;

/** A level's matrix, its nodes of `width` rows each, and the soft modes at each scalar unknown. */
export interface Level {
  matrix: SparseMatrix;
  width: 1 | 2;
  modes: Float64Array;
}

/** For each node, the others that it is strongly coupled to, by the first of its rows. */
function strongNeighbours({ matrix, width }: Level, threshold: number): number[][] {
  const { rowStart, column, values } = matrix;
  const square = (k: number): number => {
    let sum = 0;
    for (let d = 9 * k; d < 9 * k + 9; d++) sum += values[d] ** 2;
    return sum;
  };
  const own = Float64Array.from({ length: matrix.rows / width }, (_, i) =>
    Math.sqrt(square(matrix.find(width * i, width * i))),
  );
  return Array.from(own, (_, i) => {
    const strong = [];
    for (let k = rowStart[width * i]; k < rowStart[width * i + 1]; k++) {
      const j = column[k] / width;
      if (j !== i && Number.isInteger(j) && square(k) > threshold ** 2 * own[i] * own[j])
        strong.push(j);
    }
    return strong;
  });
}

/** Groups the nodes. One that is coupled to none is left out, since smoothing alone solves for it. */
function aggregate(neighbours: number[][]): number[][] {
  const groups: number[][] = [];
  const groupOf = new Int32Array(neighbours.length).fill(-1);
  neighbours.forEach((around, i) => {
    if (around.length === 0 || groupOf[i] >= 0 || around.some((j) => groupOf[j] >= 0)) return;
    for (const j of [i, ...around]) groupOf[j] = groups.length;
    groups.push([i, ...around]);
  });
  neighbours.forEach((around, i) => {
    const joined = groupOf[i] < 0 ? around.find((j) => groupOf[j] >= 0) : undefined;
    if (joined !== undefined) groups[groupOf[joined]].push(i);
  });
  return groups;
}

/**
 * The prolongation that spans the soft modes on each group, and those modes on the coarse level.
 * A mode that a group cannot tell from the others gets a column of zeros.
 */
export function tentativeProlongation(
  level: Level,
  threshold: number,
): { prolongation: SparseMatrix; modes: Float64Array } {
  const { matrix, width } = level;
  const groups = aggregate(strongNeighbours(level, threshold));
  const q = level.modes.slice();
  const modes = new Float64Array(MODES * MODES * groups.length);
  const groupOfRow = new Int32Array(matrix.rows).fill(-1);
  groups.forEach((nodes, g) => {
    const places: number[] = [];
    for (const node of nodes) {
      groupOfRow.fill(g, width * node, width * (node + 1));
      for (let i = 3 * width * node; i < 3 * width * (node + 1); i++) places.push(MODES * i);
    }
    const dot = (a: number, b: number): number =>
      places.reduce((sum, i) => sum + q[i + a] * q[i + b], 0);
    for (let b = 0; b < MODES; b++) {
      const before = Math.sqrt(dot(b, b));
      for (let a = 0; a < b; a++) {
        const overlap = (modes[MODES * (MODES * g + a) + b] = dot(a, b));
        for (const i of places) q[i + b] -= overlap * q[i + a];
      }
      const length = Math.sqrt(dot(b, b));
      const independent = length > 1e-8 * before;
      modes[MODES * (MODES * g + b) + b] = independent ? length : 0;
      for (const i of places) q[i + b] = independent ? q[i + b] / length : 0;
    }
  });
  const rowStart = new Int32Array(matrix.rows + 1);
  groupOfRow.forEach((g, i) => (rowStart[i + 1] = rowStart[i] + (g < 0 ? 0 : 2)));
  const prolongation = new SparseMatrix(
    2 * groups.length,
    rowStart,
    new Int32Array(rowStart[matrix.rows]),
    3,
  );
  groupOfRow.forEach((g, i) => g >= 0 && prolongation.column.set([2 * g, 2 * g + 1], rowStart[i]));
  prolongation.forEachScalar(
    (i, j, place) => (prolongation.values[place] = q[MODES * i + (j % MODES)]),
  );
  return { prolongation, modes };
}

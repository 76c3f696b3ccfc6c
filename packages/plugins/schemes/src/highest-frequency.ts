import type { Magnet } from '@spinloom/core';
import type { SparseMatrix } from '@spinloom/linalg';

/** Gershgorin's bound in rad/s on the spin waves of these matrices, with the lumped mass. */
export function highestFrequency(magnet: Magnet, matrices: readonly SparseMatrix[]): number {
  const sums = new Float64Array(3 * magnet.size);
  for (const matrix of matrices) {
    matrix.forEachScalar((i, _, place) => {
      const size = Math.abs(matrix.values[place]);
      if (matrix.block === 3) sums[i] += size;
      else for (let d = 0; d < 3; d++) sums[3 * i + d] += size;
    });
  }
  return sums.reduce(
    (most, sum, i) => Math.max(most, sum / magnet.angularMomentum[Math.floor(i / 3)]),
    0,
  );
}

// Normington and Ruggeri's algorithms never normalise, so their spins grow.
import type { Magnet } from '@spinloom/core';

export function lengthOf(m: Float64Array, spin: number): number {
  return Math.sqrt(m[3 * spin] ** 2 + m[3 * spin + 1] ** 2 + m[3 * spin + 2] ** 2);
}

/** The largest ||m| − 1| of any spin, and the largest volume mean of ||m|² − 1| of any lattice. */
export function lengthErrors({ lattices, m }: Magnet): { largest: number; mean: number } {
  let largest = 0;
  const means = lattices.map(({ volumes, offset }) => {
    let sum = 0,
      total = 0;
    volumes.forEach((volume, i) => {
      const length = lengthOf(m, offset + i);
      largest = Math.max(largest, Math.abs(length - 1));
      sum += volume * Math.abs(length ** 2 - 1);
      total += volume;
    });
    return sum / total;
  });
  return { largest, mean: Math.max(...means) };
}

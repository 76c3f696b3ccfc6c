import type { Drive } from '@spinloom/core';
import type { Body } from './body.js';
import type { Solid } from './solid.js';

export function magnetostrain(solid?: Solid): number {
  return solid ? Math.max(...solid.Z.map(Math.abs)) : 0;
}

/** The orders of the displacement that the supports prescribe, and of the strain that the other drives cause. */
export function drivenScales(
  { solids, constraints, loads, imposed }: Body,
  length: number,
): { displacement: number; strain: number } {
  const largest = (drives: Drive[]): number =>
    Math.max(0, ...drives.map(({ amplitude }) => amplitude));
  const modulus = Math.max(...solids.map((solid) => solid?.C[0] ?? 0));
  return {
    displacement: largest(constraints.drives),
    strain: largest(imposed.drives) + loads.stressScale(length) / modulus,
  };
}

import { InputError, MU0, parse, quantity, section } from '@spinloom/core';
import type { z } from 'zod';
import { lambertW } from './lambert.js';
import { firstMinimum, profileIntegrals } from './trial-function.js';

/** In SI units. K is the effective anisotropy, and MsB is Ms times the field against the core. */
export interface Film {
  A: number;
  K: number;
  D: number;
  MsB: number;
}

/** The shape of a skyrmion's trial function. */
export interface Profile {
  /** The a of tan(θ/2) = a/(x eˣ), where x = r/b. */
  a: number;
  /** b, in m. */
  tail: number;
  /** Where m_z = 0, in m. */
  radius: number;
}

export const normalField = quantity('T', {
  also: { 'A/m': MU0 },
  needsUnit: true,
  hint: 'For example 10 mT, 8 kA/m or 100 Oe.',
});

/** Of a thin film. */
export const shapeAnisotropy = (Ms: number): number => (MU0 * Ms ** 2) / 2;

/** The trial function of lowest energy, with that energy per thickness; or why there is none. */
export function bestProfile({
  A,
  K,
  D,
  MsB,
}: Film): (Profile & { energy: number }) | { reason: string } {
  if (!(2 * K + MsB > 0))
    return {
      reason: 'the film does not stay magnetised along its normal, which needs 2K + Ms B > 0',
    };
  if (D === 0) return { reason: 'without DMI it collapses' };
  // The best b is |D| M/(2 cost), which leaves a search in a.
  const at = (a: number): { tail: number; energy: number; slope: number } => {
    const {
      P: [P, dP],
      N: [N, dN],
      M: [M, dM],
    } = profileIntegrals(a);
    const cost = 2 * K * P + MsB * N;
    const tail = cost > 0 ? (Math.abs(D) * M) / (2 * cost) : NaN;
    return {
      tail,
      energy: 8 * Math.PI * A * (1 + P) - 2 * Math.PI * Math.abs(D) * M * tail,
      slope: 2 * A * dP + tail ** 2 * (2 * K * dP + MsB * dN) - Math.abs(D) * tail * dM,
    };
  };
  const a = firstMinimum((trial) => at(trial).slope);
  if (a !== undefined) {
    const { tail, energy } = at(a);
    return { a, tail, radius: tail * lambertW(a), energy };
  }
  if (at(1e-9).slope > 0) return { reason: 'the DMI is so weak that it collapses' };
  if (MsB < 0) return { reason: 'the field along the core makes it grow without bound' };
  const critical = (4 * Math.sqrt(A * Math.max(K, 0))) / Math.PI;
  return {
    reason: `it grows beyond 200 wall widths, as |D| reaches 4√(AK)/π = ${(1e3 * critical).toPrecision(4)} mJ/m²`,
  };
}

/** A film's constants. Give the effective anisotropy K, or Ku with Ms. */
const request = section({
  A: quantity('J/m', { above: 0 }),
  K: quantity('J/m^3').optional(),
  Ku: quantity('J/m^3').optional(),
  D: quantity('J/m^2'),
  Ms: quantity('A/m', { above: 0 }).optional(),
  thickness: quantity('m', { above: 0 }),
  field: normalField.default(0),
});

/** A film's constants, in SI units or with their units. Give the effective anisotropy K, or Ku with Ms. */
export type SkyrmionInput = z.input<typeof request>;

/** In SI units. The energy is counted from the uniform state, and K is the effective anisotropy used. */
export type SkyrmionEstimate = { K: number } & (
  ({ exists: true; energy: number } & Profile) | { exists: false; reason: string }
);

/** The size and energy of an isolated skyrmion in a thin film, without a mesh. */
export function estimateSkyrmion(input: SkyrmionInput): SkyrmionEstimate {
  const { A, K: effective, Ku, D, Ms, thickness, field } = parse(request, input);
  if ((effective === undefined) === (Ku === undefined))
    throw new InputError(
      'Exactly one of K and Ku is needed.',
      'Give the effective anisotropy K, or Ku to have µ0 Ms²/2 taken off.',
      ['K'],
    );
  if (Ms === undefined && (Ku !== undefined || field !== 0))
    throw new InputError('This value is missing.', 'Give it: Ku and a field both need it.', ['Ms']);
  const K = effective ?? Ku! - shapeAnisotropy(Ms!);
  const best = bestProfile({ A, K, D, MsB: (Ms ?? 0) * field });
  return 'reason' in best
    ? { exists: false, ...best, K }
    : { exists: true, ...best, energy: best.energy * thickness, K };
}

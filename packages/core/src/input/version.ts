import { InputError } from '@spinloom/quantities';

/** Of scenarios and sweep files. */
export const SCENARIO_VERSION = 1;

/** Comes before all other checks: a later format is bound to have keys that are unknown here. */
export function checkVersion(version: unknown): void {
  if (version === undefined || version === SCENARIO_VERSION) return;
  throw new InputError(
    `This release reads scenarios of version ${SCENARIO_VERSION}.`,
    'Update Spinloom, or correct the version.',
    ['version'],
  );
}

import { InputError, parseUnit, splitQuantity } from '@spinloom/core';

/** Without the round-off of a conversion or of a sum of steps. */
export const tidy = (value: number): number => Number(value.toPrecision(13));

/**
 * Numbers with units, such as `10 mT`, in the first unit that any of them has. A bare number is in
 * SI units, as in a scenario.
 */
export function inOneUnit(given: readonly unknown[]): { values: number[]; unit: string } {
  const parts = given.map((each) =>
    typeof each === 'number'
      ? { value: each, unit: '' }
      : splitQuantity(typeof each === 'string' ? each : JSON.stringify(each ?? null)),
  );
  const unit = parts.find((part) => part.unit)?.unit ?? '';
  const target = parseUnit(unit);
  const values = parts.map(({ value, unit: own }) => {
    if (!Number.isFinite(value)) throw new InputError(`${value} is not finite.`, 'Give a number.');
    if (own === unit) return value;
    const { factor, powers } = parseUnit(own);
    if (own && powers.join() !== target.powers.join())
      throw new InputError(`"${own}" cannot be converted to "${unit}".`, 'Use one kind of unit.');
    return tidy((value * factor) / target.factor);
  });
  return { values, unit };
}

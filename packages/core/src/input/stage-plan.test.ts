import { parse } from '@spinloom/quantities';
import { appliedField } from './stage-plan.js';

test('an applied field is B or H, and never a bare number', () => {
  const tesla = (input) =>
    parse(appliedField, input).map(({ evaluate }) => evaluate(Float64Array.of(2, 0, 0, 0)));
  tesla(['10 mT', '100 Oe', `${1e-2 / (4e-7 * Math.PI)} A/m`]).forEach((value) =>
    expect(value).toBeCloseTo(0.01, 14),
  );
  expect(tesla({ expr: ['x', 0, '-1'], unit: 'mT' })).toEqual([2e-3, 0, -1e-3]);
  expect(() => tesla([0, 0, 1])).toThrow(/needs a unit/);
  expect(() => tesla([0, 0, { expr: 't' }])).toThrow(/needs a unit/);
});

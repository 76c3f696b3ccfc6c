import { InputError } from '@spinloom/quantities';
import { withValue } from './overrides.js';

test('an override changes a copy, and cannot reach a prototype', () => {
  const scenario = { stages: [{ run: { every: 1 } }] };
  expect(withValue(scenario, 'stages[0].run.every', 2)).toEqual({
    stages: [{ run: { every: 2 } }],
  });
  expect(withValue(scenario, 'stages.0.run.every', null)).toEqual({ stages: [{ run: {} }] });
  expect(scenario.stages[0].run.every).toBe(1);
  expect(() => withValue(scenario, 'stages.1.run', 2)).toThrow(/entries 0 to 0/);
  expect(() => withValue(scenario, '__proto__.x', 2)).toThrow(InputError);
});

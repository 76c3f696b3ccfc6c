import { parse } from '@spinloom/quantities';
import { scalarCurrent, vectorCurrent } from './current.js';

const pulse = { expr: 'sin(1e9*t)', unit: 'MA/cm^2' };

test.each([
  ['scalar', '2 A/m^2'],
  ['scalar', pulse],
  ['scalar', { free: pulse, other: '1 A/m^2' }],
  ['vector', [pulse, '0 A/m^2', '3 A/m^2']],
  ['vector', { wire: [pulse, pulse, '3 A/m^2'] }],
])('the summary repeats the %s current %j as a scenario would give it', (kind, given) => {
  const current = parse(kind === 'scalar' ? scalarCurrent : vectorCurrent, given);
  expect(JSON.parse(JSON.stringify(current))).toEqual(given);
});

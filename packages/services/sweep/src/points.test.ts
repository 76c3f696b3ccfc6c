import fc from 'fast-check';
import { combinedTable } from './combined.js';
import { gridOf, readAxes } from './points.js';

const valuesOf = (given) => gridOf(readAxes({ key: given })).map(({ key }) => key);

test.each([
  [{ from: 0, to: '0.3 T', step: '100 mT' }, ['0 T', '0.1 T', '0.2 T', '0.3 T']],
  [{ from: '20 mT', to: '-0.02 T', steps: 2 }, ['20 mT', '0 mT', '-20 mT']],
  [{ from: -0.1, to: 0.2, step: 0.1 }, [-0.1, 0, 0.1, 0.2]],
  [{ from: 0.001, to: 0.1, steps: 2, scale: 'log' }, [0.001, 0.01, 0.1]],
  [
    { from: [0, '1 mT'], to: [0, '3 mT'], steps: 2 },
    [
      [0, '1 mT'],
      [0, '2 mT'],
      [0, '3 mT'],
    ],
  ],
  [
    ['tps1', { a: 1 }],
    ['tps1', { a: 1 }],
  ],
])('%j gives its values', (given, values) => expect(valuesOf(given)).toEqual(values));

test('a range that is refined keeps its values, so that their points are not run again', () => {
  const decimal = fc.integer({ min: -999, max: 999 }).map((i) => i / 100);
  fc.assert(
    fc.property(decimal, decimal, fc.constantFrom(1, 2, 4, 5, 10), (from, to, steps) => {
      fc.pre(from !== to);
      expect(valuesOf({ from, to, steps: 3 * steps }).filter((_, i) => i % 3 === 0)).toEqual(
        valuesOf({ from, to, steps }),
      );
    }),
  );
});

test('keys form a grid, and cases change together', () =>
  expect(gridOf(readAxes({ cases: [{ a: 1, b: 2 }, { a: 3 }], c: [5, 6] }))).toEqual([
    { a: 1, b: 2, c: 5 },
    { a: 1, b: 2, c: 6 },
    { a: 3, c: 5 },
    { a: 3, c: 6 },
  ]));

test.each([
  [undefined, /nothing to sweep/],
  [{ a: 1 }, /neither a list/],
  [{ materials: { all: { alpha: [1] } } }, /neither a list/],
  [{ a: [1, 2, 1] }, /a\.2: 1 comes twice/],
  [{ a: { from: 0, to: 1 } }, /needs one of/],
  [{ a: { from: 0, steps: 1 } }, /a\.to: .*missing/],
  [{ a: { from: 0, to: 1, stepz: 1 } }, /Did you mean "step/],
  [{ a: { from: 0, to: 1, step: 0.3 } }, /do not lead/],
  [{ a: { from: 0, to: 1, step: 0 } }, /limit/],
  [{ a: { from: 10, to: '100 mT', steps: 9 } }, /Only some/],
  [{ a: { from: '1 nm', to: '1 mT', steps: 9 } }, /cannot be converted/],
  [{ a: { from: 0, to: 1, steps: 2, scale: 'log' } }, /cross 0/],
  [{ 'a.0': [1], a: [[1]] }, /overwrite/],
  [{ a: { from: 1, to: 200, step: 1 }, b: { from: 1, to: 200, step: 1 } }, /40000 points/],
])('%j is refused', (sweep, message) => expect(() => readAxes(sweep)).toThrow(message));

test('the table has swept numbers in one unit, and other values as inert text', () => {
  const figures = [{ name: 'E', unit: 'J', value: -1 }];
  expect(
    combinedTable([
      {
        point: 0,
        status: 'completed',
        figures,
        values: { d: '5 nm', B: [0, '1 mT'], name: '=1+1' },
      },
      { point: 2, status: 'failed', figures: [], values: { d: 6e-9, B: [0, '1 T'], name: 'a,b' } },
    ]),
  ).toBe(
    `point,d (nm),B.0,B.1 (mT),name,status,E (J)\n0,5,0,1,'=1+1,completed,-1\n2,6,0,1000,"a,b",failed,\n`,
  );
});

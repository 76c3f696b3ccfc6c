import fc from 'fast-check';
import { scaleOf } from './axis.js';
import { drawChart, outlineOf } from './chart.js';
import { wheelColour } from './colours.js';
import { tableCharts } from './table-charts.js';
import { formatValue } from './text.js';

test('every tick reads as its value, at any magnitude and offset', () => {
  const FACTORS = { s: 1, ms: 1e-3, µs: 1e-6, ns: 1e-9, ps: 1e-12, fs: 1e-15, ks: 1e3 };
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(
      whole(-999, 999),
      whole(1, 999),
      whole(-12, 0),
      whole(-8, 0),
      (a, b, power, spread) => {
        const [low, span] = [a * 10 ** power, b * 10 ** (power + (a ? spread : 0))];
        const { title, ticks, at } = scaleOf({ label: 't', unit: 's' }, [low, low + span], 5, 0.05);
        const factor = FACTORS[/\((.*)\)/.exec(title)[1]];
        expect(ticks.length).toBeGreaterThan(1);
        for (const { value, text } of ticks) {
          expect(at(Number(text.replace('−', '-')) * factor)).toBeCloseTo(at(value), 3);
          expect(Math.abs(at(value) - 0.5)).toBeLessThan(0.501);
        }
      },
    ),
    { numRuns: 100 },
  );
});

test.each([
  [12.5e-12, 's', '12.5 ps'],
  [-3.2e-20, 'J', '−3.2×10⁻²⁰ J'],
  [999.99e3, 'A/m^2', '1 MA/m²'],
  [2e-6, 'm^2', '2×10⁻⁶ m²'],
  [5000, 'mT', '5000 mT'],
  [0, 'T', '0 T'],
])('%d %s reads %s', (value, unit, text) => expect(formatValue(value, unit)).toBe(text));

test('a thinned curve keeps a spike of one row', () => {
  const y = new Float64Array(100_000);
  [y[31_415], y[77_777]] = [1, -1];
  const kept = outlineOf([y], 100);
  expect(kept).toEqual(expect.arrayContaining([0, 31_415, 77_777, 99_999]));
  expect(kept.length).toBeLessThan(203);
});

test('names stay text, and missing values leave gaps', () => {
  const axis = { label: '<x>', unit: '' };
  const series = [{ name: '"><script>', x: [0, 1, 2, 3], y: [1, NaN, 1, 1] }];
  const { svg } = drawChart({ title: '<b>', x: axis, y: axis, series });
  expect(svg).not.toMatch(/<script|<b>|<x>|NaN/);
  expect(svg).toMatch(/d="M[\d. ]+M[\d. ]+L[\d. ]+"/);
});

test('the wheel is red along +x, cyan along −x, white along +z and black along −z', () =>
  expect(
    [
      [2, 0, 0],
      [-1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [0, 0, -1],
    ].map((m) => wheelColour(...m).map(Math.round)),
  ).toEqual([
    [255, 0, 0],
    [0, 255, 255],
    [128, 255, 0],
    [255, 255, 255],
    [0, 0, 0],
  ]));

test('a loop is drawn along its field, and other columns in families', () => {
  const columns = {
    stage: [0, 1, 1, 1],
    t: [0, 0, 0, 0],
    mx: [1, 0.6, 0, -0.6],
    my: [0, 0.8, 1, -0.8],
    mz: [0, 0, 0, 0],
    Bx: [0, 0.3, 0, -0.3],
    By: [0, 0.4, 0, -0.4],
    Bz: [0, 0, 0, 0],
    'tip.ux': [0, 1, 2, 3],
    'tip.uy': [0, 0, 0, 0],
    flux: [0, 1, 0, 1],
    still: [2, 2, 2, 2],
  };
  const table = Object.entries(columns).map(([name, values]) => ({
    name,
    unit: name[0] === 'B' ? 'T' : '',
    values,
  }));
  const [loop, ...others] = tableCharts(table, ['relax', 'hysteresis']);
  expect(loop).toMatchObject({ rows: [1, 2, 3], x: { label: 'B along (0.6, 0.8, 0)' } });
  const { x, y } = loop.series.at(-1);
  expect([...x, ...y]).toEqual(
    [0.5, 0, -0.5, 1, 0.8, -1].map((value) => expect.closeTo(value, 12)),
  );
  expect(others.map(({ series }) => series.map(({ name }) => name))).toEqual([
    ['tip.ux', 'tip.uy'],
    ['flux'],
  ]);
});

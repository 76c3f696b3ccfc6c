// The experiments of Karch's thesis, and the rates of Baňas's indicators.
import { macrospinRun, manufactured, orders } from './bdf-support.js';
import { figure } from '../../../../test/support/conductors.js';
import { eddyDecay, slabIndicator } from './rotation-support.js';
import { each, expectRatios } from './schemes-support.js';
import { runExample } from '../../../../test/support/command.js';

describe('the macrospin of section 5.2', () => {
  test.each([
    [2e-3, [40000, 1.209e-1, 2.001e-3]],
    [1e-3, [80000, 1.317e-2, 2.497e-4]],
  ])('has its errors at order 2 with the step %d', async (k, expected) => {
    const { steps, error, length } = figure(`step ${k}`, await macrospinRun({}, k));
    expectRatios([steps, error, length], expected, 1e-3);
  });

  test.each([
    [1e-5, {}, 6151, [3.0e-1, 4.0e-3]],
    [1e-7, {}, 15463, [2.9e-3, 4.1e-5]],
    [1e-7, { constraint: 'l2' }, 15463, [2.9e-3, 4.1e-5]],
    [1e-9, {}, 38831, [2.6e-5, 4.1e-7]],
  ])(
    'has its steps and errors at the tolerance %d with %j',
    async (tolerance, more, steps, errors) => {
      const run = figure(
        `tolerance ${tolerance}`,
        await macrospinRun({ order: [1, 4], tolerance, ...more }),
      );
      expectRatios([run.steps], [steps], 0.01);
      expectRatios([run.error, run.length], errors, 0.05);
    },
  );
});

describe('the manufactured solution of section 5.3.1', () => {
  test('is met at order 2 in H¹', async () => {
    const options = { linearTolerance: 1e-9, preconditioner: 'stationary' };
    const { errors } = await manufactured(options, 300, [160, 320]);
    expectRatios(figure('order', orders(errors)), [2], 0.05);
  });

  test.each([{ mass: 'consistent' }, { constraint: 'l2' }])(
    'converges at order 2 with %j',
    async (options) => {
      const { errors, gaps } = await manufactured(options, 24, [320, 640, 1280]);
      expectRatios(figure('order', orders(gaps)), [2], 0.05);
      expect(errors[2]).toBeLessThan(3e-3);
    },
  );
});

test('the squared indicators in space fall as h²', async () => {
  const eddy = figure('eddy', await each([6, 12], eddyDecay));
  const rates = [eddy.map(({ indicator }) => indicator), await each([32, 64], slabIndicator)];
  expectRatios(figure('rates', rates.flatMap(orders)), [2, 2], 0.05);
  expectRatios([1 / eddy[1].factor - 1], [0.2], 2e-3);
});

test('the example bdf-reversal crosses the equator in time', () => {
  const { rows, summary } = runExample('bdf-reversal');
  // artanh(mz) is linear in time.
  const { t, mz } = rows.find((row) => row.mz < 0);
  expectRatios([t + (Math.atanh(mz) * 1.0001) / 1.7595e10], [209.71e-12], 2e-4);
  expect([rows[10].order, summary.steps < 40000]).toEqual([4, true]);
});

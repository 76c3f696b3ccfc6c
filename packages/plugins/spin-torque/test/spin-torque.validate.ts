import { join } from 'node:path';
import { largestGap, oscillationFrequency } from '@spinloom/testing';
import { expectBelow, expectNear } from '../../../../test/support/scaled.js';
import { imbalance, meanOf } from '../../../../test/support/torques.js';
import { readTable, root, runExample } from '../../../../test/support/command.js';

const ONE_THREAD = { 'solver.threads': 1 };

test('standard problem 5 follows OOMMF', () => {
  const { rows, summary } = runExample('sp5', ONE_THREAD);
  const reference = readTable(join(root, 'test/reference/sp5.csv')).slice(0, 1001);
  const [ours, theirs] = [rows.slice(1), reference].map((table) =>
    table.flatMap((row) => meanOf(row)),
  );
  expectBelow(largestGap(ours, theirs), 0.01);
  expectBelow(imbalance(rows), 0.01);
  expect(summary.warnings).toEqual([]);
});

test('the period of a gyrating skyrmion converges to that of the paper', () => {
  const [coarse, fine] = ['4 nm', '3.34 nm'].map((size) => {
    const { rows: all, summary } = runExample('skyrmion-gyration', {
      ...ONE_THREAD,
      'mesh.size': size,
    });
    expect(summary.warnings).toEqual([]);
    const rows = all.filter(({ stage }) => stage === 2);
    expect(Math.max(...rows.map((row) => row['centre.mz']))).toBeLessThan(0);
    expectBelow(imbalance(rows), 0.02);
    const free = rows.filter(({ t }) => t > 1.15e-9);
    return 1 / oscillationFrequency(free, 'mx');
  });
  expectNear(coarse, 400e-12, 0.09);
  expectNear(fine, 400e-12, 0.06);
  // The cell sizes are as 6 to 5, and the error is of second order.
  expectNear((36 * fine - 25 * coarse) / 11, 400e-12, 0.03);
});

import { MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { ball, inBox } from './eddy-checks.js';
import {
  dampingOf,
  figure,
  imbalance,
  Ms,
  OMEGA_M,
  relative,
  run,
} from '../../../../test/support/conductors.js';
import { runExample } from '../../../../test/support/command.js';

test('the errors of a sphere fall at second order with the cell size', async () => {
  const [coarse, fine] = figure('sphere', [await ball(6), await ball(12)]);
  for (const name of ['damping', 'jump', 'induced', 'power']) {
    expect(relative(fine[name], 1)).toBeLessThan(0.02);
    expect(relative(fine[name], 1)).toBeLessThan(relative(coarse[name], 1) / 2.5);
  }
});

test('examples/eddy-sphere.yaml meets its header', () => {
  const { rows, summary } = runExample('eddy-sphere', { 'solver.threads': 1 });
  const added = dampingOf(rows, 2e-11) - 0.002;
  const balance = imbalance({ samples: rows, last: rows.at(-1) });
  figure('example', {
    added,
    balance,
    steps: summary.steps,
    seconds: summary.seconds.total,
    memory: summary.peakMemoryBytes,
  });
  expect(relative(added, (2 / 45) * OMEGA_M * MU0 * 5e8 * 25e-16)).toBeLessThan(0.08);
  expect(balance).toBeLessThan(2e-3);
});

// Its units are µm, 1/ωM and Ms.
test('the experiment of Le, Page, Praetorius and Tran gives the numbers of an independent program', async () => {
  const range = (n) => [-0.2, ...Array.from({ length: n + 1 }, (_, i) => i / 10), n / 10 + 0.2];
  const { samples } = await run(
    {
      mesh: inBox([range(20), range(10), [-0.04, 0, 0.02, 0.06]]),
      materials: {
        all: { conductivity: 1.25667e-6 / (MU0 * OMEGA_M * 1e-12) },
        magnet: { Ms, A: 1.3e-11, alpha: 0.5, Ku: 500, easyAxis: [1, 0, 0] },
      },
      physics: { eddyCurrent: { air: false, initialField: 'zero-flux' } },
      initial: { m: [1, 0, 0] },
      solver: { scheme: 'le-page-praetorius-tran', step: 0.01 / OMEGA_M },
      stages: [{ run: { duration: 1 / OMEGA_M, every: 0.01 / OMEGA_M } }],
    },
    [eddyCurrent],
  );
  const rows = figure(
    'experiment',
    [0, 1, 100]
      .map((i) => samples[i])
      .map(({ E_eddyCurrent, E_exchange, mx }) => [
        (2 * E_eddyCurrent) / (MU0 * Ms ** 2 * 1e-18),
        E_exchange / 1.3e-17,
        mx,
      ]),
  );
  [0.014127, 0.0059118, 0.005905].forEach((H, i) =>
    expect(relative(rows[i][0], H)).toBeLessThan(4e-5),
  );
  expect(relative(rows[1][1], 2.5e-5)).toBeLessThan(2e-3);
  expect(relative(rows[2][1], 9.81e-4)).toBeLessThan(1e-3);
  expect(rows[1][2]).toBeCloseTo(0.9999999, 7);
  expect(rows[2][2]).toBeCloseTo(0.999911, 6);
});

import { MU0 } from '@spinloom/core';
import { maxwell } from '@spinloom/maxwell';
import { ellipsoid } from '@spinloom/mesh';
import { strayField } from '@spinloom/stray-field';
import { convergenceOrders, fieldOf } from '@spinloom/testing';
import {
  complexRate,
  figure,
  imbalance,
  Ms,
  OMEGA_M,
  radiusOf,
  relative,
  run,
} from '../../../../test/support/conductors.js';
import {
  ball,
  conductingSphere,
  cube,
  exactResponse,
  inertia,
  LENGTH,
  precessionRoot,
  response,
  volumeRadius,
} from './maxwell-checks.js';
import { runExample } from '../../../../test/support/command.js';

test.each([
  [1, 0, 0.4563],
  [2, 0, 0.5999],
  [1, 10, 0.6065],
])(
  'the response of a ball at s = %d and Z0σ = %d converges at second order',
  async (s, sigma, expected) => {
    const values = [];
    for (const n of [4, 6]) values.push(...(await response(ball(n, 1 / s, { sigma }))));
    const [coarse, fine] = figure('response', values).map((N) =>
      Math.abs(N - exactResponse(s, sigma)),
    );
    expect(Math.abs(values[1] - expected)).toBeLessThan(3e-4);
    expect(coarse / fine).toBeGreaterThan(1.9);
  },
);

test('the response to a jump of M nears 1 − T + T³/6 as the step shrinks', async () => {
  const errors = [];
  for (const k of [0.2, 0.1, 0.05]) {
    const values = await response(ball(4, k), Math.round(1 / k));
    const T = (1 - k / 2) / volumeRadius(4);
    errors.push(Math.abs(values.at(-1) - (1 - T + T ** 3 / 6)));
  }
  expect(Math.min(...convergenceOrders(figure('jump', errors)))).toBeGreaterThan(0.7);
});

test('an inertial ball beside the stray field precesses and radiates at the root of its closed form', async () => {
  const setting = { alpha: 0.1, tau: 0.5, radius: volumeRadius(4) };
  const exact = precessionRoot({ ...setting, radius: 1 });
  expect(Math.hypot(exact[0] + 0.065544, exact[1] - 0.663001)).toBeLessThan(2e-6);
  const errors = [];
  for (const k of [0.1, 0.05]) {
    const result = await run(
      {
        ...ball(4, k, { field: 'dynamic', alpha: 0.1, A: 5 * MU0 * (Ms * LENGTH) ** 2 }),
        initial: { m: [0.01, 0, 1] },
        stages: [
          { run: { duration: 36 / OMEGA_M, every: 0.2 / OMEGA_M }, field: [0, 0, `${Ms} A/m`] },
        ],
      },
      [strayField, maxwell, inertia(0.5 / OMEGA_M)],
    );
    const rate = complexRate(result.samples, 20 / OMEGA_M).map((x) => x / OMEGA_M);
    const [own, limit] = [k, undefined].map((step) => precessionRoot({ ...setting, k: step }));
    figure('precession', { k, rate, own, limit, imbalance: imbalance(result) });
    expect(Math.hypot(rate[0] - own[0], rate[1] - own[1])).toBeLessThan(1.5e-3);
    expect(imbalance(result)).toBeLessThan(2 * k * k);
    errors.push(Math.hypot(rate[0] - limit[0], rate[1] - limit[1]));
  }
  expect(errors[0] / errors[1]).toBeGreaterThan(1.6);
});

test('the cube of the paper converges at first order in time', async () => {
  const runs = [];
  for (const steps of [4, 8, 16, 32, 128])
    runs.push((await run(cube(4, steps), [maxwell, inertia(1 / OMEGA_M)])).snapshots);
  const reference = runs.pop();
  for (const name of ['m', 'H_maxwell', 'E']) {
    const distance = (snapshot, i) => {
      const exact = fieldOf(reference[i], name);
      return Math.hypot(...fieldOf(snapshot, name).map((x, j) => x - exact[j]));
    };
    // The reference has an error of its own: at first order, the distance goes as k − k_reference.
    const errors = runs.map((snapshots) => Math.max(...snapshots.map(distance)));
    figure(`raw order of ${name}`, convergenceOrders(errors));
    const orders = convergenceOrders(errors.map((error, i) => error / (1 - 2 ** i / 32)));
    expect(Math.min(...figure(`order of ${name}`, orders))).toBeGreaterThan(0.8);
    // The LLG step is of second order, which shows in m until the error of the field takes over.
    expect(orders.at(-1)).toBeLessThan(name === 'm' ? 1.5 : 1.15);
  }
});

test('on a finer sphere, the damping agrees with that of eddy currents to 2.5%', async () => {
  const [full, eddy] = figure('against eddy currents', await conductingSphere(10));
  expect(relative(full.damping, 1)).toBeLessThan(0.015);
  expect(relative(full.damping, eddy.damping)).toBeLessThan(0.025);
  expect(relative(full.power, eddy.power)).toBeLessThan(0.025);
});

test('examples/maxwell-sphere.yaml meets its header', () => {
  const { rows } = runExample('maxwell-sphere', { 'solver.threads': 1 });
  const [decay, frequency] = figure('example', complexRate(rows, 5e-11));
  const root = precessionRoot({
    alpha: 0,
    tau: 0,
    radius: radiusOf(ellipsoid([2e-3, 2e-3, 2e-3], 1e-3)) / LENGTH,
    field: 0.5 / (MU0 * Ms),
  });
  figure(
    'root',
    root.map((x) => x * OMEGA_M),
  );
  expect(relative(frequency, root[1] * OMEGA_M)).toBeLessThan(0.01);
  expect(relative(decay, root[0] * OMEGA_M)).toBeLessThan(0.05);
});

test('a ball follows a jump of M as the waves leave, with no echo', async () => {
  const values = await response(ball(4, 0.1), 80);
  const found = figure(
    'jump',
    [5, 10, 15, 20, 30, 40, 80].map((step) => values[step - 1]),
  );
  [0.536, 0.21, 0.146, 0.244, 0.333, 0.332, 0.333].forEach((N, i) =>
    expect(Math.abs(found[i] - N)).toBeLessThan(1.5e-3),
  );
});

test('a small conducting sphere is damped as with eddy currents, whose mesh error has the other sign', async () => {
  const [full, eddy] = figure('against eddy currents', await conductingSphere(6));
  expect(relative(full.damping, 1)).toBeLessThan(0.02);
  expect(relative(full.damping, eddy.damping)).toBeLessThan(0.06);
  expect(relative(full.power, eddy.power)).toBeLessThan(0.06);
});

import { MU0 } from '@spinloom/core';
import { strayField } from '@spinloom/stray-field';
import {
  convergenceOrders,
  fieldOf,
  largestGap,
  oscillationFrequency,
  simulate,
} from '@spinloom/testing';
import { peak, swing } from '../support/rows.js';

const Ms = 8e5;
const A = 13e-12;
const gamma = 1.7595e11;
const cell = { box: ['2 nm', '3 nm', '5 nm'], cells: [1, 1, 1] };
const macrospin = (alpha, m, stages, solver = {}) =>
  simulate({ mesh: cell, materials: { all: { Ms, A, alpha } }, initial: { m }, solver, stages });

/** The damped precession from x about a field along z, whose time integral is `phase`/γ. */
function closedForm(alpha, phase) {
  const tau = phase / (1 + alpha ** 2);
  return [
    Math.cos(tau) / Math.cosh(alpha * tau),
    Math.sin(tau) / Math.cosh(alpha * tau),
    Math.tanh(alpha * tau),
  ];
}
const distance = ({ mx, my, mz }, [x, y, z]) => Math.hypot(mx - x, my - y, mz - z);

test('a macrospin has the errors of the midpoint rule, of order 2', async () => {
  const errors = [];
  for (const k of [0.1, 0.05, 0.025]) {
    const { last } = await macrospin(
      0.5,
      [1, 0, 0],
      [{ run: { duration: 2 / gamma, every: 2 / gamma }, field: [0, 0, '1 T'] }],
      { step: k / gamma },
    );
    errors.push(distance(last, closedForm(0.5, 2)));
  }
  [8.9139e-4, 2.229e-4, 5.573e-5].forEach((error, i) =>
    expect(errors[i] / error).toBeCloseTo(1, 3),
  );
  convergenceOrders(errors).forEach((order) => expect(order).toBeCloseTo(2, 2));
});

test('without damping a cone keeps its angle to round-off over 10,000 long steps', async () => {
  const { samples } = await macrospin(
    0,
    [Math.sqrt(3), 0, 1],
    [{ run: { duration: 2000 / gamma }, field: [0, 0, '1 T'] }],
    { step: 0.2 / gamma },
  );
  expect(swing(samples, 'mz')).toBeLessThan(1e-11);
});

test.each([1e-4, 0.5])(
  'the tolerance is the error of a frequency, at the amplitude %d too',
  async (tilt) => {
    for (const tolerance of [1e-3, 1e-5]) {
      const { samples } = await macrospin(
        0,
        [tilt, 0, 1],
        [{ run: { duration: '400 ps', every: '0.5 ps' }, field: [0, 0, '1 T'] }],
        { tolerance },
      );
      expect(
        Math.abs(oscillationFrequency(samples, 'mx') / (gamma / (2 * Math.PI)) - 1),
      ).toBeLessThan(3 * tolerance);
    }
  },
);

test.each([
  ['a jump', 't > 37.3e-12 && t < 51.9e-12', 14.6e-12],
  [
    'a pulse far shorter than a row',
    'exp(-((t - 61.7e-12)/0.2e-12)^2)',
    0.2e-12 * Math.sqrt(Math.PI),
  ],
  ['a sine', 'sin(2*pi*7e9*t)', (1 - Math.cos(1.4 * Math.PI)) / (2 * Math.PI * 7e9)],
])('the step control follows %s in the field', async (_, expr, area) => {
  const { last, outcome } = await macrospin(
    0.1,
    [1, 0, 0],
    [{ run: { duration: '100 ps', every: '50 ps' }, field: [0, 0, { expr, unit: 'T' }] }],
  );
  expect(distance(last, closedForm(0.1, gamma * area)) / (gamma * area)).toBeLessThan(5e-4);
  expect(Math.abs(last.E_balance)).toBeLessThan(1e-3 * last.W_dissipated);
  expect(outcome.steps).toBeLessThan(2000);
});

test('a spin wave on a ring has the frequency of the discrete dispersion', async () => {
  const q = (2 * Math.PI) / 40e-9;
  const { snapshots } = await simulate({
    mesh: { box: ['40 nm', '3 nm', '2 nm'], cells: [20, 1, 1], periodic: ['x', 'y', 'z'] },
    materials: { all: { Ms, A, alpha: 0 } },
    initial: { m: { expr: [`0.001*cos(${q}*x)`, `0.001*sin(${q}*x)`, 1] } },
    stages: [{ run: { duration: '10 ps' } }],
  });
  const [mx, my] = fieldOf(snapshots[0], 'm');
  expect(
    Math.atan2(my, mx) / (gamma * ((2 * A) / Ms) * (Math.sin(q * 1e-9) / 1e-9) ** 2 * 10e-12),
  ).toBeCloseTo(1, 3);
});

const film = (alpha, stages, solver) => ({
  mesh: {
    box: ['40 nm', '24 nm'],
    cells: [8, 6],
    layers: [
      { name: 'soft', thickness: '3 nm' },
      { name: 'hard', thickness: '2 nm' },
    ],
  },
  materials: {
    all: { A, alpha },
    soft: { Ms, Dbulk: 2e-4 },
    hard: {
      Ms: 5e5,
      gamma: 1.9e11,
      Ku: 1e5,
      easyAxis: [1, 1, 0],
      Kc1: 4e4,
      crystalAxes: [
        [1, 0, 1],
        [0, 1, 0],
      ],
    },
  },
  initial: { m: [1, 0.3, 0.1] },
  solver,
  stages,
});

test('two materials with every term and the stray field converge at order 2', async () => {
  const states = [];
  for (const step of [80, 40, 20, 10]) {
    const stage = {
      run: { duration: '16 ps', every: '16 ps' },
      field: { expr: ['0.2*sin(2e11*t)', '5e6*x', 0.1], unit: 'T' },
    };
    states.push(
      fieldOf(
        (await simulate(film(0.05, [stage], { step: step * 1e-15 }), [strayField])).snapshots[0],
        'm',
      ),
    );
  }
  convergenceOrders([0, 1, 2].map((i) => largestGap(states[i], states[i + 1]))).forEach((order) =>
    expect(Math.abs(order - 2)).toBeLessThan(0.1),
  );
});

test('without damping the energy of that film does not drift', async () => {
  const { samples } = await simulate(
    film(0, ['relax', { run: { duration: '2 ns', every: '2 ps' }, field: [0, '50 mT', 0] }]),
    [strayField],
  );
  const run = samples.slice(1);
  expect(swing(run, 'E_total') / swing(run, 'E_zeeman')).toBeLessThan(2e-4);
  expect(peak(run, 'W_dissipated')).toBe(0);
});

test('a fixed step that is too long for rough data stops the run; error control carries it through', async () => {
  const rough = (solver) =>
    simulate({
      mesh: { box: ['6 nm', '5 nm', '4 nm'], size: '1 nm' },
      materials: { all: { Ms, A, alpha: 0 } },
      initial: { m: { random: { seed: 2 } } },
      solver,
      stages: [{ run: { duration: '2 ps', every: '0.1 ps' } }],
    });
  await expect(rough({ step: '25 fs' })).rejects.toThrow(
    /energy balance ran away.*\n.*solver\.step/,
  );
  const { last, warnings } = await rough({});
  expect(Math.abs(last.E_balance / last.E_total)).toBeLessThan(1e-2);
  expect(warnings).toEqual([expect.stringMatching(/neighbouring spins are over 60° apart/)]);
});

test('a coarse fixed step and one that does not divide the rows draw warnings', async () => {
  const { warnings } = await macrospin(
    0,
    [0.1, 0, 1],
    [{ run: { duration: '200 ps', every: '10 ps' }, field: [0, 0, '1 T'] }],
    { step: '4 ps' },
  );
  expect(warnings).toEqual([
    expect.stringMatching(/does not divide/),
    expect.stringMatching(/too long/),
  ]);
});

test('rows and snapshots fall on their own times, and only run advances t', async () => {
  const { samples, snapshots } = await macrospin(
    0.1,
    [1, 0, 1],
    [
      { run: { duration: '7 ps', every: '2 ps', snapshots: '3 ps' } },
      'relax',
      { run: { duration: '1 ps', every: '5 ps' } },
    ],
  );
  const times = (list) =>
    list.map(({ stage, t }) => `${stage}:${Math.round(t * 1e14) / 100}`).join(' ');
  expect(times(samples)).toBe('0:0 0:2 0:4 0:6 0:7 1:7 2:7 2:8');
  expect(times(snapshots)).toBe('0:0 0:3 0:6 0:7 1:7 2:8');
});

test('a field holds for one stage, and set from its stage on', async () => {
  const run = { duration: '5 ps' };
  const field = [0, 0, `${1 / MU0} A/m`];
  const { samples, last } = await macrospin(
    0,
    [1, 0, 0],
    [
      { run, field },
      { run, set: { 'materials.all.alpha': 1 } },
      { run, field },
      {
        run: { duration: '1e-9 ps' },
        set: { 'materials.all.Ku': 1e4, 'materials.all.easyAxis': [0, 0, 1] },
      },
    ],
  );
  expect([0, 1, 2].map((stage) => samples.find((sample) => sample.stage === stage).Bz)).toEqual([
    expect.closeTo(1, 12),
    0,
    expect.closeTo(1, 12),
  ]);
  expect(last.mz).toBeCloseTo(closedForm(1, gamma * 5e-12)[2], 4);
  expect([samples[0].E_anisotropy, last.E_anisotropy / 3e-22]).toEqual([
    0,
    expect.closeTo(1 - last.mz ** 2, 9),
  ]);
});

test('a pulse that turns an undamped spin with no energy at all is no runaway', async () => {
  const { last, warnings } = await macrospin(
    0,
    [1, 0, 0],
    [{ run: { duration: '100 ps' }, field: [0, 0, { expr: 'sin(pi*t/1e-10)^2', unit: 'T' }] }],
  );
  expect(distance(last, closedForm(0, gamma * 50e-12))).toBeLessThan(5e-3);
  expect(warnings).toEqual([]);
});

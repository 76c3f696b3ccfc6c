import { MU0 } from '@spinloom/core';
import { largestGap } from '@spinloom/testing';
import { bdf3Weights } from '../src/midpoint-adaptive.js';
import {
  at,
  each,
  ENERGY,
  expectRatios,
  lengthError,
  macrospin,
  NM,
  reversal,
  scaled,
  solve,
  switchingTime,
  twisted,
} from './schemes-support.js';

const scheme = 'midpoint-adaptive';

test('the predictor is exact for cubics', () => {
  const y = (t) => 1 + t - 2 * t ** 2 + 3 * t ** 3;
  const [B, c0, c1, c2] = bdf3Weights(0.3, 0.2, 0.5);
  expect(B + c0 * y(0) + c1 * y(-0.2) + c2 * y(-0.7)).toBeCloseTo(y(0.3), 14);
});

test('the reversal of a macrospin takes its steps', async () => {
  const { path, m } = await solve(reversal(0.01), { scheme, tolerance: 1e-3 }, undefined, 1000);
  expectRatios([path.length, switchingTime(path)], [3946, 498.44], 2e-3);
  expect(lengthError(m)).toBeLessThan(1e-12);
});

test.each([
  [0.1, 0],
  [1, 0],
  [0.1, 0.5],
])('a macrospin with α = %d and Hk = %d switches at Mallinson’s time', async (alpha, Hk) => {
  const [H, start] = [1.1, Math.atan(0.01)];
  const logs =
    -H * Math.log(Math.tan(start / 2)) +
    Hk * Math.log((H - Hk * Math.cos(start)) / H / Math.sin(start));
  const exact = ((1 + alpha ** 2) / (alpha * (H * H - Hk * Hk))) * logs;
  const problem = reversal(alpha, { Ku: Hk / (2 * MU0), easyAxis: [0, 0, 1] });
  const { path } = await solve(problem, { scheme, tolerance: 1e-7 }, undefined, 1.01 * exact);
  expectRatios([switchingTime(path)], [exact], 3e-4);
});

test('a non-uniform field keeps length and energy on tetrahedra', async () => {
  const problem = {
    mesh: { box: [5 * NM, 5 * NM, NM], cells: [10, 10, 1], periodic: ['z'] },
    materials: scaled(0),
    initial: { m: [1, 1, 0] },
    field: [0, 0, { expr: '1.1*max(0, 1 - x/1e-9)', unit: 'T' }],
  };
  const { samples, last, m } = await solve(
    problem,
    { scheme, iterationTolerance: 1e-13 },
    0.02,
    5,
    0.5,
  );
  expectRatios([last.mx, last.my], [0.24224019, 0.78934854], 3e-8);
  expect(Math.max(...samples.map((row) => Math.abs(row.E_total / ENERGY)))).toBeLessThan(1e-12);
  expect(lengthError(m)).toBeLessThan(1e-13);
});

test.each([0.01, 0.5])('a wave with α = %d decays as the exact one', async (alpha) => {
  const [n, c, t] = [10, 0.1 * Math.PI, 0.1];
  const phase = '2*pi*(x + y)/1e-9';
  const problem = {
    mesh: { box: [NM, NM, NM], cells: [n, n, 1], periodic: ['x', 'y', 'z'] },
    materials: scaled(alpha),
    initial: { m: { expr: [`cos(${phase})`, `sin(${phase})`, `${1 / Math.tan(c)}`] } },
  };
  // The grid's eigenvalue in place of |k|² leaves the error in time alone.
  const b = (8 * (n * Math.sin(Math.PI / n)) ** 2 * alpha * t) / (1 + alpha ** 2);
  const d = Math.hypot(Math.sin(c), Math.cos(c) * Math.exp(b));
  const g = Math.log((d + Math.exp(b) * Math.cos(c)) / (1 + Math.cos(c))) / alpha;
  const exact = [Math.sin(c) * Math.cos(g), Math.sin(c) * Math.sin(g), Math.exp(b) * Math.cos(c)];
  const errors = await each([1e-6, 1e-8], async (tolerance) => {
    const { m } = await solve(problem, { scheme, tolerance }, undefined, t);
    return largestGap(
      at(m, 0),
      exact.map((x) => x / d),
    );
  });
  expect(errors[1]).toBeLessThan(2e-5);
  expectRatios([Math.log10(errors[0] / errors[1]) / 2], [2 / 3], 0.05);
});

test('the energy law is exact with free steps and a field that is linear in time', async () => {
  const problem = { ...twisted(0.3), physics: {}, field: [0, { expr: '1e12*t', unit: 'T' }, 0] };
  const solver = { scheme, coupling: 'monolithic', iterationTolerance: 1e-13 };
  const { last, path } = await solve(problem, solver, undefined, 1);
  expect(new Set(path.map(({ k }) => k)).size).toBeGreaterThan(5);
  expect(last.E_balance / last.W_dissipated).toBeCloseTo(0, 11);
});

test('a faint motion, which an absolute tolerance does not resolve, draws a warning', async () => {
  const { warnings } = await solve(
    macrospin(0, [1e-4, 0, 1], [0, 0, 1]),
    { scheme },
    undefined,
    100,
  );
  expect(warnings).toEqual([expect.stringMatching(/steps are too long.*solver.tolerance/)]);
});

test('a step ends on a jump of the field, and the steps grow again', async () => {
  const problem = {
    ...macrospin(0, [1, 0, 0], [0, 0, 0]),
    field: [0, 0, { expr: '2*(t > 3.3e-12)', unit: 'T' }],
  };
  const { last, outcome, steps } = await solve(
    problem,
    { scheme, tolerance: 1e-7 },
    undefined,
    4.3,
  );
  expect(Math.atan2(last.my, last.mx)).toBeCloseTo(2, 3);
  expect(steps.some(({ t }) => Math.abs(t - 3.3e-12) < 1e-20)).toBe(true);
  expect(outcome.steps).toBeLessThan(1000);
});

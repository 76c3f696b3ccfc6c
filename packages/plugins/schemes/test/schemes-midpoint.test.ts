import { MU0, RunError } from '@spinloom/core';
import { largestGap } from '@spinloom/testing';
import {
  affine,
  combine,
  dmi,
  dotAt,
  each,
  eigenvalue,
  ENERGY,
  expectRatios,
  forms,
  hedgehog,
  lengthError,
  macrospin,
  macrospinErrors,
  mean,
  modeFactor,
  nodal,
  over,
  solve,
  tesla,
  twisted,
} from './schemes-support.js';

const solvers = ['fixed-point', 'newton'];

describe.each(solvers)('with the %s solver', (nonlinearSolver) => {
  const solver = { scheme: 'midpoint', nonlinearSolver, iterationTolerance: 1e-12 };

  test('a macrospin has its errors, and turns by 2 atan(kH/2) without damping', async () => {
    expectRatios(await macrospinErrors(solver), [8.9139e-4, 2.229e-4, 5.5729e-5], 1e-4);
    const { last } = await solve(macrospin(0, [1, 0, 0], [0, 0, 3]), solver, 0.5, 0.5);
    expect(Math.atan2(last.my, last.mx)).toBeCloseTo(2 * Math.atan(0.75), 12);
  });

  test('a spin wave is multiplied by (2 − z)/(2 + z)', async () => {
    const z = over([0.004 * (eigenvalue(8) + 2), 0], [0.2, 1]);
    const factor = await modeFactor(8, 0.2, { ...solver, iterationTolerance: 1e-14 }, 0.004, 1, 2);
    expect(largestGap(factor, over(affine(2, -1, z), affine(2, 1, z)))).toBeLessThan(1e-9);
  });

  test('the hedgehog follows its trajectory', async () => {
    const { samples, last } = await solve(hedgehog(8), solver, 0.001, 0.1, 0.001);
    const energies = [0, 1, 10, 100].map((row) => samples[row].E_total / ENERGY);
    expectRatios(energies, [7.045209539, 7.001337166, 6.809406112, 6.673952587], 2e-10);
    expectRatios([last.mz], [0.027871076], 3e-8);
  });

  test.each([0, 0.3])(
    'the energy law is exact with every linear term, for α = %d',
    async (alpha) => {
      const terms = { Dbulk: dmi(0.1), Ku: 0.3 / MU0, easyAxis: [1, 2, 0] };
      const problem = { ...twisted(alpha, terms), physics: {}, field: tesla([0.1, 0, 0.4]) };
      const { path, space, samples, last, m } = await solve(problem, solver, 0.05, 1);
      const { gap, lumped } = forms(space);
      const loss = path.reduce(
        (sum, { k, from, to }) => sum + (alpha * gap(to, from, lumped) ** 2) / k,
        0,
      );
      expect((last.E_total - samples[0].E_total) / ENERGY + loss).toBeCloseTo(0, 11);
      expect(lengthError(m)).toBeLessThan(1e-13);
    },
  );

  test('undamped exchange keeps the mean of m', async () => {
    const { samples, last } = await solve(twisted(0), solver, 0.05, 1);
    expect(largestGap(mean(last), mean(samples[0]))).toBeLessThan(1e-12);
  });
});

test('the fixed point keeps the length at any tolerance', async () => {
  const { m } = await solve(hedgehog(4), { scheme: 'midpoint', iterationTolerance: 1 }, 0.005, 0.5);
  expect(lengthError(m)).toBeLessThan(1e-14);
});

test("one step of Newton's method changes |m|² by 2k η·(u × Hu)", async () => {
  const k = 1e-3;
  const solver = { scheme: 'midpoint', nonlinearSolver: 'newton', iterationTolerance: 1 };
  const { path, space } = await solve(hedgehog(2), solver, k, k);
  const { from, to } = path[0];
  const { L, beta } = forms(space);
  const [u, eta] = [combine(0.5, to, -0.5, from), combine(0.5, to, 0.5, from)];
  const Hu = u.map(
    (_, i) =>
      -L(
        u,
        u.map((_, j) => Number(i === j)),
      ) / beta[Math.floor(i / 3)],
  );
  const r = u.map((_, i) => {
    const [a, b] = [1, 2].map((shift) => i - (i % 3) + ((i + shift) % 3));
    return u[a] * Hu[b] - u[b] * Hu[a];
  });
  const drift = nodal(u, (n) => dotAt(to, to, n) - dotAt(from, from, n));
  const law = nodal(u, (n) => 2 * k * dotAt(eta, r, n));
  expect(largestGap(drift, law)).toBeLessThan(1e-5 * Math.max(...drift.map(Math.abs)));
});

test.each([
  ['adams-bashforth', 0.5],
  ['euler', 0],
])('%s keeps the energy law with its own lower-order field', async (lowerOrder, reach) => {
  const solver = { scheme: 'midpoint-imex', lowerOrder, iterationTolerance: 1e-13 };
  const problem = twisted(0.3, { Ku: 0.5 / MU0, easyAxis: [0, 0, 1] });
  const { path, space } = await solve(problem, solver, 0.05, 0.5);
  const { L, lumped } = forms(space);
  path.forEach(({ k, from, to }, i) => {
    const guess = combine(1 + reach, from, -reach, path[Math.max(0, i - 1)].from);
    const g = guess.map((x, j) => (j % 3 === 2 ? x : 0));
    const d = combine(1 / k, to, -1 / k, from);
    const change = 0.025 * (L(to, to) - L(from, from));
    expect(change + 0.3 * k * lumped(d, d)).toBeCloseTo(k * lumped(d, g), 13);
  });
});

describe('one step from the hedgehog of Di Fratta et al.', () => {
  const count = async (n, j, nonlinearSolver = 'fixed-point') => {
    const k = 0.00016 * 1.25 ** j;
    const solver = { scheme: 'midpoint-imex', nonlinearSolver, iterationTolerance: 1e-8 };
    return (await solve(hedgehog(n), solver, k, k)).last.iterations;
  };

  test('takes its iterations', async () => {
    const counts = [6, 7, 7, 8, 8, 9, 10, 12, 13, 16, 20, 26, 38, 80];
    expect(await each(counts.keys(), (j) => count(8, j))).toEqual(counts);
    const newton = await each([0, 5, 10, 13, 14, 20, 24, 27], (j) => count(8, j, 'newton'));
    expect(newton).toEqual([2, 2, 2, 2, 3, 3, 3, 4]);
  });

  test.each([
    [2, 25],
    [4, 19],
    [8, 13],
  ])('on %d³ cells has a fixed point up to j = %d', async (n, j) => {
    expect(await count(n, j)).toBeLessThanOrEqual(100);
    const failure = count(n, j + 1);
    await expect(failure).rejects.toThrow(RunError);
    await expect(failure).rejects.toThrow(/did not converge/);
  });
});

import { MU0 } from '@spinloom/core';
import { convergenceOrders, largestGap } from '@spinloom/testing';
import { skyrmionRadius } from '../../../../test/support/two-lattices.js';
import {
  each,
  expectRatios,
  forms,
  hedgehog,
  lengthError,
  mean,
  NM,
  preconditionedCube,
  reversal,
  solve,
  switchingCube,
  switchingTime,
} from './schemes-support.js';

test.each([
  [10, [297, 196, 11, 11]],
  [20, [1175, 683, 10, 10]],
])('the preconditioners need their iterations on %d³ cells', async (n, counts) => {
  expect(await preconditionedCube(n)).toEqual(counts);
});

// The film's stray field is taken as a local anisotropy, so the thickness only scales the energy.
test.each([
  [3, 14.13],
  [4, 35.17],
  [5, 44.41],
  [6, 47.83],
])('a cobalt disk with D = %d mJ/m² holds a skyrmion of %d nm', async (D, diameter) => {
  const Ms = 5.8e5;
  const size = 2 * NM;
  const disk = {
    mesh: { cylinder: { diameter: 80 * NM, thickness: size }, size },
    materials: {
      all: {
        Ms,
        A: 15e-12,
        alpha: 0.3,
        Ku: 8e5 - (MU0 * Ms * Ms) / 2,
        easyAxis: [0, 0, 1],
        Dinterface: D * 1e-3,
      },
    },
    initial: { m: { expr: [0, 0, '1 - 2*(x^2 + y^2 <= 15e-9^2)'] } },
  };
  const { snapshots } = await solve(
    { ...disk, keep: false },
    { scheme: 'tps2-ab', linearTolerance: 1e-6 },
    0.2,
    200,
  );
  expectRatios([(2 * skyrmionRadius(snapshots.at(-1))) / NM], [diameter], 0.05);
});

describe('the cube of Praetorius, Ruggeri and Stiftner', () => {
  const tight = { iterationTolerance: 1e-11, maxIterations: 1000 };
  let reference;
  const errors = (solver, steps) =>
    each(steps, async (k) => {
      const { m, space } = await solve(switchingCube(8), solver, k, 0.32);
      return forms(space).gap(m, reference.m);
    });
  beforeAll(async () => {
    reference = await solve(switchingCube(8), { scheme: 'midpoint-imex', ...tight }, 1e-4, 0.32);
  });

  const [short, long] = [0.0032, 0.0128].map((k) => [k, k / 2, k / 4]);
  test.each([
    [{ scheme: 'midpoint', ...tight }, short, 2, [3.51e-7, 8.71e-8, 2.11e-8]],
    [{ scheme: 'midpoint-imex', ...tight }, short, 2, [1.05e-6, 2.63e-7, 6.49e-8]],
    [
      { scheme: 'midpoint-imex', lowerOrder: 'euler', ...tight },
      short,
      1,
      [5.86e-5, 2.93e-5, 1.46e-5],
    ],
    [{ scheme: 'pc1-imex', theta: 0.5 }, long, 1, [1.377e-3, 6.909e-4, 3.461e-4]],
    [{ scheme: 'pc2-imex' }, long, 2, [9.963e-6, 2.503e-6, 6.277e-7]],
    [{ scheme: 'pc2-imex', corrector: 'extrapolated' }, long, 2, [7.98e-6, 2.008e-6, 5.034e-7]],
  ])('%j has its errors', async (solver, steps, order, expected) => {
    const found = await errors(solver, steps);
    expectRatios(found, expected, 0.02);
    expectRatios(convergenceOrders(found), [order, order], 0.03);
  });

  test('switches along its path', async () => {
    const solver = { scheme: 'midpoint-imex' };
    const { samples } = await solve(switchingCube(8), solver, 0.0016, 5, 1);
    const path = [
      0.84059, -0.11693, 0.52887, -0.08215, 0.46458, 0.8817, -0.8952, 0.44448, 0.03227, -0.95621,
      -0.28016, -0.08455,
    ];
    const gap = largestGap(
      [1, 2, 3, 5].flatMap((t) => mean(samples[t])),
      path,
    );
    expect(gap).toBeLessThan(1e-3);
  });

  // The expected counts were found with another stray-field method. Ours are 5% and 6% lower.
  test.each([
    [1, 10.86],
    [0.25, 17.64],
  ])('with α = %d takes about %d iterations a step', async (alpha, count) => {
    const solver = { scheme: 'midpoint-imex', criterion: 'field' };
    const { last, outcome } = await solve(switchingCube(8, alpha), solver, 0.0016, 5);
    expectRatios([last.iterations / outcome.steps], [count], 0.07);
  });
});

describe('the stability of pc2 from a hedgehog', () => {
  /** The first step in which the energy rises, or 0. A run that the guard stops has gained energy. */
  const rises = (theta, k, steps) =>
    solve(hedgehog(8), { scheme: 'pc2-imex', theta }, k, steps * k, k).then(
      ({ samples }) => samples.some((row, i) => i > 0 && row.E_total > samples[i - 1].E_total),
      (error) => (expect(error.message).toMatch(/energy balance ran away/), true),
    );

  test.each([
    [0, 4],
    [0.25, 7],
    [0.75, 6],
    [1, 5],
  ])('θ = %d first gains energy at %d thousandths', async (theta, limit) => {
    const found = await each([limit - 1, limit], (k) => rises(theta, k / 1000, 200));
    expect(found).toEqual([false, true]);
  });

  test('θ = ½ is monotone at k = 0.02, and gains energy in the fifth step of 0.025', async () => {
    const runs = [
      [0.02, 75],
      [0.025, 4],
      [0.025, 5],
    ];
    expect(await each(runs, ([k, steps]) => rises(0.5, k, steps))).toEqual([false, false, true]);
  });
});

describe('Shepherd’s reversal', () => {
  const scheme = 'midpoint-adaptive';

  test.each([
    [1e-4, 8314, 485.52],
    [1e-5, 17800, 482.55],
  ])('with the tolerance %d takes %d steps', async (tolerance, steps, time) => {
    const { path, m, outcome } = await solve(
      reversal(0.01),
      { scheme, tolerance },
      undefined,
      1000,
    );
    // With n steps left, sharing them evenly shortens one by up to 1/n. That adds up to ln(steps).
    expect(path.length).toBeGreaterThanOrEqual(steps);
    expect(path.length).toBeLessThan(steps + Math.log(steps));
    expectRatios([switchingTime(path)], [time], 2e-5);
    expect(lengthError(m)).toBeLessThan(1e-12);
    expect(outcome.rejectedSteps).toBe(0);
  });

  test('with a fixed step has its switching time', async () => {
    const { path } = await solve(reversal(0.01), { scheme }, 0.1, 500);
    expectRatios([switchingTime(path)], [483.1725], 1e-6);
  });

  test.each(['decoupled', 'monolithic'])(
    'a sphere with the %s stray field switches like a macrospin',
    async (coupling) => {
      const sphere = {
        ...reversal(0.1),
        mesh: { sphere: { radius: NM }, size: 0.5 * NM },
        materials: hedgehog(2, 0.1).materials,
        physics: {},
      };
      const { path } = await solve(sphere, { scheme, coupling, tolerance: 1e-6 }, undefined, 50);
      expectRatios([switchingTime(path)], [48.6484163], 5e-3);
    },
  );
});

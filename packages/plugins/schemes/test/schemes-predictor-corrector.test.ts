import { largestGap } from '@spinloom/testing';
import {
  affine,
  combine,
  dotAt,
  each,
  eigenvalue,
  ENERGY,
  expectRatios,
  forms,
  hedgehog,
  lengthError,
  macrospinErrors,
  modeFactor,
  nodal,
  over,
  solve,
  tesla,
  times,
  twisted,
} from './schemes-support.js';

test.each([
  ['pc1', [2.0323e-2, 1.0502e-2, 5.3415e-3]],
  ['pc1-imex', [2.0323e-2, 1.0502e-2, 5.3415e-3]],
  ['pc2', [7.1917e-4, 1.8e-4, 4.5016e-5]],
  ['pc2-imex', [7.1917e-4, 1.8e-4, 4.5016e-5]],
])('%s has its errors on a macrospin', async (scheme, errors) => {
  expectRatios(await macrospinErrors({ scheme }), errors, 1e-4);
});

test.each([0, 0.25, 0.5, 1])(
  'a spin wave is multiplied by its factors for θ = %d',
  async (theta) => {
    const z = over([0.01 * eigenvalue(8), 0], [0.2, 1]);
    const damped = over(z, affine(1, theta, z));
    const second = combine(1, affine(1, -1, z), 0.5, times(z, damped));
    const factors = await each(['pc1', 'pc2'], (scheme) =>
      modeFactor(8, 0.2, { scheme, theta }, 0.01),
    );
    expect(largestGap(factors.flat(), [...affine(1, -1, damped), ...second])).toBeLessThan(1e-9);
  },
);

test.each([
  ['pc1', 6.674082003, 0.027704619],
  ['pc2', 6.673959048, 0.027864814],
])('%s follows the hedgehog', async (scheme, energy, mz) => {
  const { last, m } = await solve(hedgehog(8), { scheme, theta: 0.5 }, 0.001, 0.1);
  expectRatios([last.E_total / ENERGY, last.mz], [energy, mz], 3e-8);
  expect(lengthError(m)).toBeLessThan(1e-14);
});

test('the predictor is tangent and keeps its energy law', async () => {
  const { path, space } = await solve(twisted(0.3), { scheme: 'pc1', theta: 0.8 }, 0.1, 0.5);
  const { L, lumped } = forms(space);
  for (const { k, from, to, v } of path) {
    const moved = combine(1, from, k, v);
    const loss = 0.3 * k * lumped(v, v) + 0.3 * k * k * 0.05 * L(v, v);
    expect(0.025 * (L(moved, moved) - L(from, from)) + loss).toBeCloseTo(0, 13);
    expect(Math.hypot(...nodal(v, (n) => dotAt(v, from, n)))).toBeLessThan(1e-12);
    expect(L(to, to)).toBeLessThan(L(moved, moved));
  }
});

test('without normalising and damping, θ = ½ conserves the energy', async () => {
  const solver = { scheme: 'pc1', theta: 0.5, normalise: false };
  const { samples, last, m } = await solve(twisted(0), solver, 0.1, 2);
  expect(last.E_total / samples[0].E_total).toBeCloseTo(1, 12);
  expect(lengthError(m)).toBeGreaterThan(0.01);
});

test('pc1-imex is tps1 with the lumped mass', async () => {
  const problem = { ...twisted(0.3), physics: {}, field: tesla([0.2, 0, 0]) };
  const [pc, tps] = await each(
    [{ scheme: 'pc1-imex' }, { scheme: 'tps1', mass: 'lumped' }],
    (solver) => solve(problem, solver, 0.1, 1),
  );
  expect(largestGap(pc.m, tps.m)).toBeLessThan(1e-12);
});

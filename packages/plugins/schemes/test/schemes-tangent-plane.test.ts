import { convergenceOrders, largestGap } from '@spinloom/testing';
import {
  affine,
  combine,
  cube,
  dmi,
  dotAt,
  each,
  eigenvalue,
  ENERGY,
  expectRatios,
  forms,
  lengthError,
  macrospin,
  macrospinErrors,
  modeFactor,
  NM,
  nodal,
  over,
  preconditionedCube,
  scaled,
  solve,
  twisted,
} from './schemes-support.js';

test.each(['tps2', 'tps2-ab'])('%s has its errors on a macrospin', async (scheme) => {
  expectRatios(await macrospinErrors({ scheme }), [2.8472e-3, 7.1206e-4, 1.7798e-4], 1e-4);
});

// The values come from an independent program with direct solves.
test.each([
  ['tps1', [-1095.4266, -20871.644, -31979.84], [0.998797, 0.23992, 0.142239]],
  ['tps1-projection-free', [-1113.8298, -19444.732, -34020.91], [0.9999, 0.262093, 0.150167]],
  ['tps2', [-438.567, -17811.945, -28834.754], [0.998444, 0.191108, 0.12695]],
])('%s reproduces the chiral film of Hrkac et al.', async (scheme, energies, mz) => {
  const film = {
    mesh: { box: [80 * NM, 80 * NM, 10 * NM], cells: [16, 16, 2] },
    materials: scaled(0.08, 100, { Dbulk: dmi(20) }),
    initial: { m: [0.01, -0.01, Math.sqrt(1 - 2e-4)] },
  };
  const { samples } = await solve(film, { scheme }, 0.0221, 4.42, 0.0221);
  const rows = [1, 100, 200].map((row) => samples[row]);
  expectRatios(
    rows.map((row) => row.E_total / ENERGY),
    energies,
    2e-7,
  );
  expectRatios(
    rows.map((row) => row.mz),
    mz,
    5e-6,
  );
});

test.each([0.5, 0.8])('the energy law and the length law hold for θ = %d', async (theta) => {
  const solver = { scheme: 'tps1-projection-free', theta, preconditioner: 'practical' };
  const { path, space, m } = await solve(twisted(0.3), solver, 0.05, 0.5);
  const { L, M } = forms(space);
  for (const { k, from, to, v } of path) {
    const loss = 0.3 * k * M(v, v) + (theta - 0.5) * k * k * 0.05 * L(v, v);
    expect(0.025 * (L(to, to) - L(from, from)) + loss).toBeCloseTo(0, 13);
    expect(Math.hypot(...nodal(v, (n) => dotAt(v, from, n)))).toBeLessThan(1e-14);
  }
  const grown = nodal(m, (n) => path.reduce((sum, { k, v }) => sum + k * k * dotAt(v, v, n), 1));
  expect(
    largestGap(
      nodal(m, (n) => dotAt(m, m, n)),
      grown,
    ),
  ).toBeLessThan(1e-14);
});

test('tps2 keeps its energy law, and normalising loses exchange energy', async () => {
  const [k, alpha] = [0.05, 0.3];
  const { path, space } = await solve(twisted(alpha), { scheme: 'tps2', mass: 'lumped' }, k, 0.2);
  const { L, beta } = forms(space);
  const rho = -k * Math.log(k);
  for (const { from, to, v } of path) {
    const loss = beta.reduce(
      (sum, b, n) => {
        const own = from.map((x, i) => (Math.floor(i / 3) === n ? x : 0));
        const lambda = (-0.05 * L(own, from)) / b;
        const W = (2 * alpha ** 2) / (2 * alpha + k * Math.min(-lambda, 1 / rho));
        return sum + k * b * W * dotAt(v, v, n);
      },
      (rho / 2) * k * k * 0.05 * L(v, v),
    );
    const moved = combine(1, from, k, v);
    expect(0.025 * (L(moved, moved) - L(from, from)) + loss).toBeCloseTo(0, 13);
    expect(L(to, to)).toBeLessThan(L(moved, moved));
    expect(lengthError(to)).toBeLessThan(1e-15);
  }
});

test.each([
  [{ scheme: 'tps1', theta: 0.7 }, 0.7],
  [{ scheme: 'tps2' }, (1 - 0.05 * Math.log(0.05)) / 2],
  [{ scheme: 'tps2-ab', stabilise: false }, 0.5],
])('%j multiplies a spin wave by its factor', async (solver, theta) => {
  const [k, alpha, n] = [0.05, 0.2, 8];
  const lumped = eigenvalue(n);
  const consistent = (3 * lumped) / (2 + Math.cos(Math.PI / n));
  for (const [mass, mu] of Object.entries({ lumped, consistent })) {
    const factor = await modeFactor(n, alpha, { ...solver, mass }, k);
    const exact = affine(1, -1, over([k * mu, 0], [alpha + theta * k * mu, 1]));
    expect(largestGap(factor, exact)).toBeLessThan(1e-9);
  }
});

test('tps1 multiplies a uniform precession by 1 − kH/(α + i)', async () => {
  const { m } = await solve(macrospin(0.2, [1e-6, 0, 1], [0, 0, 3]), { scheme: 'tps1' }, 0.1, 0.1);
  const exact = affine(1, -1, over([0.3, 0], [0.2, 1]));
  expect(largestGap([m[0] / 1e-6, m[1] / 1e-6], exact)).toBeLessThan(1e-9);
});

test.each([
  ['consistent', [1.15, 1.01, 0.99]],
  ['lumped', [2, 2, 2]],
])('on a fixed mesh tps2 with the %s mass has the orders %j', async (mass, orders) => {
  const solver = { scheme: 'tps2-ab', mass, stabilise: false };
  const problem = twisted(0.5, { Dbulk: dmi(0.1) });
  const runs = await each([10, 20, 40, 80, 160], (steps) =>
    solve(problem, solver, 0.4 / steps, 0.4),
  );
  const { gap } = forms(runs[0].space);
  const errors = runs.slice(1).map(({ m }, i) => gap(m, runs[i].m));
  expectRatios(convergenceOrders(errors), orders, 0.02);
});

describe('the preconditioners', () => {
  const names = ['none', 'jacobi', 'stationary', 'practical'];

  test('need their iterations on 5³ cells', async () => {
    expect(await preconditionedCube(5)).toEqual([106, 74, 11, 11]);
  });

  test.each(names)('%s gives the nodal solver’s result, with spins at every pole', async (name) => {
    const [x, y, z] = ['x', 'y', 'z'].map((d) => `(${d}/1e-9 - 0.5)`);
    const problem = {
      mesh: cube(2),
      materials: scaled(0.1, 0.05, { Dinterface: dmi(0.1) }),
      initial: { m: { expr: [`${x} + 1e-9`, `${y} + 1e-9`, `${z} + 1e-9`] } },
    };
    const [plain, reduced] = await each(['nodal', name], (preconditioner) =>
      solve(problem, { scheme: 'tps2', preconditioner }, 0.01, 0.03),
    );
    expect(largestGap(plain.m, reduced.m)).toBeLessThan(1e-13);
  });
});

import { MU0 } from '@spinloom/core';
import {
  convergenceOrders,
  fieldOf,
  gradientMismatch,
  hessianMismatch,
  simulate,
  withModel,
} from '@spinloom/testing';
import fc from 'fast-check';

const Ms = 8e5;
const A = 13e-12;
const cell = { box: ['2 nm', '3 nm', '5 nm'], cells: [1, 1, 1] };

/** Each term's energy per volume in the initial state. */
const densities = (scenario) =>
  withModel(scenario, [], (model) => {
    const volume = model.mesh.volumes.reduce((a, b) => a + b);
    return Object.fromEntries(
      model.energies().map((energy, i) => [model.terms[i].name, energy / volume]),
    );
  });

const unit = fc
  .tuple(...[0, 1, 2].map(() => fc.integer({ min: -9, max: 9 })))
  .filter((v) => v.some(Boolean))
  .map((v) => v.map((x) => x / Math.hypot(...v)));
const dot = (a, b) => a.reduce((sum, x, d) => sum + x * b[d], 0);

test('anisotropy and Zeeman energies of a uniform state, with rotated axes', () =>
  fc.assert(
    fc.asyncProperty(unit, unit, async (m, easyAxis) => {
      const axes = [
        [1, 2, 2],
        [2, 1, -2],
        [-2, 2, -1],
      ].map((axis) => axis.map((x) => x / 3));
      const all = { Ms, A, Ku: 5e4, easyAxis, Kc1: 4e4, Kc2: -1e4, crystalAxes: axes.slice(0, 2) };
      const found = await densities({
        mesh: cell,
        materials: { all },
        initial: { m },
        stages: [{ relax: {}, field: ['0.1 T', 0, '-0.2 T'] }],
      });
      const [p, q, r] = axes.map((axis) => dot(axis, m) ** 2);
      expect(found.anisotropy).toBeCloseTo(5e4 * (1 - dot(m, easyAxis) ** 2), 6);
      expect(found.cubicAnisotropy).toBeCloseTo(4e4 * (p * q + q * r + r * p) - 1e4 * p * q * r, 6);
      expect(found.zeeman).toBeCloseTo(-Ms * dot(m, [0.1, 0, -0.2]), 6);
    }),
    { numRuns: 10 },
  ));

test.each([
  ['Dbulk', [0, 'cos(1e8*x)', 'sin(1e8*x)'], -1],
  ['Dinterface', ['sin(1e8*x)', 0, 'cos(1e8*x)'], 1],
])(
  'a helix has the discrete exchange and %s energies, with the usual sign',
  async (name, expr, sign) => {
    const found = await densities({
      mesh: { box: ['40 nm', '3 nm', '5 nm'], cells: [20, 2, 1] },
      materials: { all: { Ms, A, [name]: 1e-3 } },
      initial: { m: { expr } },
    });
    expect(found.dmi / ((sign * 1e-3 * Math.sin(0.2)) / 2e-9)).toBeCloseTo(1, 10);
    expect(found.exchange / (A * (Math.sin(0.1) / 1e-9) ** 2)).toBeCloseTo(1, 10);
  },
);

test.each([
  { A },
  { Ku: 5e4, easyAxis: [1, 2, 3] },
  {
    Kc1: 4e4,
    Kc2: 9e4,
    crystalAxes: [
      [1, 1, 0],
      [-1, 1, 1],
    ],
  },
  { Dbulk: 1e-3 },
  { Dinterface: -2e-3 },
])('the field of %j is the derivative of its energy', async (lower) => {
  const upper = Object.fromEntries(
    Object.entries(lower).map(([key, value]) => [
      key,
      typeof value === 'number' ? 3 * value : value,
    ]),
  );
  const scenario = {
    mesh: {
      box: ['4 nm', '9 nm'],
      cells: [2, 3],
      layers: ['lower', 'upper', 'cap'].map((name) => ({ name, thickness: '1 nm' })),
    },
    materials: { lower: { Ms, ...lower }, upper: { Ms: 3e5, ...upper } },
    initial: { m: { random: { seed: 1 } } },
    stages: [{ relax: {}, field: { expr: ['1e7*y', '1e7*z', 0.01], unit: 'T' } }],
  };
  await withModel(scenario, [], (model) => {
    expect(gradientMismatch(model)).toBeLessThan(1e-7);
    if (lower.Kc1) expect(hessianMismatch(model, 'cubicAnisotropy')).toBeLessThan(1e-8);
  });
});

const rod = (length, cells) => ({ box: [length, 1e-9, 1e-9], cells: [cells, 1, 1] });

test('a wall relaxes to the energy 4√(AK) − π|D| at second order', async () => {
  const [Ku, D] = [5e5, 1e-3];
  const errors = [];
  for (const cells of [50, 100, 200]) {
    const relaxed = async (m) => {
      // Periodic across the strip, so that only the ends tilt; they are the same with and without the wall.
      const scenario = {
        mesh: { ...rod(150e-9, cells), periodic: ['y'] },
        materials: { all: { Ms, A, Ku, easyAxis: [0, 0, 1], Dinterface: D } },
        initial: { m },
        stages: ['relax'],
      };
      return (await simulate(scenario)).last.E_total / 1e-18;
    };
    const wall =
      (await relaxed({ expr: ['-1', 0, '(75e-9 - x)/5e-9'] })) - (await relaxed([0, 0, 1]));
    errors.push(Math.abs(wall / (4 * Math.sqrt(A * Ku) - Math.PI * D) - 1));
  }
  expect(errors[2]).toBeLessThan(1e-3);
  convergenceOrders(errors).forEach((order) => expect(order).toBeCloseTo(2, 0));
});

test('interfacial DMI tilts an edge by sin ϑ = D/(2√(AK))', async () => {
  const all = { Ms: 5.8e5, A: 15e-12, Ku: 588634, easyAxis: [0, 0, 1], Dinterface: 3e-3 };
  const { snapshots } = await simulate({
    mesh: { ...rod(60e-9, 240), periodic: ['y'] },
    materials: { all },
    initial: { m: [0, 0, 1] },
    stages: ['relax'],
  });
  expect(fieldOf(snapshots[0], 'm')[0] / (3e-3 / (2 * Math.sqrt(all.A * all.Ku)))).toBeCloseTo(
    1,
    2,
  );
});

test('bulk DMI winds a rod into a helix of period 4πA/D', async () => {
  // A hard axis along the rod leaves the helix unchanged, and keeps the side faces from twisting.
  const all = {
    Ms: 3.84e5,
    A: 8.78e-12,
    Dbulk: 1.58e-3,
    Ku: (-MU0 * 3.84e5 ** 2) / 2,
    easyAxis: [1, 0, 0],
  };
  const { snapshots } = await simulate({
    mesh: { ...rod(140e-9, 140), periodic: ['y', 'z'] },
    materials: { all },
    initial: { m: [0, 0, 1] },
    stages: ['relax'],
  });
  const m = fieldOf(snapshots[0], 'm');
  const turn = Math.asin(m[3 * 70 + 1] * m[3 * 71 + 2] - m[3 * 70 + 2] * m[3 * 71 + 1]);
  expect((2 * Math.PI * 1e-9) / turn / ((4 * Math.PI * all.A) / all.Dbulk)).toBeCloseTo(1, 2);
});

test('relax finds the Stoner-Wohlfarth angle, and says when it does not converge', async () => {
  const scenario = (relax) => ({
    mesh: cell,
    materials: { all: { Ms, A, Ku: 4e4, easyAxis: [0, 0, 1] } },
    initial: { m: [0, 0.1, -1] },
    stages: [{ relax, field: ['60 mT', 0, 0] }],
  });
  const { last, outcome } = await simulate(scenario({}));
  expect([last.mx, last.mz]).toEqual([expect.closeTo(0.6, 5), expect.closeTo(-0.8, 5)]);
  expect(outcome.stages[0].converged).toBe(true);
  await expect(simulate(scenario({ maxIterations: 2 }))).rejects.toThrow(
    /did not converge: after 2 iterations/,
  );
});

test.each([
  ['-90 mT', 0],
  ['-110 mT', 1],
])('relax in %s against the anisotropy field of 100 mT gives %d warning(s)', async (B, count) => {
  const { warnings } = await simulate({
    mesh: cell,
    materials: { all: { Ms, A, Ku: 4e4, easyAxis: [0, 0, 1] } },
    initial: { m: [0, 0, 1] },
    stages: [{ relax: {}, field: [0, 0, B] }],
  });
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/unstable equilibrium/)));
});

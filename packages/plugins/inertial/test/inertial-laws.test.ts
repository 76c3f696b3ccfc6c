import { createJsBackend } from '@spinloom/kernels';
import { inertial } from '@spinloom/inertial';
import { withModel } from '@spinloom/testing';
import fc from 'fast-check';
import { bilayer, expectBelow, physics, PS, scaled } from '../../../../test/support/scaled.js';

const scenario = (seed, alpha, tau) => ({
  mesh: bilayer,
  materials: {
    all: scaled(alpha, tau),
    high: { Ms: 6e5, A: 3e-13, gamma: 0.8e12, inertia: 2 * tau * PS },
  },
  physics,
  solver: { backend: 'js' },
  initial: { m: { random: { seed } } },
});
const cases = [
  fc.nat(1e6),
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.double({ min: 0.3, max: 2, noNaN: true }),
];

/** Takes steps with a scheme by hand, and returns the largest `defect` relative to the energy. */
function worstDefect(model, name, settings, defect) {
  const { magnet, vectors } = model;
  const { mass, velocity: w } = model.systemChanges[0];
  const k = 0.03 * PS;
  const scheme = inertial.schemes[name].create(model, { step: k, ...settings }, createJsBackend());
  const tools = {
    k,
    mass,
    w,
    exchange: (m) => {
      const Km = vectors.create();
      model.quadratic.apply(m, Km);
      return vectors.dot(m, Km) / 2;
    },
    square: (weights, x) =>
      x.reduce((sum, value, i) => sum + weights[Math.floor(i / 3)] * value ** 2, 0),
    total: () => model.energies().reduce((sum, energy) => sum + energy),
  };
  let worst = 0;
  for (let n = 0; n < 6; n++) {
    const step = {
      t: 0,
      k,
      from: magnet.m.slice(),
      to: vectors.create(),
      velocity: vectors.create(),
    };
    const before = { energy: tools.total(), w: w.slice() };
    expect(scheme.solve(step)).toBe(true);
    magnet.m.set(step.to);
    scheme.accept(step);
    worst = Math.max(worst, Math.abs(defect(step, before, tools)) / before.energy);
    for (let i = 0; i < step.to.length; i += 3)
      expect(Math.hypot(...step.to.subarray(i, i + 3))).toBeCloseTo(1, 13);
  }
  return worst;
}

async function expectLaw(name, settings, defectOf, bound) {
  let worst = 0;
  await fc.assert(
    fc.asyncProperty(...cases, async (...values) => {
      const found = await withModel(scenario(...values), [inertial], (model) =>
        worstDefect(model, name, settings, defectOf(model)),
      );
      worst = Math.max(worst, found);
    }),
    { numRuns: 10 },
  );
  expectBelow(worst, bound);
}

test('inertial-tps obeys its energy law, and normalising lowers the energy on a box', () =>
  expectLaw(
    'inertial-tps',
    {},
    ({ magnet }) =>
      ({ from, velocity: v }, before, { k, mass, exchange, square, total }) => {
        const stretched = exchange(from.map((x, i) => x + k * v[i])) + square(mass, v) / 2;
        expect(total()).toBeLessThanOrEqual(stretched);
        const numerical =
          square(
            mass,
            v.map((x, i) => x - before.w[i]),
          ) /
            2 +
          k * k * exchange(v);
        return stretched + k * square(magnet.damping, v) + numerical - before.energy;
      },
    1e-12,
  ));

const midpointDefect =
  ({ magnet }) =>
  ({ from, to }, before, { k, square, total }) =>
    total() +
    square(
      magnet.damping,
      to.map((x, i) => x - from[i]),
    ) /
      k -
    before.energy;

test('angular-momentum, iterated to the end, loses exactly what damping takes', () =>
  expectLaw(
    'angular-momentum',
    { iterationTolerance: 1e-14, maxIterations: 1000 },
    midpointDefect,
    1e-13,
  ));

const crossed = (a, b) =>
  a.map((_, i) => {
    const [p, q] = [1, 2].map((shift) => i - (i % 3) + ((i + shift) % 3));
    return a[p] * b[q] - a[q] * b[p];
  });
/** m×∂m/∂t, with the part along m that the state keeps. */
const momentum = (m, w) =>
  crossed(m, w).map((x, i) => {
    const n = i - (i % 3);
    return x + m[i] * (m[n] * w[n] + m[n + 1] * w[n + 1] + m[n + 2] * w[n + 2]);
  });

test('angular-momentum obeys the law with the residual of its last sweep at a loose tolerance', () =>
  expectLaw(
    'angular-momentum',
    { iterationTolerance: 1e-2, maxIterations: 1000 },
    (model) => (step, before, tools) => {
      const { from, to } = step;
      const { k, w } = tools;
      const u = to.map((x, i) => (x + from[i]) / 2);
      const rate = to.map((x, i) => (x - from[i]) / k);
      const old = momentum(from, before.w);
      const uz = crossed(
        u,
        momentum(to, w).map((x, i) => (x + old[i]) / 2),
      );
      const gradient = model.vectors.create();
      model.quadratic.apply(u, gradient);
      // u×r = u×z + ∂m/∂t, since m moved with the z of the sweep before.
      const residual = uz.reduce(
        (sum, x, i) =>
          sum -
          k * (x + rate[i]) * (gradient[i] + model.magnet.damping[Math.floor(i / 3)] * rate[i]),
        0,
      );
      expect(Math.abs(residual)).toBeGreaterThan(1e-10 * before.energy);
      return midpointDefect(model)(step, before, tools) + residual;
    },
    1e-13,
  ));

test('without damping, angular-momentum conserves the total angular momentum', async () => {
  await withModel(scenario(7, 0, 0.5), [inertial], (model) => {
    const { m, angularMomentum } = model.magnet;
    const { mass, velocity } = model.systemChanges[0];
    const sum = (axis) => {
      const w = momentum(m, velocity);
      return mass.reduce(
        (total, each, n) => total + angularMomentum[n] * m[3 * n + axis] - each * w[3 * n + axis],
        0,
      );
    };
    const start = [0, 1, 2].map(sum);
    worstDefect(
      model,
      'angular-momentum',
      { iterationTolerance: 1e-14, maxIterations: 1000 },
      () => 0,
    );
    start.forEach((value, axis) => expectBelow(Math.abs(sum(axis) / value - 1), 1e-12));
  });
});

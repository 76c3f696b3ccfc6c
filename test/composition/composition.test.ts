// Plugins that know nothing of each other, against the linearised equations of their combination.
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { MU0 } from '@spinloom/core';
import { inertial } from '@spinloom/inertial';
import { magnetostriction } from '@spinloom/magnetostriction';
import { strayField } from '@spinloom/stray-field';
import {
  fieldOf,
  gradientMismatch,
  oscillationFrequency,
  simulate,
  strongestFrequency,
  withModel,
} from '@spinloom/testing';
import { BA, BE, hertz, material } from '../support/two-lattices.js';
import { bilayer, expectBelow, expectNear, PS } from '../support/scaled.js';

const plugins = [antiferromagnet, inertial, magnetostriction, strayField];
const { gamma, Ms } = material;
const solid = { density: 6700, youngsModulus: 200e9, poissonRatio: 0.3, lambdaS: 1e-4 };
const run = (changes, physics, stages, more = {}) =>
  simulate(
    {
      mesh: { box: ['2 nm', '2 nm', '2 nm'], cells: [1, 1, 1] },
      materials: { all: { ...material, ...changes } },
      physics: { strayField: false, antiferromagnet: {}, ...physics },
      initial: { m: [1e-3, 0, 1], m2: [0, 0, -1] },
      stages,
      ...more,
    },
    plugins,
  );
const ring = (duration, every, B = 0) => [
  { run: { duration: duration * PS, every: every * PS }, field: [0, 0, `${B} T`] },
];
const tension = (stress, mode = 'static') => ({
  magnetostriction: {
    mode,
    boundaries: { zmin: { traction: [0, 0, -stress] }, zmax: { traction: [0, 0, stress] } },
  },
});

/**
 * The frequencies in Hz with (γ(BE + Ba + B) − ω − τω²)(γ(BE + Ba − B) + ω − τ2ω²) = (γBE)²,
 * by bisection.
 */
function modes(tau, tau2, B, Ba = BA) {
  const f = (w) =>
    (gamma * (BE + Ba + B) - w - tau * w * w) * (gamma * (BE + Ba - B) + w - tau2 * w * w) -
    (gamma * BE) ** 2;
  const roots = [];
  for (let w = -5e13; w < 5e13; w += 1e10) {
    let [low, high] = [w, w + 1e10];
    if (f(low) * f(high) > 0) continue;
    for (let i = 0; i < 30; i++) {
      const middle = (low + high) / 2;
      [low, high] = f(low) * f(middle) > 0 ? [middle, high] : [low, middle];
    }
    roots.push(Math.abs(low) / (2 * Math.PI));
  }
  return roots;
}

test.each(['auto', 'angular-momentum'])(
  'an inertial antiferromagnet has its four frequencies with %s',
  async (scheme) => {
    const { samples } = await run(
      { inertia: 0.3 * PS, inertia2: 0.1 * PS },
      { inertial: {} },
      ring(200, 0.1, 3),
      { solver: { scheme } },
    );
    const expected = modes(0.3 * PS, 0.1 * PS, 3);
    expect(expected).toHaveLength(4);
    for (const f of expected)
      expectNear(strongestFrequency(samples, 'mx', 0.9 * f, 1.1 * f), f, 3e-3);
  },
);

test('each lattice takes its own initial velocity', async () => {
  const initial = { m: [0, 0, 1], mVelocity: [1e9, 0, 0], m2Velocity: [0, 3e9, 0] };
  const { samples } = await run({ inertia: PS, Ms2: Ms / 2 }, { inertial: {} }, ring(0.01, 0.01), {
    initial,
  });
  expectNear(samples[0].E_inertia, ((8e-27 * PS * Ms) / (2 * gamma)) * (1e18 + 9e18 / 2), 1e-12);
});

describe('stress along the axis adds 3λσ/4 to the Ku of each lattice', () => {
  const stressed = (stress) => BA + (1.5 * solid.lambdaS * stress) / Ms;
  const gap = (Ba) => hertz(Math.sqrt(Ba * (2 * BE + Ba)));
  const frequency = async (stress) =>
    oscillationFrequency(
      (await run(solid, tension(stress), ring(40, 0.05), { initial: { m: [1e-3, 0, 1] } })).samples,
      'neel_x',
    );

  test.each([500e6, -500e6])('the shift of the resonance at %d Pa', async (stress) => {
    expectNear(
      (await frequency(stress)) - (await frequency(0)),
      gap(stressed(stress)) - gap(BA),
      3e-3,
    );
  });

  test('also with inertia', async () => {
    const { samples } = await run(
      { ...solid, inertia: 0.1 * PS },
      { ...tension(500e6), inertial: {} },
      ring(30, 0.05),
      { initial: { m: [1e-3, 0, 1] } },
    );
    const f = Math.min(...modes(0.1 * PS, 0.1 * PS, 0, stressed(500e6)));
    expectNear(strongestFrequency(samples, 'neel_x', 0.8 * f, 1.2 * f), f, 3e-3);
  });
});

test.each([
  ['parallel', [0, 0, 1], [-0.5, -0.5, 1]],
  ['antiparallel', [0, 0, -1], [-0.5, -0.5, 1]],
  ['crossed', [1, 0, 0], [0.25, -0.5, 0.25]],
])(
  '%s lattices strain a free body by the mean of their magnetostrains',
  async (_, m2, expected) => {
    const { samples } = await run(solid, tension(0), ring(1e-3, 1e-3), {
      initial: { m: [0, 0, 1], m2 },
    });
    ['xx', 'yy', 'zz'].forEach((axis, i) =>
      expectNear(samples[0][`strain_${axis}`], expected[i] * solid.lambdaS, 1e-8),
    );
  },
);

describe('the stray field is that of the total magnetisation', () => {
  test.each([
    [Ms, [0, 0, 1]],
    [Ms / 4, [0, 0, -1]],
    [Ms / 2, [1, 0, 0]],
  ])('Ms2 = %d along %j in a cube', async (Ms2, m2) => {
    const {
      samples: [first],
    } = await run({ Ms2 }, { strayField: {} }, ring(1e-3, 1e-3), { initial: { m: [0, 0, 1], m2 } });
    const square = (Ms2 * m2[0]) ** 2 + (Ms + Ms2 * m2[2]) ** 2;
    expectNear(first.E_strayField, (MU0 * square * 8e-27) / 6, 1e-3);
    expectNear(first.Mnet_x ** 2 + first.Mnet_z ** 2, square, 1e-12);
  });

  test('in a cube it adds µ0 Ms/3 to BE', async () => {
    const frequency = async (field) =>
      oscillationFrequency(
        (
          await run({}, { strayField: field }, ring(40, 0.05), {
            solver: { step: '10 fs' },
            initial: { m: [1e-3, 0, 1] },
          })
        ).samples,
        'neel_x',
      );
    const ratio = Math.sqrt(1 + (2 * MU0 * Ms) / 3 / (2 * BE + BA));
    expectNear((await frequency({})) / (await frequency(false)) - 1, ratio - 1, 0.02);
  });
});

describe('everything at once, with a ferromagnet on the antiferromagnet', () => {
  const { A0, latticeConstant, ...common } = material;
  const scenario = {
    mesh: bilayer,
    materials: {
      all: { ...common, ...solid, alpha: 0.05, lambdaS: 1e-3, easyAxis: [1, 2, 3] },
      low: { A0, latticeConstant, A12: -2e-12, Ms2: 300e3, inertia: 0.2 * PS },
      high: { Ms: 8e5 },
    },
    physics: { antiferromagnet: {}, inertial: {}, magnetostriction: {} },
    initial: { m: { expr: ['cos(x/6e-9)', 'sin(x/6e-9)', 0.5] } },
  };

  test('the field is the derivative of the energy', async () => {
    expectBelow(await withModel(scenario, plugins, gradientMismatch), 1e-7);
  });
  test('the energy balance closes', async () => {
    const { last, warnings, snapshots } = await simulate(
      { ...scenario, stages: ring(2, 1, 1) },
      plugins,
    );
    expectBelow(Math.abs(last.E_balance) / last.W_dissipated, 1e-3);
    expect(Math.min(last.E_inertia, last.E_kinetic)).toBeGreaterThan(0);
    expect(fieldOf(snapshots[0], 'm2Velocity').some((value) => value !== 0)).toBe(true);
    expect(warnings).toEqual([]);
  });
});

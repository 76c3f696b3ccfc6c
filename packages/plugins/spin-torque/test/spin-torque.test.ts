import { MU0 } from '@spinloom/core';
import { convergenceOrders, largestGap } from '@spinloom/testing';
import { expectBelow, expectNear } from '../../../../test/support/scaled.js';
import {
  cell,
  lasting,
  runner,
  torqueField,
  cross,
  dot,
  GAMMA,
  HBAR_PER_E,
  imbalance,
  inertialLlg,
  integrate,
  llg,
  meanOf,
  stack,
  sum,
  unit,
} from '../../../../test/support/torques.js';

const Ms = 8e5;
const magnet = { Ms, A: 13e-12, alpha: 0.1 };
const { run, inspect } = runner({ mesh: cell });

describe('Slonczewski', () => {
  const free = { polariser: [0, 0, 1], polarisation: 0.4, layerThickness: 4e-9 };

  test('a macrospin follows the closed form', async () => {
    const [B, J, alpha] = [0.1, 5e11, 0.1];
    const { samples } = await run({
      materials: { all: { ...magnet, ...free, asymmetry: 1 } },
      physics: { slonczewski: { currentDensity: J } },
      solver: { tolerance: 1e-6 },
      stages: lasting(2e-10, { field: [0, 0, `${B} T`] }),
    });
    const s = (HBAR_PER_E * J * 0.2) / (Ms * 4e-9);
    const gaps = samples.map((row) => {
      const tau = (GAMMA * row.t) / (1 + alpha ** 2);
      const [rise, phi] = [(alpha * B + s) * tau, (B - alpha * s) * tau];
      const exact = [Math.cos(phi), Math.sin(phi), Math.sinh(rise)].map((x) => x / Math.cosh(rise));
      return largestGap(meanOf(row), exact);
    });
    expectBelow(Math.max(...gaps), 1e-5);
    expectBelow(imbalance(samples), 1e-4);
  });

  test.each([
    [[1e-4, -1, 0], 0.70259],
    [[1, 0, 0], 0.24184],
    [[1e-4, 1, 0], 0.14606],
  ])('the efficiency at m = %j is %f', async (m, G) => {
    const all = { ...magnet, ...free, Ms: 384e3, polariser: [0, 1, 0], layerThickness: '10 nm' };
    const physics = { slonczewski: { currentDensity: '100 MA/cm^2' } };
    const [, , Bz] = await inspect({ materials: { all }, physics, initial: { m } }, torqueField);
    expectNear(Bz / m[0] / MU0, (32988 * G) / 0.24184, 1e-4);
  });

  test('each region feels its own current, and one without a polariser none', async () => {
    const names = ['a', 'b', 'c'];
    const layer = { ...magnet, ...free, asymmetry: 1 };
    const scenario = (currentDensity) => ({
      mesh: stack([
        ['a', 1],
        ['gap', 1],
        ['b', 2],
        ['gap', 1],
        ['c', 1],
      ]),
      materials: { a: layer, b: layer, c: magnet },
      physics: { slonczewski: { currentDensity } },
      probes: Object.fromEntries(names.map((region) => [region, { region }])),
      stages: lasting(1e-10),
    });
    const exact = (charge) => Math.tanh((GAMMA * HBAR_PER_E * 0.2 * charge) / (Ms * 4e-9 * 1.01));
    const tilts = async (current) => {
      const { last } = await run(scenario(current));
      return names.map((name) => last[`${name}.mz`]);
    };
    const byRegion = await tilts({ a: 1e12, b: { expr: '-1e22*t' } });
    expectBelow(largestGap(byRegion, [exact(100), exact(-50), 0]), 5e-4);
    expectBelow(largestGap(await tilts(1e12), [exact(100), exact(100), 0]), 5e-4);
  });
});

describe('all three local torques on a macrospin', () => {
  const [p, n, start] = [unit([1, -2, 2]), unit([0, 1, 1]), unit([2, 1, 0.5])];
  const all = {
    ...magnet,
    polariser: p,
    polarisation: 0.5,
    asymmetry: 2,
    secondaryEfficiency: 0.1,
    layerThickness: 1e-9,
    spinHallAngle: 0.3,
    fieldLikeAngle: -0.2,
  };
  const physics = {
    slonczewski: { currentDensity: { expr: '1e12*cos(1e11*t)' } },
    spinOrbit: { normal: n, currentDensity: [{ expr: '1e23*t' }, 1e12, -1e12] },
    zhangLi: { currentDensity: [1e12, 0, 0] }, // A uniform m feels none.
  };
  const field = (m, t, { Ms: own = Ms, P = 0.5, theta = 0.3 } = {}) => {
    const b = HBAR_PER_E / (own * 1e-9);
    const J = 1e12 * Math.cos(1e11 * t);
    const s = cross(n, [1e23 * t, 1e12, -1e12]);
    return sum(
      [(b * J * 4 * P) / (5 + 3 * dot(m, p)), cross(m, p)],
      [b * J * 0.1, p],
      [(b * theta) / 2, cross(m, s)],
      [-0.1 * b, s],
    );
  };
  const T = 2e-11;

  async function expectSecondOrder(scenario, exact, read = meanOf) {
    const errors = [];
    for (const step of [T / 100, T / 200, T / 400]) {
      const solver = { ...scenario.solver, step };
      const { last, samples } = await run({ ...scenario, solver, stages: lasting(T) });
      errors.push(largestGap(read(last), exact));
      if (errors.length === 3) expectBelow(imbalance(samples), 1e-3);
    }
    expectBelow(errors[2], 1e-3);
    for (const order of convergenceOrders(errors)) expectNear(order, 2, 0.07);
  }

  test('converge at second order', () =>
    expectSecondOrder(
      { materials: { all }, physics, initial: { m: start } },
      integrate((m, t) => llg(m, field(m, t), 0.1), start, T),
    ));

  test.each(['auto', 'angular-momentum'])('with inertia, in the scheme %s', (scheme) =>
    expectSecondOrder(
      {
        materials: { all: { ...all, inertia: 2e-12 } },
        physics: { ...physics, inertial: {} },
        initial: { m: start },
        solver: { scheme },
      },
      integrate(
        (y, t) => inertialLlg(y.slice(0, 3), y.slice(3), field(y.slice(0, 3), t), 0.1, 2e-12),
        [...start, 0, 0, 0],
        T,
      ).slice(0, 3),
    ),
  );

  test('with two unequal lattices', () => {
    const second = { Ms2: 5e5, gamma2: 2e11, polarisation2: 0.2, spinHallAngle2: -0.1 };
    const coupling = 4e5; // −4 A0/a²
    const rate = (y, t) => {
      const [a, b] = [y.slice(0, 3), y.slice(3)];
      const own = field(b, t, { Ms: 5e5, P: 0.2, theta: -0.1 });
      return [
        ...llg(a, sum([1, field(a, t)], [-coupling / Ms, b]), 0.1),
        ...llg(b, sum([1, own], [-coupling / 5e5, a]), 0.1, 2e11),
      ];
    };
    return expectSecondOrder(
      {
        materials: { all: { ...all, ...second, A0: -1e-13, latticeConstant: 1e-9 } },
        physics: { ...physics, antiferromagnet: {} },
        initial: { m: start },
      },
      integrate(rate, [...start, ...start.map((x) => -x)], T),
      (row) => [...meanOf(row), ...meanOf(row, 'm2')],
    );
  });
});

test('relax warns of a torque that it leaves out, and only if there is a current', async () => {
  const warnings = async (J) =>
    (
      await run({
        materials: { all: { ...magnet, fieldLikeAngle: 0.1, layerThickness: 1e-9 } },
        physics: { spinOrbit: { currentDensity: [J, 0, 0] } },
        stages: ['relax'],
      })
    ).warnings;
  expect(await warnings(0)).toEqual([]);
  expect(await warnings(1e11)).toEqual([expect.stringMatching(/relax leaves out .* spinOrbit/)]);
});

import { MU0 } from '@spinloom/core';
import { inertial } from '@spinloom/inertial';
import { strayField } from '@spinloom/stray-field';
import { convergenceOrders, largestGap, simulate, strongestFrequency } from '@spinloom/testing';
import {
  bilayer,
  cell,
  expectBelow,
  expectNear,
  NM,
  physics,
  PS,
  scaled,
} from '../../../../test/support/scaled.js';
import { simulateExample } from '../../../../test/support/example.js';

test('the example precesses and nutates at the frequencies of its header', async () => {
  const { samples: rows } = await simulateExample(__dirname, 'nutation', [inertial, strayField]);
  expectNear(strongestFrequency(rows, 'mx', 5e9, 100e9), 24.294e9, 1e-3);
  expectNear(strongestFrequency(rows, 'mx', 100e9, 400e9), 183.449e9, 1e-3);
});

describe('small motions about a field obey τω² + (1 − iα)ω = γB', () => {
  const start = (re, im, profile = '1') => ({
    m: { expr: [`1e-4*${profile}`, 0, 1] },
    mVelocity: {
      expr: [-im, re, `${1e-4 * im}*${profile}`].map((w) => `${1e-4 / PS}*(${w})*${profile}`),
      unit: '1/s',
    },
  });
  /** The complex ω of mx + i my. Its sign is the sense of rotation. */
  const rate = (points, duration) => {
    const turn = points.slice(1).reduce((sum, [x, y], i) => {
      const [p, q] = points[i];
      return sum + Math.atan2(p * y - q * x, p * x + q * y);
    }, 0);
    const decay = Math.log(Math.hypot(...points[0]) / Math.hypot(...points.at(-1)));
    return [turn / duration, decay / duration];
  };

  test.each([
    [0, 0.732051, 0],
    [0, -2.732051, 0],
    [0.1, 0.730127, 0.042201],
    [0.1, -2.730127, 0.157799],
  ])('α = %f, ω = %f + %f i', async (alpha, re, im) => {
    const { samples } = await simulate(
      {
        mesh: cell,
        materials: { all: scaled(alpha, 0.5) },
        physics,
        initial: start(re, im),
        solver: { tolerance: 1e-6 },
        stages: [{ run: { duration: 10 * PS, every: 0.25 * PS }, field: [0, 0, '1 T'] }],
      },
      [inertial],
    );
    const [turn, decay] = rate(
      samples.map(({ mx, my }) => [mx, my]),
      10,
    );
    expectNear(turn, re, 2e-5);
    if (alpha > 0) expectNear(decay, im, 5e-5);
    else expectBelow(Math.abs(decay), 1e-6);
  });

  test('a spin wave adds its exchange field', async () => {
    const q = Math.PI / 4;
    const omega = -1 - Math.sqrt(1 + 2 * (1 + q * q));
    const { snapshots } = await simulate(
      {
        mesh: { box: ['4 nm', '0.1 nm', '0.15 nm'], cells: [40, 1, 1] },
        materials: { all: scaled(0, 0.5) },
        physics,
        initial: start(omega, 0, `cos(${q / NM}*x)`),
        stages: [
          { run: { duration: 5 * PS, every: 5 * PS, snapshots: 0.25 * PS }, field: [0, 0, '1 T'] },
        ],
      },
      [inertial],
    );
    const atWall = snapshots.map(({ fields }) => fields[0].values.slice(0, 2));
    expectNear(rate(atWall, 5)[0], omega, 5e-4);
  });
});

describe('the exact cone of 60°, with τ cosϑ ω² + ω = γB', () => {
  const [SLOW, FAST] = [-2 + Math.sqrt(8), -2 - Math.sqrt(8)];
  const sin = Math.sqrt(0.75);
  const cone = (omega, duration, solver) =>
    simulate(
      {
        mesh: cell,
        materials: { all: scaled(0, 0.5) },
        physics,
        solver,
        initial: { m: [sin, 0, 0.5], mVelocity: [0, (omega * sin) / PS, 0] },
        stages: [{ run: { duration: duration * PS, every: duration * PS }, field: [0, 0, '1 T'] }],
      },
      [inertial],
    );
  async function errors(scheme, omega, counts) {
    const found = [];
    for (const count of counts) {
      const { last } = await cone(omega, 2, { scheme, step: (2 * PS) / count });
      found.push(
        Math.hypot(
          last.mx - sin * Math.cos(2 * omega),
          last.my - sin * Math.sin(2 * omega),
          last.mz - 0.5,
        ),
      );
    }
    return found;
  }

  test.each([
    [SLOW, [4.3131e-5, 1.0776e-5, 2.6932e-6]],
    [FAST, [2.4395e-2, 5.6141e-3, 1.3402e-3]],
  ])(
    'the default scheme has the errors of an independent program at ω = %f',
    async (omega, expected) => {
      (await errors('auto', omega, [100, 200, 400])).forEach((error, i) =>
        expectNear(error, expected[i], 1e-3),
      );
    },
  );

  test.each([
    ['auto', 2],
    ['angular-momentum', 2],
    ['inertial-tps', 1],
  ])('%s has order %i', async (scheme, order) => {
    for (const found of convergenceOrders(await errors(scheme, SLOW, [100, 200, 400])))
      expectNear(found, order, 0.02);
  });

  test('the kinetic energy is τ Ms |∂m/∂t|² V/(2γ)', async () => {
    const { samples } = await cone(FAST, 0.01, {});
    expectNear(samples[0].E_inertia, (0.25 * (FAST * sin) ** 2 * 3 * NM ** 3) / MU0, 1e-12);
  });
});

describe('a texture in two materials', () => {
  const run = (
    tau,
    solver,
    stages = [{ run: { duration: 2 * PS, every: 2 * PS }, field: ['0.2 T', 0, '0.5 T'] }],
    more = {},
  ) => {
    const { inertia, ...plain } = scaled(0.2, tau ?? 0);
    return simulate(
      {
        mesh: { ...bilayer, box: ['6 nm', '2 nm'], cells: [4, 1] },
        materials: {
          all: plain,
          low: tau === undefined ? {} : { inertia },
          high: { Ms: 5e5, Ku: 2e5, easyAxis: [1, 2, 3], Dbulk: 1e-4, ...more },
        },
        physics: tau === undefined ? {} : physics,
        initial: { m: { expr: ['cos(x/3e-9)', 'sin(x/3e-9)', 0.5] } },
        solver,
        stages,
      },
      [inertial],
    );
  };
  const state = ({ snapshots }) => snapshots.at(-1).fields[0].values;

  test('tends to plain LLG in proportion to τ, and equals it at 0', async () => {
    const solver = { step: 0.002 * PS };
    const plain = state(await run(undefined, solver));
    const gaps = [];
    for (const tau of [0.004, 0.002, 0.001])
      gaps.push(largestGap(state(await run(tau, solver)), plain));
    for (const order of convergenceOrders(gaps)) expectNear(order, 1, 0.1);
    expect(state(await run(0, solver))).toEqual(plain);
  });

  test('keeps order 2 and its energy balance where only one material has inertia', async () => {
    const results = [];
    for (const step of [0.02, 0.01, 0.005, 0.0025])
      results.push(await run(0.3, { step: step * PS }));
    const gaps = results.slice(1).map((each, i) => largestGap(state(each), state(results[i])));
    for (const order of convergenceOrders(gaps)) expectNear(order, 2, 0.05);
    const { last } = results.at(-1);
    expectBelow(Math.abs(last.E_balance) / last.E_inertia, 1e-3);
  });

  test('the three schemes converge to one motion', async () => {
    const more = { inertia: 0.1 * PS };
    const reference = state(await run(0.3, { step: 0.002 * PS }, undefined, more));
    const gap = async (solver) =>
      largestGap(state(await run(0.3, solver, undefined, more)), reference);
    expectBelow(await gap({ scheme: 'angular-momentum', step: 0.002 * PS }), 2e-5);
    expectBelow(await gap({ scheme: 'angular-momentum' }), 1e-3);
    expectBelow(await gap({ scheme: 'inertial-tps', step: 0.0005 * PS }), 3e-3);
  });

  test.each(['auto', 'angular-momentum', 'inertial-tps'])(
    '%s carries the velocity over a stage and a set',
    async (scheme) => {
      const stage = (duration) => ({ run: { duration: duration * PS, every: 0.5 * PS } });
      const [solver, more] = [{ scheme, step: 0.01 * PS }, { inertia: 0.1 * PS }];
      const whole = await run(0.3, solver, [stage(1.5)], more);
      const parts = await run(
        0.3,
        solver,
        [stage(0.5), stage(0.5), { ...stage(0.5), set: { 'materials.all.alpha': 0.2 } }],
        more,
      );
      expectBelow(largestGap(state(parts), state(whole)), 1e-9);
    },
  );

  test('relax brings it to rest', async () => {
    const { samples } = await run(0.3, {}, [{ run: { duration: PS, every: PS } }, { relax: {} }]);
    expect(samples[1].E_inertia).toBeGreaterThan(0);
    expect(samples[2].E_inertia).toBe(0);
  });
});

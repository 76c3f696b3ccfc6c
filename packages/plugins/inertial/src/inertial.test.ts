import { definePlugin, InputError, RunError } from '@spinloom/core';
import { fieldOf, largestGap, simulate } from '@spinloom/testing';
import { inertial } from './index.js';

const material = { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0, inertia: '1 ps' };
const run = (changes, plugins = []) =>
  simulate(
    {
      mesh: { box: ['2 nm', '3 nm', '4 nm'], cells: [1, 1, 1] },
      materials: { all: material },
      physics: { inertial: {} },
      initial: { m: [0, 0.6, 0.8], mVelocity: [1e11, 0, 0] },
      stages: [
        { run: { duration: '4 ps', every: '1 ps', snapshots: '4 ps' }, field: [0, 0, '1 T'] },
      ],
      ...changes,
    },
    [inertial, ...plugins],
  );
const extra = (contribution) =>
  definePlugin({
    name: 'extra',
    apiVersion: 1,
    description: 'A test',
    enabled: 'always',
    setup: () => contribution,
  });

test('the snapshots start with the given mVelocity', async () => {
  const { snapshots } = await run({});
  expect([...fieldOf(snapshots[0], 'mVelocity').subarray(0, 3)]).toEqual([1e11, 0, 0]);
});

test.each(['auto', 'angular-momentum'])(
  '%s rolls the velocity back with a rejected step',
  async (scheme) => {
    let attempts = 0;
    const fussy = {
      state: {},
      equilibrate() {},
      advance: () => ({ error: ++attempts % 150 === 0 ? 1e-3 : 0 }),
    };
    const solver = { scheme, tolerance: 1e-6 };
    const plain = await run({ solver });
    const rejected = await run({ solver }, [extra({ subsystems: [fussy] })]);
    expect(rejected.outcome.rejectedSteps).toBeGreaterThan(plain.outcome.rejectedSteps + 3);
    const [a, b] = [plain, rejected].map(({ snapshots }) => fieldOf(snapshots[1], 'mVelocity'));
    expect(largestGap(a, b) / 1e11).toBeLessThan(1e-5);
  },
);

test('a long step does not damp nutation', async () => {
  const { samples } = await run({
    initial: { m: [0, 0, 1], mVelocity: [1e7, 0, 0] },
    solver: { step: '2 ps' },
    stages: [{ run: { duration: '2 ns', every: '2 ns' } }],
  });
  expect(samples[1].E_inertia / samples[0].E_inertia).toBeCloseTo(1, 6);
});

test('angular-momentum reports a fixed step that is too large, and shortens a free one', async () => {
  const rough = { initial: { m: { random: { seed: 1 } } } };
  const error = await run({ ...rough, solver: { scheme: 'angular-momentum', step: '1 ps' } }).catch(
    (e) => e,
  );
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(/step of 1 ps is too large.*\n.*Shorten solver.step/);
  const { last } = await run({ ...rough, solver: { scheme: 'angular-momentum' } });
  expect(Math.abs(last.E_balance / last.E_total)).toBeLessThan(1e-7);
});

test('a velocity without inertia draws a warning', async () => {
  const { warnings } = await run({ materials: { all: { ...material, inertia: 0 } } });
  expect(warnings).toContainEqual(expect.stringMatching(/initial.mVelocity has no effect/));
});

test.each([
  [
    { materials: { all: { ...material, inertia: undefined } } },
    'physics.inertial',
    /No magnetic region/,
  ],
  [{ materials: { all: { ...material, inertia: 1 } } }, 'materials.all.inertia', /in seconds/],
  [
    { materials: { all: { ...material, inertia: '-1 ps' } } },
    'materials.all.inertia',
    /at least 0/,
  ],
  [
    { initial: { m: [0, 0, 1], mVelocity: [1e9, 0, 1e9] } },
    'initial.mVelocity',
    /not perpendicular/,
  ],
  [{ initial: { m: [0, 0, 1], mVelocity: ['1 GHz', 0, 0] } }, 'initial.mVelocity.0', /2π/],
  [
    { initial: { m: [0, 0, 1], mVelocity: { expr: ['t', 0, 0] } } },
    'initial.mVelocity',
    /depend on t/,
  ],
  [{ initial: { m: [0, 0, 1], m2Velocity: [1, 0, 0] } }, 'initial.m2Velocity', /unknown/],
  [
    { materials: { all: { ...material, inertia: 0 } }, solver: { scheme: 'angular-momentum' } },
    'solver.scheme',
    /inertia above 0/,
  ],
  [{ solver: { scheme: 'inertial-tps' } }, 'solver.scheme', /solver.step/],
])('bad input %# is refused', async (changes, path, message) => {
  const error = await run(changes).catch((e) => e);
  expect(error).toBeInstanceOf(InputError);
  expect(error.path.join('.')).toBe(path);
  expect(error.message).toMatch(message);
});

test.each(['inertial-tps', 'angular-momentum'])(
  '%s refuses another change of the system',
  (scheme) =>
    expect(
      run({ solver: { scheme, step: '1 fs' } }, [extra({ systemChanges: [{ add() {} }] })]),
    ).rejects.toThrow(/cannot carry extra/),
);

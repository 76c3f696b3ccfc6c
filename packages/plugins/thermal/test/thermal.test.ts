import { fieldOf } from '@spinloom/testing';
import {
  A,
  alongZ,
  expectMean,
  FREE_MOMENT,
  freeSpins,
  gamma,
  heatIn,
  kB,
  langevin,
  Ms,
  warm,
} from './thermal-support.js';

const cell = { box: [4e-9, 5e-9, 6e-9], cells: [1, 1, 1] };
const brief = [{ run: { duration: 2e-12 }, field: alongZ(0.1) }];

test.each([
  [1, 'auto'],
  [3, 'midpoint'],
])('free spins follow the Langevin function at µB/kT = %d under %s', async (x, scheme) => {
  const field = alongZ((x * kB * 300) / FREE_MOMENT);
  const stages = [{ run: { duration: 1e-9, every: 5e-12 }, field }];
  const { samples, outcome } = await warm(300, { ...freeSpins(8), stages, solver: { scheme } });
  expectMean(
    samples.map(({ mz }) => mz),
    langevin(x),
    0.03,
  );
  expect(outcome.rejectedSteps).toBe(0);
});

test("free spins forget their direction in Brown's time, each at its own temperature", async () => {
  const { snapshots } = await warm(
    { expr: '400*(x > 62e-9)', unit: 'K' },
    { ...freeSpins(32), stages: [{ run: { duration: 5e-11, every: 5e-11 } }] },
  );
  const [{ mesh }] = snapshots;
  const m = fieldOf(snapshots[0], 'm');
  const mzBetween = (low, high) =>
    [...m].filter((_, i) => i % 3 === 2 && mesh.points[i - 2] > low && mesh.points[i - 2] < high);
  expect(Math.min(...mzBetween(0, 62e-9))).toBe(1);
  const hot = mzBetween(62e-9, 126e-9);
  const rate = (2 * 0.5 * gamma * kB * 400) / (1.25 * FREE_MOMENT);
  expect(Math.abs(hot.reduce((a, b) => a + b) / hot.length - Math.exp(-rate * 5e-11))).toBeLessThan(
    0.045,
  );
});

test('each spin wave of a ring holds kB T', async () => {
  const [cells, h, B, T] = [8, 5e-9, 0.5, 3];
  const { snapshots } = await warm(T, {
    mesh: { box: [cells * h, 6e-9, 7e-9], cells: [cells, 1, 1], periodic: ['x'] },
    stages: [{ run: { duration: 2e-9, every: 2e-9, snapshots: 2e-12 }, field: alongZ(B) }],
  });
  const { points, tetrahedra, volumes } = snapshots[0].mesh;
  const weights = new Float64Array(points.length / 3);
  tetrahedra.forEach((node, i) => (weights[node] += volumes[i >> 2] / 4));
  const volume = cells * h * 6e-9 * 7e-9;
  for (const n of [0, 1, 2, 3, 4]) {
    const k = (2 * Math.PI * n) / (cells * h);
    const field = B + ((2 * A) / Ms) * ((2 * Math.sin((k * h) / 2)) / h) ** 2;
    const energies = snapshots.map((snapshot) => {
      const m = fieldOf(snapshot, 'm');
      const parts = [0, 1].flatMap((d) =>
        [Math.cos, Math.sin].map((wave) =>
          weights.reduce(
            (sum, w, node) => sum + w * m[3 * node + d] * wave(k * points[3 * node]),
            0,
          ),
        ),
      );
      return (Ms * field * Math.hypot(...parts) ** 2) / (2 * volume * kB * T);
    });
    expectMean(energies, 1, 0.2);
  }
});

test.each([
  ['the stray field', { physics: { strayField: {} } }, 8],
  ['inertia', { all: { inertia: 1e-12 }, physics: { inertial: {} } }, 16],
  [
    'a second lattice',
    {
      all: {
        A0: -1e-13,
        latticeConstant: 1e-9,
        Ku: 4e5,
        easyAxis: [0, 0, 1],
        Ms2: 5e5,
        alpha2: 0.2,
      },
      physics: { antiferromagnet: {} },
    },
    16,
  ],
])('with %s, each mode holds kB T, which the bath has supplied', async (_, more, modes) => {
  const field = alongZ(0.5);
  const stages = [
    { relax: {}, field },
    { run: { duration: 5e-10, every: 1e-12 }, field },
  ];
  const result = await warm(1, { mesh: cell, ...more, stages });
  expectMean(heatIn(result, 1), modes, 0.06 * modes);
  expect([result.last.W_external / kB, result.warnings]).toEqual([expect.closeTo(0, 6), []]);
  expect(heatIn(result, 1).at(-1) + result.last.W_dissipated / kB).toBeCloseTo(0, 5);
});

test('the seed decides the run, and not the threads, the back end or the earlier stages', async () => {
  const mesh = { box: [120e-9, 120e-9, 5e-9], size: 5e-9 };
  const end = async (more) => (await warm(300, { mesh, stages: brief, ...more })).last;
  const first = await end({});
  expect(await end({ solver: { threads: 2 } })).toEqual(first);
  expect((await end({ solver: { backend: 'js' } })).mx).toBeCloseTo(first.mx, 10);
  expect((await end({ stages: [{ relax: {} }, ...brief] })).mx).toBe(first.mx);
  expect((await end({ seed: 2 })).mx).not.toBeCloseTo(first.mx, 6);
});

test('at 0 K nothing changes, and a stage can switch the bath on', async () => {
  const scenario = { mesh: cell, initial: { m: [1, 0, 1] }, stages: brief };
  const without = await warm(0, { ...scenario, physics: { thermal: false } });
  expect((await warm(0, scenario)).samples).toEqual(without.samples);
  const stages = [...brief, { ...brief[0], set: { 'physics.thermal.temperature': 300 } }];
  const { samples, last } = await warm(0, { ...scenario, stages });
  expect(samples.slice(0, 101)).toEqual(without.samples);
  expect(last.E_exchange).toBeGreaterThan(kB * 300);
});

test('a short pulse is still resolved', async () => {
  const field = [{ expr: '0.02*exp(-((t-3e-12)/1e-13)^2)', unit: 'T' }, 0, 0];
  const { last } = await warm(1e-9, {
    mesh: { box: [5e-8, 5e-8, 5e-8], cells: [1, 1, 1] },
    stages: [{ run: { duration: 1e-11, every: 1e-11 }, field }],
  });
  const turn = (gamma * 0.02 * 1e-13 * Math.sqrt(Math.PI)) / Math.sqrt(1.25);
  expect(Math.hypot(last.mx, last.my) / turn).toBeCloseTo(1, 2);
});

test.each([
  [
    'a fixed step',
    { solver: { step: 2e-12 }, stages: [{ run: { duration: 2e-12, every: 2e-12 } }] },
    /too long for thermal noise/,
  ],
  ['no damping', { all: { alpha: 0 } }, /no contact with the bath/],
  [
    'elastic losses',
    {
      all: {
        density: 8e3,
        youngsModulus: 2e11,
        poissonRatio: 0.3,
        lambdaS: 1e-5,
        rayleighMass: 1e9,
      },
      physics: { magnetostriction: { order: 1 } },
    },
    /magnetostriction has losses but no noise/,
  ],
  ['a sweep', { stages: [{ hysteresis: { from: alongZ(1), to: alongZ(2), steps: 1 } }] }, /at 0 K/],
])('%s draws a warning', async (_, more, message) => {
  const { warnings } = await warm(1, { mesh: cell, stages: brief, ...more });
  expect(warnings).toContainEqual(expect.stringMatching(message));
});

test('it runs with sound, eddy currents and a spin torque', async () => {
  const elastic = { density: 8e3, youngsModulus: 2e11, poissonRatio: 0.3, lambdaS: 1e-5 };
  const scenario = {
    mesh: cell,
    stages: [{ run: { duration: 2e-12, every: 2e-12 } }],
    solver: { step: 5e-14 },
  };
  const [plain, coupled] = await Promise.all([
    warm(30, scenario),
    warm(30, {
      ...scenario,
      all: { ...elastic, conductivity: 1e6, polarisation: 0.5, xi: 0.05 },
      physics: {
        strayField: false,
        magnetostriction: { order: 1 },
        eddyCurrent: {},
        zhangLi: { currentDensity: [1e9, 0, 0] },
      },
    }),
  ]);
  // These couplings are weak, so the same noise gives nearly the same path.
  expect(coupled.last.mx / plain.last.mx).toBeCloseTo(1, 1);
  expect(coupled.warnings).toContainEqual(
    expect.stringMatching(/eddyCurrent has losses but no noise/),
  );
});

test('a temperature below 0 and a scheme that is not made for noise are refused', async () => {
  await expect(warm(-1, { mesh: cell, stages: brief })).rejects.toThrow(/temperature reaches -1 K/);
  const solver = { scheme: 'tps2-ab', step: 1e-14 };
  await expect(warm(1, { mesh: cell, stages: brief, solver })).rejects.toThrow(
    /tps2-ab cannot carry thermal.*Stratonovich/,
  );
});

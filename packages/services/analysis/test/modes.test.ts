import { fieldOf, simulate, strongestFrequency } from '@spinloom/testing';
import fc from 'fast-check';
import { definePlugin, MU0 } from 'spinloom/plugin';
import { builtInPlugins } from '../../../spinloom/src/built-in.js';

const [Ms, A, gamma] = [8e5, 13e-12, 1.7595e11];
const HZ_PER_TESLA = gamma / (2 * Math.PI);
const cell = { box: [2e-9, 3e-9, 4e-9], cells: [1, 1, 1] };
const tesla = (...B) => B.map((value) => `${value} T`);

function run({ all = {}, physics = {}, ...rest }, plugins = []) {
  const scenario = {
    mesh: cell,
    materials: { all: { Ms, A, ...all } },
    physics: {
      strayField: false,
      ...Object.fromEntries(plugins.map(({ name }) => [name, {}])),
      ...physics,
    },
    initial: { m: [0, 0, 1] },
    ...rest,
  };
  return simulate(scenario, [...builtInPlugins, ...plugins]);
}

const modesIn = (B, count) => [{ modes: { count }, field: tesla(0, 0, B) }];

function expectFrequencies({ outcome }, expected, tolerance) {
  expect(outcome.modes).toHaveLength(expected.length);
  outcome.modes.forEach(({ frequency }, i) =>
    expect(Math.abs(frequency - expected[i])).toBeLessThanOrEqual(tolerance * expected[i]),
  );
}

describe('an exchange rod', () => {
  const length = 100e-9;
  const rod = (cells, more = {}) => ({ box: [length, 2e-9, 3e-9], cells: [cells, 1, 1], ...more });
  const wave = (n, B) => HZ_PER_TESLA * (B + ((2 * A) / Ms) * ((n * Math.PI) / length) ** 2);

  test('has standing waves with cosine profiles, at second order in the cell', async () => {
    const [coarse, fine] = await Promise.all(
      [20, 40].map((cells) => run({ mesh: rod(cells), stages: modesIn(0.1, 5) })),
    );
    expectFrequencies(
      fine,
      [0, 1, 2, 3, 4].map((n) => wave(n, 0.1)),
      0.008,
    );
    const [e1, e2] = [coarse, fine].map(({ outcome }) => outcome.modes[3].frequency - wave(3, 0.1));
    expect(Math.log2(e1 / e2)).toBeCloseTo(2, 1);
    const [snapshot] = fine.snapshots;
    fieldOf(snapshot, 'mode3_m_amplitude').forEach((amplitude, node) => {
      const x = snapshot.mesh.points[3 * node];
      expect(amplitude).toBeCloseTo(Math.abs(Math.cos((2 * Math.PI * x) / length)), 1.7);
    });
    // re cos ωt − im sin ωt turns anticlockwise about the field.
    const [re, im] = ['re', 'im'].map((part) => fieldOf(snapshot, `mode1_m_${part}`));
    expect(re[1] * im[0] - re[0] * im[1]).toBeCloseTo(0.5, 3);
    expect(fine.outcome.modes.map(({ uniformity }) => Math.round(uniformity))).toEqual([
      1, 0, 0, 0, 0,
    ]);
  });

  test('without a field has a mode at 0, and as a ring each wave twice', async () => {
    const result = await run({ mesh: rod(60, { periodic: ['x'] }), stages: modesIn(0, 5) });
    expectFrequencies(
      result,
      [0, 2, 2, 4, 4].map((n) => wave(n, 0)),
      0.005,
    );
  });

  test('pinned at one end has quarter waves', async () => {
    const physics = { pinning: { surfaces: ['xmin'] } };
    const result = await run({ mesh: rod(40), physics, stages: modesIn(0, 2) });
    expectFrequencies(result, [wave(0.5, 0), wave(1.5, 0)], 0.003);
  });
});

test('a cubic crystal follows Smit and Beljers, with its linewidth, in any orientation', async () => {
  const number = (min, max) => fc.integer({ min, max }).map((n) => n / 100);
  await fc.assert(
    fc.asyncProperty(number(0, 600), number(5, 100), number(-100, 100), async (angle, B, share) => {
      const [c, s, Kc1, alpha] = [Math.cos(angle), Math.sin(angle), 1e4 * share, 0.01];
      // m along [110], where the two stiffnesses are B − 2 Kc1/Ms and B + Kc1/Ms.
      const axes = [1, -1].map((sign) => [sign * c, sign * s, 1]);
      const { outcome } = await run({
        all: { Kc1, crystalAxes: axes, alpha },
        stages: modesIn(B, 1),
      });
      const [B1, B2] = [B - (2 * Kc1) / Ms, B + Kc1 / Ms];
      expect(outcome.modes[0].frequency / (HZ_PER_TESLA * Math.sqrt(B1 * B2))).toBeCloseTo(1, 6);
      expect(outcome.modes[0].linewidth / (HZ_PER_TESLA * alpha * (B1 + B2))).toBeCloseTo(1, 3);
    }),
    { numRuns: 8 },
  );
});

test('an easy plane has a mode at 0', async () => {
  const all = { Ku: -4e5, easyAxis: [1, 0, 0] };
  expect((await run({ all, stages: modesIn(0, 1) })).outcome.modes[0].frequency).toBe(0);
});

test('with the stray field and DMI, the uniform mode is the one that rings down', async () => {
  const field = tesla(0.3, 0.1, 0);
  const { outcome, samples } = await run({
    mesh: { box: [16e-9, 12e-9, 3e-9], cells: [4, 3, 1] },
    all: { alpha: 0, Dinterface: 1e-3 },
    physics: { strayField: {} },
    initial: { m: [1, 0, 0] },
    stages: [
      { relax: {}, field },
      { modes: { count: 1 }, field },
      { run: { duration: 1e-9, every: 4e-12 }, field: tesla(0.3, 0.1001, 0) },
    ],
  });
  const ringing = strongestFrequency(samples.slice(1), 'my', 5e9, 20e9);
  expect(Math.abs(outcome.modes[0].frequency / ringing - 1)).toBeLessThan(1e-3);
});

test('a stray field that is not reciprocal is named', async () => {
  const withMethod = (options) =>
    run({
      mesh: { sphere: { radius: 4e-9 }, size: 3e-9 },
      physics: { strayField: { method: 'fredkin-koehler', ...options } },
      stages: [{ relax: {}, field: tesla(0, 0, 1) }, ...modesIn(1, 1)],
    });
  await expect(withMethod({})).rejects.toThrow(/cannot linearise strayField[^]*symmetrise/);
  expectFrequencies(await withMethod({ symmetrise: true }), [HZ_PER_TESLA], 0.01);
});

test('an antiferromagnet has its two resonances', async () => {
  const result = await run({
    all: {
      Ms: 376e3,
      A: 6.59e-12,
      gamma: 1.758662e11,
      Ku: 15e4,
      easyAxis: [0, 0, 1],
      A0: -6.59e-12,
      latticeConstant: 1e-9,
    },
    physics: { antiferromagnet: {} },
    stages: modesIn(1, 2),
  });
  expectFrequencies(result, [268.9e9, 324.88e9], 2e-5);
  expect(Math.max(...fieldOf(result.snapshots[0], 'mode1_m2_amplitude'))).toBeCloseTo(1, 3);
});

test('inertia lowers the precession and adds nutation: τω² ± ω = γB', async () => {
  const [tau, B] = [1e-11, 0.5];
  const root = Math.sqrt(1 + 4 * tau * gamma * B);
  const result = await run({
    all: { inertia: tau },
    physics: { inertial: {} },
    stages: modesIn(B, 2),
  });
  expectFrequencies(
    result,
    [root - 1, root + 1].map((x) => x / (4 * Math.PI * tau)),
    1e-6,
  );
});

describe('with magnetostriction', () => {
  const all = {
    Ms: 1.5e6,
    A: 15e-12,
    gamma: 1.761e11,
    density: 7900,
    c11: 280e9,
    c12: 172e9,
    c44: 54e9,
    lambdaS: 30e-6,
  };
  const slides = { displacement: ['free', 'free', 0] };
  const boundaries = { zmin: { displacement: [0, 0, 0] }, xmin: slides, xmax: slides };

  test('a column has the roots of ω = γB + ωme (1 − tan x/x), and the shear wave that does not couple', async () => {
    const result = await run({
      mesh: { box: [1e-9, 1e-9, 20e-9], cells: [1, 1, 20] },
      all,
      physics: { magnetostriction: { boundaries } },
      stages: modesIn(1.16575, 3),
    });
    expectFrequencies(result, [32.3502e9, 32.6863e9, 33.0082e9], 1e-4);
    const shares = result.outcome.modes.map(({ magneticShare }) => magneticShare);
    expect(shares).toEqual([0.5, 0, 0.5].map((share) => expect.closeTo(share, 1)));
    expect(Math.max(...fieldOf(result.snapshots[0], 'mode1_u_amplitude'))).toBeGreaterThan(1e-12);
  });

  test.each(['static', 'dynamic'])(
    'a small free %s body strains along and adds nothing',
    async (mode) => {
      const result = await run({
        all,
        physics: { magnetostriction: { mode } },
        stages: modesIn(0.01, 1),
      });
      expectFrequencies(result, [(1.761e11 * 0.01) / (2 * Math.PI)], 1e-5);
    },
  );

  test('the stage leaves a running motion as it was', async () => {
    const [first, second] = [1, 2].map(() => ({ run: { duration: 2e-12 }, field: tesla(0, 0, 1) }));
    const last = async (...stages) => {
      const scenario = {
        all: { ...all, alpha: 0 },
        physics: { magnetostriction: {} },
        initial: { m: [1e-3, 0, 1] },
      };
      return { ...(await run({ ...scenario, stages })).last, stage: 0 };
    };
    expect(await last(first, ...modesIn(1, 1), second)).toEqual(await last(first, second));
  });
});

describe('a plugin from outside', () => {
  const [omega, g] = [gamma * 0.5, 0.02];
  /** A resonator whose field g·q along x acts on all spins: E = μ (½ q² − g q ⟨mx⟩), in J for q in T. */
  const cavity = (linear) =>
    definePlugin({
      name: 'cavity',
      apiVersion: 1,
      description: 'One mode of a resonator',
      setup({ magnet: { moment } }) {
        const q = new Float64Array(1);
        const total = moment.reduce((a, b) => a + b);
        const drive = (m) => g * moment.reduce((sum, each, i) => sum + each * m[3 * i], 0);
        const evaluate = ({ m }, gradient) => {
          moment.forEach((each, i) => (gradient[3 * i] -= g * each * q[0]));
          return (total * q[0] ** 2) / 2 - q[0] * drive(m);
        };
        const oscillator = {
          q,
          mass: Float64Array.of(total / omega ** 2),
          compliance: Float64Array.of(1 / total),
          gradient: (m, out) => void (out[0] = total * q[0] - drive(m)),
        };
        const subsystem = {
          state: { q },
          equilibrate: (m) => void (q[0] = drive(m) / total),
          advance: () => ({}),
          linearise: linear ? () => ({ oscillator }) : undefined,
        };
        return { terms: [{ name: 'cavity', evaluate }], subsystems: [subsystem] };
      },
    });

  test('hybridises with the spins: (ω² − ω0²)² = ω0⁴ g²/B', async () => {
    const split = g / Math.sqrt(0.5);
    const expected = [1 - split, 1 + split].map((x) => (omega * Math.sqrt(x)) / (2 * Math.PI));
    expectFrequencies(await run({ stages: modesIn(0.5, 2) }, [cavity(true)]), expected, 1e-6);
  });

  test('is named before the run if it has no linearisation', async () => {
    await expect(run({ stages: modesIn(0.5, 2) }, [cavity(false)])).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/stages.0.modes: modes cannot linearise cavity/),
    });
  });
});

test('a torque is named unless it is 0, and noise is left out', async () => {
  const driven = (J) =>
    run({
      all: { alpha: 0.01, polarisation: 0.5, xi: 0.05 },
      physics: { zhangLi: { currentDensity: [J, 0, 0] }, thermal: { temperature: 300 } },
      stages: modesIn(1, 1),
    });
  await expect(driven(1e12)).rejects.toThrow(/cannot linearise zhangLi/);
  expectFrequencies(await driven(0), [HZ_PER_TESLA], 1e-8);
});

test('a state that is unstable or no equilibrium is refused, and too many modes draw a warning', async () => {
  await expect(run({ stages: modesIn(-0.1, 1) })).rejects.toThrow(/unstable equilibrium/);
  const across = [{ modes: {}, field: tesla(0.1 * MU0 * Ms, 0, 0) }];
  await expect(run({ stages: across })).rejects.toThrow(/off an equilibrium[^]*same field/);
  const { outcome, warnings } = await run({ stages: modesIn(1, 12) });
  expect([outcome.modes.length, warnings]).toEqual([8, ['The mesh has only 8 modes, not 12.']]);
});

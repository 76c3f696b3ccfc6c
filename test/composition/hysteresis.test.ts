import { adaptivity } from '@spinloom/adaptivity';
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { pinning } from '@spinloom/interfaces';
import { magnetostriction } from '@spinloom/magnetostriction';
import { strayField } from '@spinloom/stray-field';
import { thermal } from '@spinloom/thermal';
import { simulate } from '@spinloom/testing';
import fc from 'fast-check';

const PLUGINS = [adaptivity, antiferromagnet, pinning, magnetostriction, strayField, thermal];

const [Ms, A, Ku] = [8e5, 13e-12, 4e4];
const BK = (2 * Ku) / Ms;
const tesla = (...B) => B.map((value) => `${value} T`);

function run({ all = {}, physics = {}, ...rest }) {
  const scenario = {
    mesh: { box: [2e-9, 3e-9, 4e-9], cells: [1, 1, 1] },
    materials: { all: { Ms, A, Ku, easyAxis: [0, 0, 1], ...all } },
    physics: { strayField: false, ...physics },
    initial: { m: [0, 0, 1] },
    ...rest,
  };
  return simulate(scenario, PLUGINS);
}

/** From `size` at an angle to z, to the opposite. */
function sweep(degrees, size, more = {}) {
  const B = [Math.sin, () => 0, Math.cos].map((part) => size * part((degrees * Math.PI) / 180));
  return { hysteresis: { from: tesla(...B), to: tesla(...B.map((x) => -x)), steps: 15, ...more } };
}

function astroid(degrees) {
  const [s, c] = [Math.sin, Math.cos].map((part) => part((degrees * Math.PI) / 180));
  const switching = (s ** (2 / 3) + c ** (2 / 3)) ** -1.5;
  return { switching, coercive: degrees < 45 ? switching : s * c, remanence: c };
}

const off = (value, expected) => Math.abs(value / expected - 1);

test('a particle switches on the astroid, however coarse the steps', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 88 }),
      fc.integer({ min: 5, max: 24 }),
      async (degrees, steps) => {
        const { outcome, samples, warnings } = await run({
          stages: [sweep(degrees, 0.13, { steps })],
        });
        const { switchingField, coerciveField, remanence } = outcome.hysteresis;
        const exact = astroid(degrees);
        expect(off(switchingField, BK * exact.switching)).toBeLessThan(1e-3);
        expect(off(coerciveField, BK * exact.coercive)).toBeLessThan(1e-3);
        expect(remanence).toBeCloseTo(exact.remanence, 5);
        expect([samples.length, samples.at(-1).t, warnings]).toEqual([steps + 1, 0, []]);
      },
    ),
    {
      numRuns: 10,
      examples: [
        [0, 13],
        [45, 10],
        [88, 20],
      ],
    },
  );
});

test('along the hard axis there is no jump and no remanence', async () => {
  const hysteresis = { from: tesla(0.2, 0, 0), to: tesla(-0.2, 0, 0), steps: 8 };
  const { outcome, samples } = await run({ initial: { m: [1, 0, 0] }, stages: [{ hysteresis }] });
  for (const { mx, Bx } of samples) expect(mx).toBeCloseTo(Math.max(-1, Math.min(1, Bx / BK)), 3);
  expect(outcome.hysteresis).toEqual({
    direction: [1, 0, 0],
    coerciveField: expect.closeTo(0, 6),
    remanence: expect.closeTo(0, 5),
  });
});

test("a loop closes, and the stage's field shifts it", async () => {
  const stage = { ...sweep(0, 0.2, { loop: true, snapshots: 15 }), field: tesla(0, 0, 0.03) };
  const { outcome, samples, snapshots } = await run({ stages: [stage] });
  expect(outcome.stages[0]).toEqual({ kind: 'hysteresis', ...outcome.hysteresis });
  expect(outcome.hysteresis.coerciveField).toBeCloseTo(BK, 3.7);
  expect(outcome.hysteresis.loopShift).toBeCloseTo(-0.03, 3.7);
  expect([0, 15, 30].map((row) => samples[row].Bz)).toEqual(
    [0.23, -0.17, 0.23].map((B) => expect.closeTo(B, 12)),
  );
  expect([samples.length, snapshots.length]).toEqual([31, 3]);
});

test.each([
  [0, 3e8],
  [30, -2e8],
  [60, 3e8],
])('at %d°, a stress of %d Pa adds 3λσ/2 to Ku', async (degrees, stress) => {
  const lambdaS = 5e-5;
  const boundaries = { zmin: { traction: [0, 0, -stress] }, zmax: { traction: [0, 0, stress] } };
  const { outcome } = await run({
    all: { youngsModulus: 2e11, poissonRatio: 0.3, lambdaS },
    physics: { magnetostriction: { mode: 'static', order: 1, boundaries } },
    stages: [sweep(degrees, 0.2, { steps: 6 })],
  });
  const expected = (BK + (3 * lambdaS * stress) / Ms) * astroid(degrees).switching;
  expect(off(outcome.hysteresis.switchingField, expected)).toBeLessThan(1e-3);
});

test('a rod that is pinned at one end nucleates a quarter wave, on a mesh that adapts', async () => {
  const { outcome } = await run({
    mesh: { box: [60e-9, 4e-9, 4e-9], cells: [12, 1, 1] },
    physics: { pinning: { surfaces: ['xmin'] }, adaptivity: { tolerance: 0.1, maxNodes: 100 } },
    stages: [sweep(0, 0.2, { steps: 3 })],
  });
  const nucleation = BK + ((2 * A) / Ms) * (Math.PI / 120e-9) ** 2;
  expect(off(outcome.hysteresis.switchingField, nucleation)).toBeLessThan(1e-3);
  expect(outcome.stages[0].meshChanges).toBeGreaterThan(0);
});

describe('an instability that is no common rotation', () => {
  // The lattices of an antiferromagnet part from the field's axis in opposite ways.
  const exchangeField = (4 * 1e-13) / (Ms * 1e-18);
  const saturated = (...stages) =>
    run({
      all: { Ku: 0, A0: -1e-13, latticeConstant: 1e-9 },
      physics: { antiferromagnet: {} },
      initial: { m: [0, 0, 1], m2: [0, 0, 1] },
      stages,
    });

  test('is left by a sweep exactly along the axis', async () => {
    const { samples } = await saturated({
      hysteresis: { from: tesla(0, 0, 3), to: tesla(0, 0, 0.2), steps: 7 },
    });
    const slope = samples.at(-1).mz / 0.2;
    expect(1 / slope / exchangeField).toBeCloseTo(2, 3);
    for (const { mz, Bz } of samples) expect(mz).toBeCloseTo(Math.min(1, slope * Bz), 2);
  });

  test('is reported by relax, or left with escape', async () => {
    const field = tesla(0, 0, exchangeField);
    const [stays, leaves] = await Promise.all(
      [false, true].map((escape) => saturated({ relax: { escape }, field })),
    );
    expect([stays.last.mz, stays.warnings]).toEqual([
      expect.closeTo(1, 12),
      [expect.stringMatching(/unstable/)],
    ]);
    expect([leaves.last.mz, leaves.warnings]).toEqual([expect.closeTo(0.5, 4), []]);
  });
});

test.each([
  [{ from: [0, 0, 1] }, /needs a unit|unit/],
  [{ to: tesla(0, 0, 0.1) }, /ends where it starts/],
  [{ to: { expr: [0, 0, 'x'], unit: 'T' } }, /uniform, constant/],
  [{ steps: 0 }, /at least 1/],
  [
    { from: tesla(0.1, 0, 0), maxIterations: 1 },
    /did not converge at \[100 mT, 0 T, 0 T\][^]*hysteresis.maxIterations/,
  ],
])('the sweep %j is refused', async (options, message) => {
  await expect(run({ stages: [sweep(0, 0.1, options)] })).rejects.toThrow(message);
});

test.each([
  ['too small to switch it', 0.05, 0, undefined],
  ['moved to negative fields', 0.3, 0.15, BK],
  ['moved to positive fields', 0.3, -0.15, BK],
])('a particle keeps its whole moment in a loop that is %s', async (_, size, bias, coercive) => {
  for (const start of [size, -size]) {
    const stage = { ...sweep(0, start, { loop: true, steps: 5 }), field: tesla(0, 0, bias) };
    const { remanence, coerciveField, loopShift } = (await run({ stages: [stage] })).outcome
      .hysteresis;
    expect(remanence).toBeCloseTo(1, 6);
    expect([coerciveField, loopShift]).toEqual(
      coercive ? [expect.closeTo(BK, 3), expect.closeTo(-bias, 3)] : [undefined, undefined],
    );
  }
});

test('a loop from zero field takes its remanence from the way back', async () => {
  // Cubic anisotropy holds m along x at first, and along z once the field has been there.
  const { outcome } = await run({
    all: { Ku: 0, Kc1: 4e4 },
    initial: { m: [1, 0, 0] },
    stages: [{ hysteresis: { from: tesla(0, 0, 0), to: tesla(0, 0, 0.2), steps: 4, loop: true } }],
  });
  expect(outcome.hysteresis.remanence).toBeCloseTo(1, 6);
});

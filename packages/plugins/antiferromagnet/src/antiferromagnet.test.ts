import { InputError, RunError } from '@spinloom/core';
import { fieldOf, gradientMismatch, simulate, withModel } from '@spinloom/testing';
import fc from 'fast-check';
import { antiferromagnet } from './index.js';

const common = { Ms: 4e5, A: 1e-11, alpha: 0.1 };
const coupled = { A0: -5e-12, latticeConstant: 1e-9 };
const J = 2e7;
/** Two layers of 6 and 12 nm³. */
const scenario = (changes) => ({
  mesh: {
    box: ['3 nm', '2 nm'],
    cells: [3, 1],
    layers: [
      { name: 'low', thickness: '1 nm', cells: 1 },
      { name: 'high', thickness: '2 nm', cells: 1 },
    ],
  },
  materials: { all: common, low: coupled },
  physics: { antiferromagnet: {} },
  initial: { m: [0, 0, 1] },
  stages: [{ run: { duration: '1 fs', every: '1 fs', snapshots: '1 fs' } }],
  ...changes,
});
const run = (changes) => simulate(scenario(changes), [antiferromagnet]);

test.each([
  ['A0 in one region', { all: common, low: { ...coupled, Ms2: 1e5 } }],
  ['Ms2: 0 in the other', { all: { ...common, ...coupled, Ms2: 1e5 }, high: { Ms2: 0 } }],
])('a ferromagnet lies beside a ferrimagnet with %s', async (_, materials) => {
  const {
    samples: [row],
    snapshots: [snapshot],
  } = await run({ materials, initial: { m: [0, 0, 1], m2: [0.6, 0, -0.8] } });
  expect(row.E_interlattice / (-0.8 * J * 6e-27)).toBeCloseTo(1, 12);
  expect([row.mz, row.m2x, row.neel_x, row.neel_z, row.Mnet_x / 1e5, row.Mnet_z / 1e5]).toEqual(
    [1, 0.6, -0.3, 0.9, 0.6 / 3, 4 - 0.8 / 3].map((value) => expect.closeTo(value, 12)),
  );
  const atHeight = (name, z) =>
    fieldOf(snapshot, name)[
      snapshot.mesh.points.findIndex((x, i) => i % 3 === 2 && Math.abs(x - z) < 1e-12)
    ];
  expect([
    atHeight('neel', 0),
    atHeight('neel', 3e-9),
    atHeight('Mnet', 0),
    atHeight('Mnet', 3e-9),
  ]).toEqual([0.9, 0, 3.2e5, 4e5].map((value) => expect.closeTo(value, 6)));
});

test('opposite spirals have the energy of A12 and of the DMI of each lattice', async () => {
  const q = 1e7;
  const {
    samples: [row],
  } = await run({
    materials: {
      all: { ...common, Dinterface: 1e-3 },
      low: { ...coupled, A12: 3e-12, Dinterface2: -3e-3 },
    },
    initial: { m: { expr: [`sin(${q}*x)`, 0, `cos(${q}*x)`] } },
  });
  expect(row.E_interlatticeGradient / (-3e-12 * q * q * 6e-27)).toBeCloseTo(1, 4);
  const {
    samples: [alike],
  } = await run({
    materials: { all: { ...common, Dinterface: 1e-3 }, low: coupled },
    initial: { m: { expr: [`sin(${q}*x)`, 0, `cos(${q}*x)`] } },
  });
  expect((row.E_dmi - alike.E_dmi) / (-4e-3 * q * 6e-27)).toBeCloseTo(1, 4);
});

test('the field is the derivative of the energy', () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(1e6),
      fc.constantFrom('lumped', 'consistent'),
      async (seed, coupling) => {
        const changes = {
          materials: {
            all: common,
            low: {
              ...coupled,
              A12: -4e-12,
              A2: 2e-12,
              Dbulk2: 1e-3,
              Ku2: 1e6,
              easyAxis2: [1, 2, 3],
            },
          },
          physics: { antiferromagnet: { coupling } },
          initial: { m: { random: { seed } }, m2: { random: { seed: seed + 1 } } },
        };
        expect(
          await withModel(scenario(changes), [antiferromagnet], gradientMismatch),
        ).toBeLessThan(1e-8);
      },
    ),
    { numRuns: 8 },
  ));

test.each([
  [{ materials: { all: common } }, 'materials', /No region has the magnetisation m2/],
  [{ materials: { all: common, low: { A0: -1e-12 } } }, 'materials.low', /no latticeConstant/],
  [
    { materials: { all: common, low: { ...coupled, latticeConstant: 0.4 } } },
    'materials.low.latticeConstant',
    /in metres/,
  ],
  [
    { materials: { all: common, low: { ...coupled, A12: -2e-11 } } },
    'materials.low.A12',
    /below 2√/,
  ],
  [
    { materials: { all: common, low: coupled, high: { Ms2: 1e5 } } },
    'materials.high.Ms2',
    /Nothing reads/,
  ],
  [
    { materials: { all: common, low: coupled, high: { A12: 1e-12 } } },
    'materials.high.A12',
    /Nothing reads/,
  ],
  [{ stages: [{ relax: { method: 'coupled-flow' } }] }, 'stages.0.relax.step', /missing/],
])('bad input %# is refused', async (changes, path, message) => {
  const error = await run(changes).catch((e) => e);
  expect(error).toBeInstanceOf(InputError);
  expect(error.path.join('.')).toBe(path);
  expect(error.message).toMatch(message);
});

test.each([
  // µ0 Ms²/J = 0.01005
  [{ method: 'coupled-flow', step: 0.03 }, /below 0.0201/],
  [{ method: 'decoupled-flow', step: 0.011 }, /below 0.0101/],
  [{ method: 'coupled-flow', step: 0.01, metric: 'L2' }, /below 0.00402/],
  [{ method: 'decoupled-flow', step: 1e-4, maxIterations: 5 }, /not at rest after 5/],
])('the flow %j fails loudly', async (relax, message) => {
  const error = await run({ initial: { m: [0, 0, 1], m2: [1, 0, 0] }, stages: [{ relax }] }).catch(
    (e) => e,
  );
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(message);
});

test.each([
  ['decoupled-flow', 0.0098],
  ['coupled-flow', 0.0196],
])('%s converges just below its limit', async (method, step) => {
  const { last } = await run({
    materials: { all: { ...common, ...coupled } },
    initial: { m: [0, 0, 1], m2: [0.01, 0, -1] },
    stages: [{ relax: { method, step } }],
  });
  expect(last.E_interlattice / (-J * 18e-27)).toBeCloseTo(1, 9);
});

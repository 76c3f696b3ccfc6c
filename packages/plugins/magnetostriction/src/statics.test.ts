import { definePlugin, ports } from '@spinloom/core';
import {
  fieldOf,
  gradientMismatch,
  largestGap,
  oscillationFrequency,
  simulate,
  withModel,
} from '@spinloom/testing';
import fc from 'fast-check';
import { magnetostriction } from './index.js';

const MAGNET = { Ms: 1.5e6, A: 15e-12, alpha: 0, gamma: 1.761e11, density: 7900 };
const FECOSIB = { ...MAGNET, c11: 280e9, c12: 172e9, c44: 54e9, lambdaS: 30e-6 };
const NICKEL = {
  ...MAGNET,
  c11: 250e9,
  c12: 160e9,
  c44: 118e9,
  lambda100: -46e-6,
  lambda111: -24e-6,
};
const AXES = [
  [1, 2, 2],
  [2, 1, -2],
  [-2, 2, -1],
].map((axis) => axis.map((x) => x / 3));
const PAIRS = { xx: [0, 0], yy: [1, 1], zz: [2, 2], yz: [1, 2], xz: [0, 2], xy: [0, 1] };
const mesh = { box: ['6 nm', '4 nm', '5 nm'], cells: [3, 1, 2] };
const bilayer = {
  box: ['6 nm', '4 nm'],
  cells: [2, 3],
  layers: [
    { name: 'substrate', thickness: '5 nm', cells: 2 },
    { name: 'film', thickness: '2 nm' },
  ],
};
const held = { displacement: [0, 0, 0] };
const all = (boundary, names = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax']) =>
  Object.fromEntries(names.map((name) => [name, boundary]));

/** The state at t = 0. */
async function equilibrium(materials, m, options = {}, rest = {}, plugins = []) {
  const scenario = {
    mesh,
    materials,
    initial: { m },
    physics: { magnetostriction: { mode: 'static', ...options } },
    stages: [{ run: { duration: 1e-21, every: 1e-21, snapshots: 1e-21 } }],
    ...rest,
  };
  const { samples, snapshots } = await simulate(scenario, [magnetostriction, ...plugins]);
  return { ...samples[0], snapshot: snapshots[0] };
}
const strainAlong = (row, n) =>
  Object.entries(PAIRS).reduce(
    (sum, [name, [i, j]]) => sum + (i === j ? 1 : 2) * n[i] * n[j] * row[`strain_${name}`],
    0,
  );
const largest = (values) => Math.max(...values.map(Math.abs));

describe.each([
  ['static', 1],
  ['dynamic', 1],
  ['static', 2],
])('a free crystal (%s, order %d)', (mode, order) => {
  test.each([
    [[1, 0, 0], -46e-6],
    [[1, 1, 1], -24e-6],
    [[1, 1, 0], -29.5e-6],
  ])('saturated along %j stretches by %d, free of stress', async (miller, lambda) => {
    const m = [0, 1, 2].map(
      (d) => miller.reduce((sum, index, n) => sum + index * AXES[n][d], 0) / Math.hypot(...miller),
    );
    const row = await equilibrium({ all: { ...NICKEL, crystalAxes: AXES.slice(0, 2) } }, m, {
      mode,
      order,
    });
    expect(strainAlong(row, m) / lambda).toBeCloseTo(1, 9);
    expect(largest(fieldOf(row.snapshot, 'stress'))).toBeLessThan(1e-2);
    expect(largest([row.ux, row.uy, row.uz])).toBeLessThan(1e-24);
  });
});

test('every way to give the constants describes the same solid', async () => {
  const [c11, c12, c44] = [250e9, 160e9, 118e9];
  const stiffness = Array.from({ length: 6 }, (_, p) =>
    Array.from({ length: 6 }, (_, q) =>
      p < 3 && q < 3 ? (p === q ? c11 : c12) : p === q ? c44 : 0,
    ),
  );
  const stress = async (material) =>
    fieldOf(
      (
        await equilibrium(
          { all: { ...material, crystalAxes: AXES.slice(0, 2) } },
          { random: { seed: 1 } },
          { boundaries: { zmin: held } },
        )
      ).snapshot,
      'stress',
    );
  expect(
    largestGap(
      await stress(NICKEL),
      await stress({ ...MAGNET, stiffness, B1: '6.21 MJ/m^3', B2: 8.496e6 }),
    ),
  ).toBeLessThan(1e-3);
  const isotropic = {
    ...MAGNET,
    youngsModulus: (54e9 * (3 * 172 + 2 * 54)) / 226,
    poissonRatio: 86 / 226,
    lambda100: 30e-6,
    lambda111: '30 ppm',
  };
  expect(largestGap(await stress(FECOSIB), await stress(isotropic))).toBeLessThan(1e-3);
});

test('a clamped body stores (3/2)µλ² whatever the direction of m', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: -9, max: 9 }),
      fc.integer({ min: -9, max: 9 }),
      async (x, y) => {
        const row = await equilibrium(
          { all: { ...FECOSIB, crystalAxes: AXES.slice(0, 2) } },
          [x, y, 2],
          { boundaries: all(held) },
        );
        expect(row.E_elastic / 120e-27).toBeCloseTo(72.9, 8);
      },
    ),
    { numRuns: 4 },
  ));

test.each([
  [
    'held at its sides',
    bilayer,
    all({ displacement: [0, 0, 'free'] }, ['xmin', 'xmax', 'ymin', 'ymax']),
  ],
  ['periodic', { ...bilayer, periodic: ['x', 'y'] }, {}],
])('a film on a substrate, %s, strains only along its normal', async (_, layers, sides) => {
  const materials = {
    film: { ...FECOSIB, crystalAxes: AXES.slice(0, 2) },
    substrate: { c11: 166e9, c12: 64e9, c44: 80e9, crystalAxes: AXES.slice(1) },
  };
  const probes = {
    film: { region: 'film' },
    base: { region: 1 },
    top: { point: ['1 nm', '3 nm', '7 nm'], fields: ['u'] },
  };
  const [up, flat] = await Promise.all(
    [
      [0, 0, 1],
      [1, 0, 0],
    ].map((m) =>
      equilibrium(materials, m, { boundaries: { ...sides, zmin: held } }, { mesh: layers, probes }),
    ),
  );
  expect(up.strain_zz / 1.157143e-5).toBeCloseTo(1, 6);
  expect(up['top.uz'] / 2e-9 / up.strain_zz).toBeCloseTo(1, 9);
  expect(flat['film.strain_zz'] / up.strain_zz).toBeCloseTo(-0.5, 9);
  expect(flat['film.stress_xx'] - flat['film.stress_yy']).toBeCloseTo(-4.86e6, 2);
  expect(
    largest([flat['film.stress_zz'], flat['base.stress_xx'], up['base.stress_zz']]),
  ).toBeLessThan(1e-2);
});

test.each([
  ['z', 2.970882e9],
  ['x', 2.717336e9],
])('tension along %s moves the resonance to %d Hz', async (axis, frequency) => {
  const pull = (stress) => ({
    traction: ['x', 'y', 'z'].map((each) => (each === axis ? stress : 0)),
  });
  const { samples } = await simulate(
    {
      mesh: { box: ['4 nm', '3 nm', '5 nm'], cells: [1, 1, 1] },
      materials: { all: { ...FECOSIB, crystalAxes: AXES.slice(0, 2) } },
      physics: {
        magnetostriction: {
          mode: 'static',
          boundaries: { [`${axis}min`]: pull('-100 MPa'), [`${axis}max`]: pull('100 MPa') },
        },
      },
      initial: { m: [0.003, 0, 1] },
      solver: { tolerance: 2e-5 },
      stages: [{ run: { duration: '1.5 ns', every: '3 ps' }, field: [0, 0, '0.1 T'] }],
    },
    [magnetostriction],
  );
  expect(oscillationFrequency(samples, 'mx') / frequency).toBeCloseTo(1, 4);
});

test('pressure compresses a free body by its bulk modulus', async () => {
  const row = await equilibrium({ all: { ...NICKEL, lambda100: 0, lambda111: 0 } }, [1, 0, 0], {
    order: 2,
    boundaries: all({ pressure: '57 MPa' }),
  });
  ['xx', 'yy', 'zz'].forEach((pair) => expect(row[`strain_${pair}`] / -1e-4).toBeCloseTo(1, 9));
});

test('a column sags under a body force as the parabola, which quadratic elements hold exactly', async () => {
  const rest = {
    mesh: { ...mesh, periodic: ['x', 'y'] },
    probes: { p: { point: ['1 nm', '1 nm', '4 nm'], fields: ['u'] } },
  };
  const row = await equilibrium(
    { all: { ...FECOSIB, lambdaS: 0, bodyForce: [0, 0, -1e15] } },
    [1, 0, 0],
    { order: 2, boundaries: { zmin: held } },
    rest,
  );
  expect(row['p.uz'] / ((-1e15 / 280e9) * (5e-9 * 4e-9 - 8e-18))).toBeCloseTo(1, 9);
});

test('an imposed strain, from the scenario or from a port, is taken on freely', async () => {
  const piezo = definePlugin({
    name: 'piezo',
    apiVersion: 1,
    description: '',
    enabled: 'always',
    provides: { strain: ports.imposedStrain },
    setup: () => ({
      ports: {
        strain: {
          regions: [0],
          add: (_, sites, strain) =>
            sites.regionOf.forEach((_, site) => (strain[6 * site + 5] += 3e-4)),
        },
      },
    }),
  });
  const row = await equilibrium(
    { all: { ...FECOSIB, imposedStrain: { xx: 1e-4, xz: '100 ppm' } } },
    [1, 0, 0],
    {},
    {},
    [piezo],
  );
  expect([row.strain_xx, row.strain_xz, row.strain_yy].map((strain) => 1e6 * strain)).toEqual(
    [130, 400, -15].map((value) => expect.closeTo(value, 6)),
  );
});

test.each([1, 2])(
  'the field is the derivative of the energy at equilibrium and at fixed u (order %d)',
  async (order) => {
    for (const mode of ['static', 'dynamic']) {
      const scenario = {
        mesh: { ...bilayer, layers: [...bilayer.layers, { name: 'cap', thickness: '1 nm' }] },
        materials: {
          all: { ...NICKEL, A: 0, crystalAxes: AXES.slice(0, 2) },
          substrate: { Ms: 0, imposedStrain: { expr: '1e4*x' } },
          cap: { lambdaS: 90e-6, Ms: 3e5 },
        },
        physics: {
          magnetostriction: {
            mode,
            order,
            boundaries: {
              xmin: { displacement: ['1 pm', 'free', 0] },
              xmax: { traction: [1e7, 0, 0] },
            },
          },
        },
        initial: { m: { random: { seed: 4 } } },
      };
      expect(await withModel(scenario, [magnetostriction], gradientMismatch)).toBeLessThan(1e-5);
    }
  },
);

test('relax turns m to the axis that tension makes easy', async () => {
  const boundaries = { ymin: { traction: [0, -1e8, 0] }, ymax: { traction: [0, 1e8, 0] } };
  const { last } = await simulate(
    {
      mesh,
      materials: { all: FECOSIB },
      physics: { magnetostriction: { boundaries } },
      initial: { m: [1, 0.1, 0] },
      stages: [{ relax: {}, field: ['3 mT', 0, 0] }],
    },
    [magnetostriction],
  );
  expect(last.mx).toBeCloseTo(0.5, 4);
});

test.each(
  [
    [/c11 = 100 GPa and c12 = 160 GPa make the crystal unstable/, { c11: 100e9 }],
    [/lambda100 and lambdaS describe the same property/, { lambdaS: 1e-6 }],
    [/c11 and youngsModulus describe the same property/, { youngsModulus: 1e11 }],
    [/has no c44/, { c44: undefined }],
    [/softest modulus is 118 Pa/, { c44: 118 }],
    [/lambda100: 46 is out of range/, { lambda100: 46 }],
    [/net force or moment/, {}, { xmax: { traction: [1e6, 0, 0] } }],
    [
      /net force or moment/,
      {},
      { xmin: { traction: [0, -1e6, 0] }, xmax: { traction: [0, 1e6, 0] } },
    ],
    [
      /"zmin" and "xmax" meet they prescribe different/,
      {},
      { zmin: held, xmax: { displacement: ['1 pm', 'free', 'free'] } },
    ],
    [/would have no effect/, {}, { zmin: { ...held, traction: [1, 0, 0] } }],
    [/no surface "zmn".*\n.*"zmin"/, {}, { zmn: held }],
  ].map((row) => [...row, {}].slice(0, 3)),
)('%s is an input error', async (message, changes, boundaries) => {
  await expect(
    equilibrium({ all: { ...NICKEL, ...changes } }, [1, 0, 0], { boundaries }),
  ).rejects.toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});

import {
  convergenceOrders,
  fieldOf,
  largestGap,
  oscillationFrequency,
  simulate,
  strongestFrequency,
} from '@spinloom/testing';
import { magnetostriction } from './index.js';

const SOLID = {
  Ms: 1.5e6,
  A: 15e-12,
  alpha: 0,
  gamma: 1.761e11,
  density: 7900,
  c11: 280e9,
  c12: 172e9,
  c44: 54e9,
  lambdaS: 0,
};
const TURNED = [
  [1, 2, 2],
  [2, 1, -2],
];
const [LONG, SHEAR] = [280e9, 54e9].map((modulus) => Math.sqrt(modulus / 7900));
const held = { displacement: [0, 0, 0] };
const guided = { displacement: ['free', 0, 0] };
const peak = (rows, column) => Math.max(...rows.map((row) => Math.abs(row[column])));

const run = ({ material = {}, options = {}, initial = {}, ...rest }) =>
  simulate(
    {
      materials: { all: { ...SOLID, ...material } },
      physics: { magnetostriction: options },
      initial: { m: [0, 0, 1], ...initial },
      ...rest,
    },
    [magnetostriction],
  );

/** A bar of 100 nm along x that cannot move sideways, started in its first mode. */
const bar = (cells, material = {}, options = {}, solver = { step: '0.05 ps' }) =>
  run({
    mesh: { box: ['100 nm', `${100 / cells} nm`, `${100 / cells} nm`], cells: [cells, 1, 1] },
    material,
    solver,
    options: { boundaries: { xmin: held, ymin: guided, ymax: guided }, ...options },
    initial: { u: { expr: ['sin(pi*x/200e-9)', 0, 0], unit: 'pm' } },
    stages: [{ run: { duration: '300 ps', every: '0.5 ps' } }],
  });

test('a bar rings at c/4L to second order in the cell, and keeps its energy to round-off', async () => {
  for (const [cells, frequency] of [
    [10, 14.89758e9],
    [20, 14.887e9],
    [40, 14.88438e9],
  ]) {
    const { samples, last } = await bar(cells, { crystalAxes: TURNED });
    expect(oscillationFrequency(samples, 'ux') / frequency).toBeCloseTo(1, 3.9);
    expect(last.E_total / samples[0].E_total).toBeCloseTo(1, 9);
  }
});

test('the step control resolves sound when m is at rest', async () => {
  const { samples } = await bar(40, {}, {}, { tolerance: 2e-5 });
  expect(Math.abs(oscillationFrequency(samples, 'ux') / 14.88438e9 - 1)).toBeLessThan(4e-5);
});

const omega = (Math.PI * LONG) / 200e-9;
test.each([
  [{ qualityFactor: 20, qualityFrequency: omega / (2 * Math.PI) }, {}],
  [{ rayleighMass: omega / 30, rayleighStiffness: 1 / (60 * omega) }, {}],
  [{}, { integrator: 'backward-euler' }],
])('a bar with %j %j rings down with Q = 20', async (material, options) => {
  const { samples, last } = await bar(
    20,
    material,
    options,
    options.integrator ? { step: 0.5e-12 } : {},
  );
  const end = samples.find(({ t }) => t >= (8 * Math.PI) / omega);
  // Backward Euler has Q = 1/(ωk).
  const Q = options.integrator ? 1 / (omega * 0.5e-12) : 20;
  expect(
    Math.abs((omega * end.t) / Math.log(samples[0].E_total / end.E_total) / Q - 1),
  ).toBeLessThan(0.01);
  if (!options.integrator) expect(Math.abs(last.E_balance / last.W_dissipated)).toBeLessThan(1e-9);
});

test.each([
  ['a pressure', 'x', LONG, true],
  ['a shear', 'z', SHEAR, true],
  ['a pressure', 'x', LONG, { thickness: '300 nm' }],
  ['a shear', 'z', SHEAR, { thickness: '300 nm' }],
])('%s pulse along %s (%d m/s) leaves through absorbing: %j', async (_, axis, speed, absorbing) => {
  const s = `(x - 200e-9 - ${speed}*t)/30e-9`;
  const along = (expr) => ['x', 'y', 'z'].map((each) => (each === axis ? { expr } : 0));
  const { samples } = await run({
    mesh: { box: ['800 nm', '4 nm', '4 nm'], cells: [200, 1, 1], periodic: ['y', 'z'] },
    options: { boundaries: { xmin: { absorbing: true }, xmax: { absorbing } } },
    initial: {
      u: along(`1e-12*${s}*exp(-(${s})^2)`),
      uVelocity: along(`1e-12*${-speed / 30e-9}*(1 - 2*(${s})^2)*exp(-(${s})^2)`),
    },
    probes: { p: { point: ['300 nm', 0, 0], fields: ['u'] } },
    solver: { step: 1e-9 / speed },
    stages: [{ run: { duration: 1300e-9 / speed, every: 2e-9 / speed } }],
  });
  expect(peak(samples.slice(130), `p.u${axis}`) / peak(samples, `p.u${axis}`)).toBeLessThan(0.02);
  expect(Math.abs(samples.at(-1).E_balance / samples[0].E_total)).toBeLessThan(1e-9);
});

test('a Rayleigh wave travels at the root of its cubic', async () => {
  const ratio = (SHEAR / LONG) ** 2;
  let xi = 0.9;
  for (let i = 0; i < 99; i++) xi = (16 * (1 - ratio) - xi ** 3 + 8 * xi ** 2) / (24 - 16 * ratio);
  const { samples } = await run({
    mesh: { box: ['100 nm', '10 nm', '200 nm'], cells: [8, 1, 16], periodic: ['x', 'y'] },
    options: { order: 2, boundaries: { zmin: held } },
    initial: { u: { expr: [0, 0, 'cos(2*pi*x/100e-9)*exp((z - 200e-9)/60e-9)'], unit: 'pm' } },
    probes: { top: { point: [0, 0, '200 nm'], fields: ['u'] } },
    solver: { step: '0.5 ps' },
    stages: [{ run: { duration: '800 ps', every: '2 ps' } }],
  });
  expect(
    Math.abs(
      (strongestFrequency(samples, 'top.uz', 5e9, 60e9) * 100e-9) / (SHEAR * Math.sqrt(xi)) - 1,
    ),
  ).toBeLessThan(2e-3);
});

test('magnons and phonons anticross with the gap of the closed form, in a rotated crystal', async () => {
  const { samples } = await run({
    mesh: { box: ['1 nm', '1.5 nm', '20 nm'], cells: [1, 1, 20], periodic: ['x', 'y'] },
    material: { lambdaS: 30e-6, crystalAxes: TURNED },
    options: { boundaries: { zmin: held } },
    initial: { m: [0.01, 0, 1] },
    solver: { step: '0.5 ps' },
    stages: [{ run: { duration: '16 ns', every: '5 ps' }, field: [0, 0, '1.16575 T'] }],
  });
  const [low, high] = [32e9, 32.7e9].map((from) =>
    strongestFrequency(samples, 'mx', from, from + 0.65e9),
  );
  expect(low / 32.3502e9).toBeCloseTo(1, 2.6);
  expect((high - low) / 0.658e9).toBeCloseTo(1, 2);
});

const ramp = (amplitude) => ({ expr: `${amplitude}*sin(2e11*t)^3*(1 + 1e8*y)` });
describe.each(['dynamic', 'static'])(
  'a strongly coupled bilayer under every kind of drive, %s',
  (mode) => {
    const damping = mode === 'dynamic' ? { qualityFactor: 30, qualityFrequency: '30 GHz' } : {};
    const bilayer = (solver) =>
      simulate(
        {
          mesh: {
            box: ['30 nm', '20 nm'],
            cells: [2, 2],
            layers: [
              { name: 'base', thickness: '20 nm', cells: 2 },
              { name: 'film', thickness: '8 nm' },
            ],
          },
          materials: {
            base: {
              density: 2330,
              c11: 166e9,
              c12: 64e9,
              c44: 80e9,
              imposedStrain: { xy: ramp(1e-3) },
              bodyForce: [0, ramp(1e15), 0],
              ...damping,
            },
            film: {
              ...SOLID,
              alpha: 0.05,
              lambdaS: undefined,
              lambda100: 1e-3,
              lambda111: -5e-4,
              crystalAxes: TURNED,
            },
          },
          physics: {
            magnetostriction: {
              mode,
              boundaries: {
                zmin: { displacement: [ramp(1e-11), 0, 0] },
                zmax: { pressure: ramp(1e7) },
                xmax: { traction: [0, 0, ramp(2e7)] },
              },
            },
          },
          initial: { m: [1, 0.5, 0.3] },
          solver,
          stages: [{ run: { duration: '12 ps', every: '2 ps' }, field: [0, '0.3 T', 0] }],
        },
        [magnetostriction],
      );

    test('converges at order 2, and so does its energy balance', async () => {
      const runs = await Promise.all([40, 20, 10].map((step) => bilayer({ step: step * 1e-15 })));
      for (const name of ['m', 'u']) {
        const [a, b, c] = runs.map(({ snapshots }) => fieldOf(snapshots[0], name));
        expect(convergenceOrders([largestGap(a, b), largestGap(b, c)])[0]).toBeCloseTo(2, 0.8);
      }
      const misses = runs.map(
        ({ samples }) => peak(samples, 'E_balance') / peak(samples, 'W_external'),
      );
      expect(misses[2]).toBeLessThan(1e-5);
      expect(convergenceOrders(misses)[1]).toBeGreaterThan(1.8);
    });

    test('gives the same under error control', async () => {
      const [free, fixed] = await Promise.all([{}, { step: '10 fs' }].map(bilayer));
      expect(
        largestGap(...[free, fixed].map(({ snapshots }) => fieldOf(snapshots[0], 'm'))),
      ).toBeLessThan(5e-4);
    });
  },
);

test('a free body under a net force accelerates by Newton, and says so', async () => {
  const { last, warnings } = await run({
    mesh: { box: ['10 nm', '4 nm', '5 nm'], cells: [2, 1, 1] },
    options: { boundaries: { xmax: { traction: ['1 MPa', 0, 0] } } },
    stages: [{ run: { duration: '10 ps' } }],
  });
  expect(last.ux / ((1e6 / (7900 * 10e-9)) * 0.5e-22)).toBeCloseTo(1, 7);
  expect(warnings).toEqual([expect.stringMatching(/net force/)]);
});

test('a drive too fast for the mesh draws a warning with its wavelength', async () => {
  const shake = { displacement: [{ expr: 'sin(2*pi*1e11*t)', unit: 'pm' }, 0, 0] };
  const { warnings } = await run({
    mesh: { box: ['20 nm', '20 nm', '20 nm'], cells: [2, 2, 2] },
    options: { boundaries: { zmin: shake } },
    solver: { step: '0.1 ps' },
    stages: [{ run: { duration: '20 ps' } }],
  });
  expect(warnings).toContainEqual(
    expect.stringMatching(/wavelength at (99\.\d+|100(\.\d)?) GHz is 26\.\d+ nm/),
  );
});

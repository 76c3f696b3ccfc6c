// On cells of up to ten exchange lengths a film stays in its plane, and has no mode below its true spectrum.
import { modes } from '@spinloom/analysis';
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { strayField } from '@spinloom/stray-field';
import { simulate } from '@spinloom/testing';
import { MU0 } from '@spinloom/core';
import { COFEB, field, initial, largestTilt, relax } from './wide-cells-support.js';

const PLUGINS = [modes, antiferromagnet, strayField];

const run = (scenario) => simulate(scenario, PLUGINS);
const NM = 1e-9;
test('a ripple in a film on cells of 25 nm dies away, without a warning', async () => {
  const { last, snapshots, warnings } = await run({
    mesh: { box: ['1000 nm', '25 nm', '2 nm'], cells: [40, 1, 1], periodic: ['x', 'y'] },
    materials: { all: COFEB },
    initial: { m: { expr: [1, 1, '0.01*exp(-((x-5e-7)/5e-8)^2)'] } },
    stages: [{ run: { duration: '1 ns', every: '50 ps' }, field }],
  });
  expect([last.mx, warnings]).toEqual([expect.closeTo(Math.SQRT1_2, 2.5), []]);
  expect(largestTilt(snapshots.at(-1))).toBeLessThan(0.005);
});

const layer = (name, thickness, cells = 1) => ({ name, thickness: thickness * NM, cells });
const square = { box: [528 * NM, 528 * NM], cells: [12, 12], periodic: ['x', 'y'] };
const platelet = { box: [440 * NM, 352 * NM, 2 * NM], cells: [10, 8, 1] };

test.each([
  ['a periodic film', { ...square, layers: [layer('a', 2)] }],
  ['three layers of cells', { ...square, layers: [layer('a', 2, 3)] }],
  ['slender cells', { ...square, cells: [12, 48], layers: [layer('a', 2)] }],
  ['two materials', { ...square, layers: [layer('a', 1), layer('b', 1.5)] }, { b: { Ms: 1.25e6 } }],
  ['a platelet', platelet],
  ['a platelet by galerkin', platelet, {}, { strayField: { method: 'galerkin' } }],
  ['a disc', { cylinder: { diameter: '400 nm', thickness: '2 nm' }, size: '40 nm' }],
  [
    'a ferrimagnet',
    { ...square, layers: [layer('a', 2)] },
    { a: { Ms: 1.5e6, Ms2: 3e5, A: 9e-12, Ku: 4e5, A0: -5e-12, latticeConstant: 1 * NM } },
    { antiferromagnet: {} },
  ],
])(
  '%s stays in its plane at ten exchange lengths, with Ku at 88% of the shape anisotropy',
  async (_, mesh, materials = {}, physics = {}) => {
    const all = { ...COFEB, Ku: 8e5, ...materials.a };
    const { snapshots } = await run({
      mesh,
      materials: { all, ...materials },
      physics,
      initial,
      stages: relax,
    });
    expect(largestTilt(snapshots.at(-1))).toBeLessThan(0.05);
  },
);

test.each([
  ['across', [0, 1, 0], 1, 0.03],
  ['along', [1, 0, 0], 1, 0.04],
  ['across', [0, 1, 0], 3, 0.04],
])(
  'the modes that run %s m = %j, on %d layer(s) of cells of 50 nm, are those of Kalinikos and Slavin',
  async (direction, m, layers, within) => {
    const [Ms, A, B, d] = [4.8e5, 9e-12, 0.01, 20 * NM];
    const { outcome } = await run({
      mesh: { box: [1000 * NM, 50 * NM, d], cells: [20, 1, layers], periodic: ['x', 'y'] },
      materials: { all: { Ms, A } },
      initial: { m },
      stages: [{ modes: { count: 5 }, field: m.map((x) => `${B * x} T`) }],
    });
    [0, 1, 1, 2, 2].forEach((n, i) => {
      const q = (2 * Math.PI * n) / (1000 * NM);
      const P = n && 1 - (1 - Math.exp(-q * d)) / (q * d);
      const stiffness = B + (2 * A * q * q) / Ms;
      const inPlane = stiffness + (direction === 'across' ? MU0 * Ms * P : 0);
      const omega = 1.7595e11 * Math.sqrt(inPlane * (stiffness + MU0 * Ms * (1 - P)));
      expect(Math.abs((2 * Math.PI * outcome.modes[i].frequency) / omega - 1)).toBeLessThan(within);
    });
  },
);

test.each(['fredkin-koehler', 'garcia-cervera-roma', 'symmetric', 'johnson-nedelec'])(
  'the published method %s warns of wide cells, and not of narrow ones',
  async (method) => {
    const warnings = async (side) =>
      (
        await run({
          mesh: { box: [2 * side * NM, 2 * side * NM, 2 * NM], cells: [2, 2, 1] },
          materials: { all: COFEB },
          physics: { strayField: { method, symmetrise: true } },
          initial: { m: [1, 0, 0] },
          stages: [{ run: { duration: '1 fs' } }],
        })
      ).warnings.join();
    expect(await warnings(25)).toMatch(/too little energy.*method auto/);
    expect(await warnings(4)).toBe('');
  },
);

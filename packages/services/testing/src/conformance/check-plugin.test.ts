import {
  definePlugin,
  direction,
  InputError,
  localEnergy,
  meshFree,
  quantity,
  rebuilt,
} from '@spinloom/core';
import { checkPlugin } from './check-plugin.js';
import { checks } from './checks.js';
import { Specimen } from './specimen.js';

/** A quartic anisotropy, and a heat store that the Gilbert loss fills and that leaks; `fault` breaks one thing. */
const pluginWith = (fault) =>
  definePlugin({
    name: 'sample',
    apiVersion: 1,
    description: '',
    parameters: {
      K4: { value: quantity('J/m^3'), description: '', perLattice: true },
      axis: { value: direction, description: '' },
      leak: { value: quantity('s'), description: '' },
    },
    setup({ magnet, materials }) {
      if (fault === 'oneLattice' && magnet.lattices.length > 1)
        throw new InputError('It takes one lattice.', 'Switch it off.');
      const terms = localEnergy('quartic', magnet, (region, lattice) => {
        const K = materials[fault === 'regions' ? 0 : region].get('K4', lattice);
        materials[region].get('K4');
        const given = materials[region].get('axis');
        const a = fault === 'rotation' ? [0, 0, 1] : given;
        const along = (x, y, z) => a[0] * x + a[1] * y + a[2] * z;
        if (fault === 'twoLattices' && lattice.offset > 0) return undefined;
        if (fault !== 'gradient') return (...m) => K * along(...m) ** 4;
        return {
          evaluate: (m, gradient) => (
            gradient.set(a.map((x) => 3.99 * K * along(...m) ** 3 * x)),
            K * along(...m) ** 4
          ),
        };
      });
      const declared = Math.max(...materials.map((material) => material.get('leak')));
      const leak = fault === 'scaling' ? 1e-12 : declared;
      const heat = new Float64Array(1);
      if (fault !== 'undeclared') (fault === 'meshChange' ? rebuilt : meshFree)(heat);
      const hidden = { attempts: 0, steps: new Set() };
      const advance = ({ t, k, from, to }) => {
        if (fault === 'throws') throw new Error('no');
        const loss = to.reduce(
          (sum, x, i) => sum + (magnet.damping[Math.floor(i / 3)] * (x - from[i]) ** 2) / k,
          0,
        );
        const theta = fault === 'orderInTime' ? 1 : 0.5;
        heat[0] = (heat[0] * (1 - ((1 - theta) * k) / leak) + loss) / (1 + (theta * k) / leak);
        if (fault === 'rollBack' && t === 0) heat[0] *= 1 + 1e-9 * hidden.attempts++;
        if (fault === 'saveAndRestore') heat[0] *= 1 + 1e-12 * hidden.steps.add(t).size;
        return { dissipated: fault === 'energyBalance' ? 0.01 * loss : 0 };
      };
      const { space } = magnet.lattices[0];
      return {
        terms,
        subsystems: [{ state: { heat }, equilibrate: () => heat.fill(0), advance }],
        columns: [{ names: ['heat'], unit: 'J', values: () => heat }],
        fields: [
          {
            name: 'heat',
            unit: 'J',
            components: [''],
            space,
            location: 'node',
            values: () => new Float64Array(space.size).fill(heat[0]),
          },
        ],
      };
    },
  });

const given = { material: (turn) => ({ K4: '200 kJ/m^3', axis: turn([1, 0, 2]), leak: '1 ps' }) };
const CHECKS = [
  'gradient',
  'scaling',
  'rotation',
  'regions',
  'twoLattices',
  'rollBack',
  'saveAndRestore',
  'energyBalance',
  'orderInTime',
  'meshChange',
];

test('a sound plugin passes every check', async () =>
  expect(await checkPlugin(pluginWith(), given)).toEqual(CHECKS));

test.each(CHECKS)('the check %s fails on a plugin that is broken in that way', async (check) => {
  const { failures } = await checkPlugin(pluginWith(check), given).catch((error) => error);
  // A wrong gradient also shows with two lattices, and in the balance, which meshChange checks again.
  const alone = !['gradient', 'energyBalance'].includes(check);
  expect(Object.keys(failures).slice(0, alone ? undefined : 1)).toEqual([check]);
});

test('a plugin that cannot follow a change of mesh must say so, and is then refused', async () => {
  await expect(checkPlugin(pluginWith('undeclared'), given)).rejects.toThrow(
    /meshChange: .*sample cannot follow .* "heat"/,
  );
  expect(await checkPlugin(pluginWith('undeclared'), { ...given, fixedMesh: true })).toEqual(
    CHECKS,
  );
});

test('a plugin for one lattice must say so, and refuse two', async () => {
  const twoLattices = (fault, oneLattice) =>
    checks.twoLattices(new Specimen(pluginWith(fault), { ...given, oneLattice }));
  expect(await twoLattices('oneLattice', true)).toBeUndefined();
  expect(await twoLattices('oneLattice', false)).toMatch(/takes one lattice[^]*set oneLattice/);
  expect(await twoLattices('twoLattices', true)).toMatch(/not refused/);
});

test('a fault that fails many checks is told once', () =>
  expect(checkPlugin(pluginWith('throws'), given)).rejects.toThrow(
    /scaling, rotation, regions, .*: The plugin sample threw: no/,
  ));

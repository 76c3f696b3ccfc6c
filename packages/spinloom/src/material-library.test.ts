import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { conductivity, definePlugin } from '@spinloom/core';
import { withModel } from '@spinloom/testing';
import { createSimulation } from './index.js';
import { materialLibrary } from './material-library.js';

/** The first row of a film that lies free on a base. */
async function firstRow(materials, physics = { magnetostriction: {} }) {
  const layers = ['base', 'film'].map((name) => ({ name, thickness: '2 nm' }));
  const simulation = await createSimulation({
    mesh: { box: ['3 nm', '2 nm'], size: '3 nm', layers },
    materials,
    physics,
    initial: { m: [1, 0, 0] },
    solver: { threads: 1 },
    stages: [{ relax: {} }],
  });
  let row;
  simulation.samples$.subscribe((sample) => (row = sample));
  await simulation.run();
  return row;
}

test.each([
  ['Ni', { Kc1: 0 }, -46e-6],
  ['Fe', {}, 21e-6],
  ['CoFeB', {}, 8.8e6 / (1.5 * 117e9)],
  ['Ni', { Kc1: 0, lambdaS: 7e-6 }, 7e-6],
])('%s with %j stretches along m by %d', async (material, own, strain) => {
  const row = await firstRow(
    { all: { material, ...own } },
    { magnetostriction: {}, strayField: false },
  );
  expect(row.strain_xx / strain).toBeCloseTo(1, 6);
});

test("a region's material replaces that of all, and what no plugin reads is passed over", async () => {
  const named = await firstRow({ all: { material: 'permalloy' }, base: { material: 'Si' } }, {});
  expect(named).toEqual(await firstRow({ film: { Ms: 8e5, A: 13e-12 } }, {}));
});

test('a metal conducts, but not in a region that switches it off', async () => {
  const conductivities = (materials) =>
    withModel(
      {
        mesh: {
          box: ['3 nm', '2 nm'],
          size: '3 nm',
          layers: ['base', 'film'].map((name) => ({ name, thickness: '2 nm' })),
        },
        materials,
        initial: { m: [1, 0, 0] },
      },
      [materialLibrary, reader],
      () => seen,
    );
  let seen;
  const reader = definePlugin({
    name: 'reader',
    apiVersion: 1,
    description: '',
    enabled: 'always',
    parameters: { conductivity },
    setup({ materials }) {
      seen = materials.map((material) => material.get('conductivity'));
      return {};
    },
  });
  expect(await conductivities({ all: { material: 'Ni' }, base: { Ms: 0 } })).toEqual([
    undefined,
    1.4e7,
  ]);
  expect(await conductivities({ all: { conductivity: 5 }, film: { material: 'Ni' } })).toEqual([
    5, 5,
  ]);
});

test('a value that the library lacks is asked for, and a misspelt name is refused', async () => {
  await expect(firstRow({ all: { material: 'FeGa' } })).rejects.toThrow(/has no stiffness/);
  await expect(firstRow({ all: { material: 'permaloy' } })).rejects.toThrow(
    /Did you mean "permalloy"/,
  );
});

test('the manual lists every value with a source', () => {
  const rows = readFileSync(join(__dirname, '../../../docs/reference/materials.md'), 'utf8').split(
    '\n',
  );
  for (const [name, own] of Object.entries(materialLibrary.materials)) {
    const values = { ...own, ...materialLibrary.materialDefaults[name] };
    const sourced = rows
      .filter((row) => row.startsWith(`| \`${name}\``) && /\[\d+\]/.test(row))
      .join();
    for (const key of Object.keys(values).filter((each) => values[each] !== 0))
      expect(sourced).toContain(key);
  }
});

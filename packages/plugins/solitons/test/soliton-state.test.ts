import { estimateSkyrmion, solitons } from '@spinloom/solitons';
import { strayField } from '@spinloom/stray-field';
import { simulate, withModel } from '@spinloom/testing';
import { simulateExample } from '../../../../test/support/example.js';
import { expectNear } from '../../../../test/support/scaled.js';
import { A, dmiFor, film, K, NM, THICKNESS } from './soliton-support.js';

const D = dmiFor(0.7);
const state = (scenario, plugins = []) =>
  withModel(scenario, [solitons, ...plugins], ({ magnet }) => [...magnet.m]);

test.each([
  [{ Dinterface: D }, -1, 0],
  [{ Dinterface: -D }, 1, 0],
  [{ Dbulk: D }, 1, -0.1],
  [{ Dbulk: -0.6 * D, Dinterface: 0.8 * D }, -1, 0.1],
])(
  'the finite elements find the estimated energy for %j, polarity %s, %s T',
  async (material, polarity, B) => {
    const [local, mz] = await withModel(
      film(50, 44, material, { polarity, field: `${B} T` }),
      [solitons],
      (model) => [
        model.energies().reduce((sum, energy) => sum + energy),
        model.magnet.mean(model.magnet.lattices[0])[2],
      ],
    );
    const zeeman = -B * (mz + polarity) * 5.8e5 * (50 * NM) ** 2 * THICKNESS;
    const { energy } = estimateSkyrmion({
      A,
      K,
      D,
      Ms: 5.8e5,
      thickness: THICKNESS,
      field: `${Math.abs(B)} T`,
    });
    expectNear(local + zeeman, energy, 0.01);
    expect(mz * polarity).toBeLessThan(-0.8);
  },
);

test('the example keeps the estimated energy when it relaxes', async () => {
  const { last } = await simulateExample(__dirname, 'skyrmion', [solitons, strayField]);
  expectNear(last.E_total, 2.627e-19, 0.01);
});

test('with the stray field on, the shape anisotropy is taken off Ku', async () => {
  const Ku = K + 2e-7 * Math.PI * 5.8e5 ** 2;
  const plain = await state(film(30, 6, { Dinterface: D }, {}));
  (await state(film(30, 6, { Dinterface: D, Ku }, {}), [strayField])).forEach((m, i) =>
    expect(m).toBeCloseTo(plain[i], 9),
  );
});

test('a given radius, centre and helicity need no DMI', async () => {
  const m = await state(
    film(
      30,
      6,
      {},
      { radius: '10 nm', tail: '3 nm', centre: ['10 nm', 0, 0], helicity: Math.PI / 2 },
    ),
  );
  // The first nodes lie along x, 5 nm apart.
  [0, -1, 0].forEach((x, d) => expect(m[d]).toBeCloseTo(x, 12));
  expect(m[8]).toBeCloseTo(-1, 12);
});

test('regions that differ need the one to read', async () => {
  const layers = ['lower', 'upper'].map((name) => ({ name, thickness: THICKNESS, cells: 1 }));
  const stack = (options) => {
    const one = film(30, 6, { Dinterface: D }, options);
    return state({
      ...one,
      mesh: { box: [30 * NM, 30 * NM], cells: [6, 6], layers },
      materials: { ...one.materials, upper: { Dinterface: 0 } },
    });
  };
  await expect(stack({})).rejects.toThrow(/regions differ/);
  await expect(stack({ region: 'upper' })).rejects.toThrow(/without DMI/);
  expect(Math.min(...(await stack({ region: 'lower' })))).toBeCloseTo(-1, 9);
});

test('a later stage may take the DMI away', async () => {
  const stages = [
    { run: { duration: 1e-16 } },
    { run: { duration: 1e-16 }, set: { 'materials.all.Dinterface': 0 } },
  ];
  expect(
    (await simulate(film(30, 6, { Dinterface: D }, {}, { stages }), [solitons])).last.stage,
  ).toBe(1);
});

test.each([
  [{ Dinterface: dmiFor(1.1) }, {}, /initial.m.skyrmion: No isolated skyrmion/],
  [{ Dinterface: D, easyAxis: [1, 0, 0] }, {}, /easy axis along z/],
  [{ Dinterface: D }, { tail: '3 nm' }, /skyrmion.tail: A tail needs a radius/],
  [{ Dinterface: D }, { radios: '3 nm' }, /Did you mean "radius"/],
  [{ Dinterface: D }, { field: 0.1 }, /needs a unit/],
])('refuses %j with %j', (material, options, message) =>
  expect(state(film(30, 6, material, options))).rejects.toThrow(message),
);

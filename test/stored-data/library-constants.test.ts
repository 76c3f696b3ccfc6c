// A spin in a field turns by γ B t, which shows the gamma that a run has used.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSimulation, runSweep } from 'spinloom';
import { readTable, root, scratch, summaryOf } from '../support/command.js';

/** µB/ħ in rad/(s T). */
const MAGNETON = 8.7941e10;
const OLD_GAMMA = 1.7595e11;
const gammaIn = (out) => {
  const { mx, my, Bz, t } = readTable(join(out, 'table.csv')).at(-1);
  return Math.atan2(my, mx) / (Bz * t);
};

function stored() {
  const folder = scratch();
  const filter = (path) => /(1|nickel.*)$/.test(path.slice(root.length));
  cpSync(join(root, 'test/fixtures/1'), folder, { recursive: true, filter });
  const path = (name) => join(folder, name);
  const run = async (name, set, options) =>
    (await loadSimulation(path('nickel.yaml'), { set })).run({ out: path(name), ...options });
  return { path, run };
}
const LONGER = { 'stages.0.run.duration': '20 ps' };

test.each([
  ['Ni', 2.2],
  ['Fe', 2.09],
  ['permalloy', 2.109],
  ['CoFeB', 2.143],
  ['YIG', 2],
])('%s precesses with g = %d', async (material, g) => {
  const { path, run } = stored();
  await run('new', { 'materials.all.material': material });
  expect(gammaIn(path('new')) / (g * MAGNETON)).toBeCloseTo(1, 2);
});

test("a gamma under all wins over that of a region's material", async () => {
  const { path, run } = stored();
  await run('new', {
    materials: { all: { gamma: 1.5e11, alpha: 0 }, body: { material: 'Ni', Kc1: 0 } },
  });
  expect(gammaIn(path('new')) / 1.5e11).toBeCloseTo(1, 5);
});

test('a run of release 0.1.0 goes on with its own gamma however often it is resumed, and says so', async () => {
  const { path, run } = stored();
  const { warnings } = await run('nickel', LONGER, { resume: true });
  expect(warnings).toEqual([expect.stringMatching(/corrected gamma of Ni since this began/)]);
  rmSync(path('nickel/summary.json'));
  await run('nickel', { 'stages.0.run.duration': '30 ps' }, { resume: true });
  expect(readTable(path('nickel/table.csv'))).toHaveLength(7);
  expect(gammaIn(path('nickel')) / OLD_GAMMA).toBeCloseTo(1, 5);

  expect((await run('nickel', {}, { force: true })).warnings).toEqual([]);
  expect(gammaIn(path('nickel')) / 1.94e11).toBeCloseTo(1, 5);
});

test('a run takes its constants from its folder, whatever the library has come to say', async () => {
  const { path, run } = stored();
  await run('new', {});
  expect((await run('new', LONGER, { resume: true })).warnings).toEqual([]);
  const summary = summaryOf(path('new'));
  summary.library.Ni.defaults.gamma = 1e11;
  writeFileSync(path('new/summary.json'), JSON.stringify(summary));
  rmSync(path('new/checkpoint.bin'));
  rmSync(path('new/checkpoint-previous.bin'));
  await run('new', LONGER, { resume: true });
  expect(gammaIn(path('new')) / 1e11).toBeCloseTo(1, 5);
});

test('a point that is added to a sweep of release 0.1.0 has the gamma of the others', async () => {
  const { path } = stored();
  const sweep = {
    scenario: path('nickel.yaml'),
    sweep: { 'stages.0.field.2': ['100 mT', '200 mT'] },
  };
  const { points } = await runSweep(sweep, { out: path('nickel-swept') });
  expect(points.map(({ folder }) => gammaIn(folder) / OLD_GAMMA)).toEqual(
    Array(2).fill(expect.closeTo(1, 5)),
  );
  expect(points[1].warnings).toEqual([expect.stringMatching(/corrected gamma of Ni/)]);
  const { library } = JSON.parse(readFileSync(path('nickel-swept/sweep.json'), 'utf8'));
  expect(library.Ni.defaults).toEqual({});
});

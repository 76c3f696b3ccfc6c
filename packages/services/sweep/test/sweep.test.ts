import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSimulation, runSweep } from 'spinloom';
import { readTable, scratch } from '../../../../test/support/command.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const SPIN = {
  mesh: { box: ['2 nm', '2 nm', '2 nm'], cells: [1, 1, 1] },
  materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0, gamma: 1.76e11 } },
  physics: { strayField: false },
  initial: { m: [1, 0, 0] },
  stages: [{ run: { duration: '20 ps', every: '10 ps' }, field: [0, 0, 0] }],
};

test('a failed point stops no other; a second call runs only what is new; a changed scenario is refused', async () => {
  const out = scratch();
  const sweep = (fields, options) =>
    runSweep(
      { scenario: SPIN, sweep: { 'stages.0.field.2': fields }, plot: ['mx', 'mw'] },
      { out, ...options },
    );
  const first = await sweep(['1 nm', '100 mT']);
  expect(first).toMatchObject({
    status: 'failed',
    points: [
      { status: 'failed', error: expect.stringMatching(/wrong unit/) },
      { status: 'completed' },
    ],
    warnings: [expect.stringMatching(/no column "mw"/)],
  });
  const written = () => statSync(join(out, 'point-0001/summary.json')).mtimeMs;
  const before = written();
  expect((await sweep(['0.2 T', '100 mT'])).status).toBe('completed');
  expect(written()).toBe(before);
  expect(readTable(join(out, 'sweep.csv'))).toMatchObject(
    [
      [2, 0.2],
      [1, 0.1],
    ].map(([point, B]) => ({
      point,
      'stages.0.field.2': B,
      my: expect.closeTo(Math.sin(1.76e11 * B * 20e-12), 3),
    })),
  );
  expect(read(out, 'report.html')).toMatch(
    /aria-label="Final mx"[^]*href="point-0002\/report.html"/,
  );

  const set = { 'materials.all.alpha': 0.1 };
  await expect(sweep(['100 mT'], { set })).rejects.toThrow(/scenario has changed/);
  writeFileSync(join(out, 'point-0001/notes.txt'), 'mine');
  expect((await sweep(['100 mT'], { set, force: true, signal: AbortSignal.abort() })).status).toBe(
    'cancelled',
  );
  expect(
    ['point-0001/notes.txt', 'point-0001/table.csv', 'point-0002'].map((name) =>
      existsSync(join(out, name)),
    ),
  ).toEqual([true, false, false]);
});

test('a fault of every point is one error with its line, before anything is written', async () => {
  const folder = scratch();
  const [file, out] = ['sweep.yaml', 'out'].map((name) => join(folder, name));
  writeFileSync(join(folder, 'spin.json'), JSON.stringify(SPIN));
  writeFileSync(file, 'scenario: spin.json\nsweep:\n  materials.all.alhpa: [0.1, 0.2]\n');
  await expect(runSweep(file, { out })).rejects.toThrow(/sweep.yaml:3: .*alhpa.*\n.*"alpha"/);
  await expect(runSweep(file, { out, slurm: true, sbatch: ['--array=1'] })).rejects.toThrow(
    /cannot pass on --array/,
  );
  await expect(loadSimulation(file)).rejects.toThrow(/sweep.yaml:2: .*\n.*spinloom sweep/);
  expect(existsSync(out)).toBe(false);
});

test('a file that changes while the sweep runs keeps its points out of one table', async () => {
  const folder = scratch();
  const [file, out] = ['pulse.csv', 'out'].map((name) => join(folder, name));
  const pulse = (B) => writeFileSync(file, `t (ps), B (mT)\n0, ${B}\n20, ${B}\n`);
  pulse(10);
  const scenario = { ...SPIN, stages: [{ ...SPIN.stages[0], field: [0, 0, { file }] }] };
  await expect(
    runSweep(
      { scenario, sweep: { 'materials.all.alpha': [0, 0.1] } },
      { out, jobs: 1, onPoint: () => pulse(20) },
    ),
  ).rejects.toThrow(/pulse.csv" changed while the sweep/);
  expect(existsSync(join(out, 'sweep.csv'))).toBe(false);
});

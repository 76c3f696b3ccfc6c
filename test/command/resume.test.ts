import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { boxMesh } from '@spinloom/mesh';
import { createSimulation } from 'spinloom';
import { definePlugin } from 'spinloom/plugin';
import { bin, output, summaryOf, readTable, root, scratch, spinloom } from '../support/command.js';
import { writeGmsh } from '../support/gmsh.js';

const run = (duration) => ({
  run: { duration, every: '1 ps', snapshots: '2 ps' },
  field: [0, '0.3 T', 0],
});
const scenario = (changes) => ({
  mesh: { box: ['12 nm', '8 nm', '4 nm'], size: '4 nm' },
  materials: { all: { material: 'Ni', alpha: 0.1 } },
  physics: { magnetostriction: {} },
  initial: { m: [1, 0.2, 0.3] },
  solver: { threads: 1 },
  stages: [{ relax: {} }, run('4 ps')],
  ...changes,
});
const runIn = async (out, changes, options) =>
  (await createSimulation(scenario(changes))).run({ out, ...options });

test.each([
  {},
  { solver: { scheme: 'tps1-projection-free', step: '0.1 ps', threads: 1 } },
  { physics: { magnetostriction: { mode: 'static' } } },
])(
  'cancelled after any few steps or iterations, a run with %j resumes to the same bytes',
  async (changes) => {
    const [unbroken, out] = [scratch(), scratch()];
    await runIn(unbroken, changes);
    let parts = 0;
    for (let status; status !== 'completed'; parts++) {
      let asked = 0;
      const signal = {
        get aborted() {
          return ++asked > 7;
        },
      };
      ({ status } = await runIn(out, changes, { resume: true, signal }));
    }
    expect(parts).toBeGreaterThan(3);
    expect(output(out)).toEqual(output(unbroken));
  },
);

test('a finished run can be lengthened and given more stages, and nothing else', async () => {
  const [long, out] = [scratch(), scratch()];
  const stages = [{ relax: {} }, run('6 ps'), run('1 ps')];
  await runIn(long, { stages });
  await runIn(out);
  const before = output(out);
  await runIn(out, {}, { resume: true });
  await expect(
    runIn(out, { materials: { all: { material: 'Ni', alpha: 0.2 } } }, { resume: true }),
  ).rejects.toThrow(/materials.all.alpha: This was 0.1/);
  await expect(
    runIn(out, { stages: [{ relax: {} }, run('3 ps')] }, { resume: true }),
  ).rejects.toThrow(/duration: This was 4e-12/);
  expect(output(out)).toEqual(before);
  await runIn(out, { stages, solver: { threads: 2 } }, { resume: true });
  expect(output(out)).toEqual(output(long));
  await expect(
    runIn(out, { stages: stages.with(1, run('8 ps')) }, { resume: true }),
  ).rejects.toThrow(/stages.1.run.duration/);
});

test('a changed mesh file is refused', async () => {
  const [out, file] = [scratch(), join(scratch(), 'a.msh')];
  const mesh = (length) => ({
    mesh: { file: writeGmsh(file, boxMesh([length, 4, 4], [2, 1, 1])), unit: 'nm' },
  });
  await runIn(out, mesh(8));
  await expect(runIn(out, mesh(9), { resume: true })).rejects.toThrow(/a.msh" has changed/);
});

test('a full disk ends the run with a clear error, and it can be resumed', () => {
  const folder = scratch();
  cpSync(join(root, 'examples/nutation.yaml'), join(folder, 's.yaml'));
  const flags = [
    'run',
    's.yaml',
    '--set',
    'stages.0.run.duration=60ps',
    '--checkpoint-seconds',
    '0',
    '--out',
  ];
  const full = spawnSync(
    'bash',
    ['-c', 'ulimit -f 40; exec "$@"', '-', process.execPath, bin, ...flags, 'out'],
    { cwd: folder, encoding: 'utf8' },
  );
  expect(full).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/table.csv could not be written.*\n.*free space/),
  });
  spinloom([...flags, 'out', '--resume'], folder);
  spinloom([...flags, 'unbroken'], folder);
  expect(output(join(folder, 'out'))).toEqual(output(join(folder, 'unbroken')));
});

test.each([
  ['returns NaN', (x) => x.fill(NaN), /at t = 2\.5\d* ps: faulty gives values that are not finite/],
  ['throws', () => JSON.parse('{'), /The plugin faulty threw: .*JSON/],
])('a subsystem that %s is named, and the last sound state is kept', async (_, fault, message) => {
  const faulty = definePlugin({
    name: 'faulty',
    apiVersion: 1,
    description: '',
    setup() {
      const x = new Float64Array(1);
      return {
        subsystems: [
          {
            state: { x },
            equilibrate() {},
            advance: ({ t, k }) => (t + k > 2.5001e-12 && fault(x), { work: x[0] }),
          },
        ],
      };
    },
  });
  const out = scratch();
  const simulation = await createSimulation(
    scenario({ physics: { faulty: {} }, stages: [run('4 ps')] }),
    { plugins: [faulty] },
  );
  await expect(simulation.run({ out })).rejects.toThrow(message);
  const { status, snapshots } = summaryOf(out);
  expect([status, snapshots.length]).toEqual(['failed', 3]);
  expect(snapshots[2].t).toBeGreaterThanOrEqual(
    readTable(join(out, 'table.csv')).at(-1).t * (1 - 1e-12),
  );
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { boxMesh } from '@spinloom/mesh';
import { createSimulation } from 'spinloom';
import { definePlugin } from 'spinloom/plugin';
import { bin, readTable, root, scratch, spinloom } from './support/command.js';
import { writeGmsh } from './support/gmsh.js';

/** Table, snapshots and their index. */
const output = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.(csv|vtu|pvd)$/.test(name))
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
const summaryOf = (folder) => JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8'));

describe('a run with all four couplings', () => {
  const stages = [
    {
      run: { duration: '1 ps', every: '0.1 ps', snapshots: '0.25 ps' },
      field: [0, { expr: '200*sin(3e12*t)', unit: 'mT' }, 0],
    },
    { relax: { torque: '1 mT' }, field: [0, '1 T', 0] },
    { run: { duration: '1 ps', every: '0.5 ps' }, set: { 'materials.all.alpha': 0.1 } },
  ];
  const command = (out, ...flags) => [
    'run',
    join(root, 'examples/all-four.yaml'),
    '--out',
    out,
    '--set',
    `stages=${JSON.stringify(stages)}`,
    '--threads',
    '1',
    ...flags,
  ];
  const start = (out, ...flags) =>
    spawn(process.execPath, [bin, ...command(out, ...flags)], { stdio: 'ignore' });
  const until = async (condition) => {
    while (!condition()) await setTimeout(5);
  };
  const unbroken = scratch();
  beforeAll(() => expect(spinloom(command(unbroken)).status).toBe(0));

  test('killed at random times, it resumes to the same bytes', async () => {
    const out = scratch();
    const { stages: times } = summaryOf(unbroken).seconds;
    const typical = (1000 * times.reduce((a, b) => a + b)) / 3;
    let seed = 7;
    let kills = 0;
    for (let done = false; !done && kills < 8;) {
      const child = start(out, '--resume', '--checkpoint-seconds', '0');
      const exit = once(child, 'exit');
      await until(
        () =>
          child.exitCode !== null ||
          (existsSync(join(out, 'lock')) &&
            readFileSync(join(out, 'lock'), { encoding: 'utf8', flag: 'a+' }).startsWith(
              `${child.pid} `,
            )),
      );
      // The first kill comes before any checkpoint.
      await setTimeout(
        kills === 0 ? 0 : (2 * typical * (seed = (seed * 48271) % 2147483647)) / 2147483647,
      );
      child.kill('SIGKILL');
      done = (await exit)[0] === 0;
      kills += Number(!done);
    }
    expect(spinloom(command(out, '--resume')).status).toBe(0);
    expect(kills).toBeGreaterThan(1);
    expect(output(out)).toEqual(output(unbroken));
    expect(summaryOf(out).steps).toBe(summaryOf(unbroken).steps);
  });

  test('it holds its folder; SIGTERM writes a checkpoint; a damaged checkpoint gives way to the one before', async () => {
    const out = scratch();
    const child = start(out, '--checkpoint-seconds', '0');
    await until(() => existsSync(join(out, 'checkpoint-previous.bin')));
    child.kill('SIGSTOP');
    const rival = spinloom(command(out, '--force'));
    child.kill('SIGTERM');
    child.kill('SIGCONT');
    expect((await once(child, 'exit'))[0]).toBe(143);
    expect(rival).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Another run \(process \d+/),
    });
    expect(summaryOf(out).status).toBe('cancelled');

    truncateSync(join(out, 'checkpoint.bin'), 999);
    writeFileSync(join(out, 'checkpoint.bin.part'), 'half a checkpoint');
    expect(spinloom(command(out, '--resume'))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/damaged.*checkpoint before/),
    });
    expect(output(out)).toEqual(output(unbroken));
  });
});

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

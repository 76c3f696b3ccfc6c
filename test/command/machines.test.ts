// The built command under the limits and faults of clusters and other systems.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bin, readTable, root, summaryOf } from '../support/command.js';
import { testWith } from '../support/optional.js';
import { gatedScenario, rowCount, until, watch } from '../support/sweep.js';

const LIBRARY = pathToFileURL(join(root, 'packages/spinloom/dist/index.js'));
const SHORT = { stages: [{ run: { duration: '20 ps', every: '10 ps' }, field: [0, 0, '100 mT'] }] };
const expectPrecession = (out) =>
  expect(readTable(join(out, 'table.csv')).at(-1).my).toBeCloseTo(
    Math.sin(1.76e11 * 0.1 * 20e-12),
    3,
  );

describe('under ulimit -v 8000000', () => {
  const testOnLinux = testWith('Linux', 'test', '-r', '/proc/self/limits');
  const limited = (cwd, ...words) =>
    watch(
      spawn('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', process.execPath, ...words], {
        cwd,
        detached: true,
      }),
    );

  testOnLinux(
    'a run keeps its kernels and threads, and stops at Ctrl-C with a checkpoint',
    async () => {
      const { folder, open, close } = gatedScenario();
      const out = join(folder, 's.out');
      close();
      const first = limited(folder, bin, 'run', 's.yaml', '--threads', '2');
      await until(() => rowCount(out) > 1 || first.command.exitCode !== null);
      process.kill(-first.command.pid, 'SIGINT');
      expect([await first.exit, existsSync(join(out, 'checkpoint.bin'))]).toEqual([130, true]);
      open();
      expect(await limited(folder, bin, 'run', 's.yaml', '--threads', '2', '--resume').exit).toBe(
        0,
      );
      expect(summaryOf(out)).toMatchObject({ backend: 'wasm', threads: 2, warnings: [] });
      expectPrecession(out);
    },
  );

  testOnLinux("a script's run takes js and says so, and its sweep keeps wasm", async () => {
    const { folder } = gatedScenario(SHORT);
    const script = `
      import { loadSimulation, runSweep } from '${LIBRARY}';
      await (await loadSimulation('s.yaml')).run({ out: 'alone' });
      await runSweep({ scenario: 's.yaml', sweep: { 'materials.all.alpha': [0] } }, { out: 'swept' });`;
    writeFileSync(join(folder, 'study.mjs'), script);
    expect(await limited(folder, 'study.mjs').exit).toBe(0);
    const [alone, point] = ['alone', 'swept/point-0000'].map((name) => join(folder, name));
    // From some release on, Node does without the reservation by itself.
    const { backend, warnings } = summaryOf(alone);
    expect(warnings).toEqual(
      backend === 'wasm' ? [] : [expect.stringMatching(/back end js.*ulimit -v/)],
    );
    expect(summaryOf(point).backend).toBe('wasm');
    [alone, point].forEach(expectPrecession);
  });

  testOnLinux('one run after another gets the address space of those before', async () => {
    const { folder } = gatedScenario({ ...SHORT, solver: { threads: 2 } });
    const script = `
      import { loadSimulation } from '${LIBRARY}';
      for (let i = 0; i < 6; i++) console.log((await (await loadSimulation('s.yaml')).run()).threads);`;
    writeFileSync(join(folder, 'study.mjs'), script);
    const study = limited(folder, '--disable-wasm-trap-handler', 'study.mjs');
    expect([await study.exit, study.output]).toEqual([0, '2\n'.repeat(6)]);
  });
});

test('a rename that is refused for a moment is tried again', () => {
  const { folder } = gatedScenario({ ...SHORT, sweep: { 'materials.all.alpha': [0] } });
  const busy = `
    const fs = require('node:fs');
    const { renameSync } = fs;
    let calls = 0;
    fs.renameSync = (from, to) => {
      const code = ['EPERM', 'EBUSY', undefined][calls++ % 3];
      if (code) throw Object.assign(new Error(code), { code });
      renameSync(from, to);
    };
    require('node:module').syncBuiltinESMExports();`;
  writeFileSync(join(folder, 'busy.cjs'), busy);
  const env = { ...process.env, NODE_OPTIONS: '--require ./busy.cjs' };
  expect(spawnSync(process.execPath, [bin, 'sweep', 's.yaml'], { cwd: folder, env }).status).toBe(
    0,
  );
  expectPrecession(join(folder, 's.out/point-0000'));
});

describe('a cluster with MaxSubmitJobs', () => {
  /** Stands in for Slurm, whose accounting needs a database. The user's other jobs end once they were seen in the queue. */
  function sweepWith({ limit, others = 0, reason = 'AssocMaxSubmitJobLimit' }) {
    const { folder } = gatedScenario({ ...SHORT, sweep: { 'materials.all.alpha': [0, 0.1, 0.2] } });
    const commands = {
      scontrol: 'echo "MaxArraySize = 1001"',
      squeue: 'if [ $(cat others) != 0 ]; then echo "5 N/A"; touch seen; fi',
      sbatch: `
        for word; do case $word in --array=0-*) last=\${word#--array=0-};; esac; done
        if [ $((last + 1 + $(cat others))) -gt ${limit} ]; then
          if [ -e seen ]; then echo 0 > others; fi
          echo "sbatch: error: ${reason}" >&2
          echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
          exit 1
        fi
        while [ "\${1#--}" != "$1" ]; do shift; done
        for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task sh "$@"; done
        echo $((last + 1)) >> arrays; echo 42`,
    };
    for (const [name, text] of Object.entries(commands))
      writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
    writeFileSync(join(folder, 'others'), String(others));
    writeFileSync(join(folder, 'arrays'), '');
    const { status, stderr } = spawnSync(process.execPath, [bin, 'sweep', 's.yaml', '--slurm'], {
      cwd: folder,
      env: { ...process.env, PATH: `${folder}:${process.env.PATH}` },
      encoding: 'utf8',
    });
    return { status, stderr, arrays: readFileSync(join(folder, 'arrays'), 'utf8') };
  }

  test('gets arrays that fit, once the jobs that fill it have ended', () =>
    expect(sweepWith({ limit: 2, others: 2 })).toEqual({
      status: 0,
      stderr: expect.stringMatching(/Waiting for others/),
      arrays: '2\n1\n',
    }));

  test.each(['AssocMaxSubmitJobLimit', 'QOSMaxWallDurationPerJobLimit'])(
    'that takes no job at all is bad input (%s)',
    (reason) =>
      expect(sweepWith({ limit: 0, reason })).toEqual({
        status: 2,
        stderr: expect.stringContaining(reason),
        arrays: '',
      }),
  );
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { bin, output, root, scratch, spinloom, summaryOf } from '../support/command.js';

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

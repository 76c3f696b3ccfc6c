import { mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Lock } from './lock.js';

const folder = mkdtempSync(join(tmpdir(), 'spinloom-'));
const file = join(folder, 'lock');
const environment = process.env;
afterEach(() => ((process.env = environment), rmSync(file, { force: true })));
afterAll(() => rmSync(folder, { recursive: true }));

const REQUEUED = { SLURM_JOB_ID: '77', SLURM_RESTART_COUNT: '1' };
const FIRST_TRY = { SLURM_JOB_ID: '77' };
const here = hostname();

test.each([
  ['an earlier try of this task', '9 node2 1 77 0', 0, REQUEUED, true],
  ['an earlier try under release 0.1.0', '9 node2', 120, REQUEUED, true],
  ['another job', '9 node2 1 78 0', 120, REQUEUED, false],
  ['another step of this job', '9 node2 1 77 0', 120, FIRST_TRY, false],
  ['another machine', '9 node2 1', 120, {}, false],
  ['another machine that has long been silent', '9 node2 1', 700, {}, true],
  ['an earlier process with this id', `${process.pid} ${here} 1`, 0, {}, true],
  ['the same under release 0.1.0', `${process.pid} ${here}`, 0, {}, true],
  ['a living process', `${process.ppid} ${here}`, 700, {}, false],
  [
    'one whose id a living process has now',
    `${process.ppid} ${here} -1`,
    0,
    {},
    process.platform === 'linux',
  ],
])('the lock of %s', (_, text, silence, variables, isTaken) => {
  process.env = variables;
  writeFileSync(file, text);
  utimesSync(file, new Date(), new Date(Date.now() - 1000 * silence));
  const take = expect(() => new Lock(file).release());
  if (isTaken) take.not.toThrow();
  else take.toThrow(/Another run/);
});

test('a process cannot take its own lock twice', () => {
  const lock = new Lock(file);
  expect(() => new Lock(file)).toThrow(/Another run/);
  lock.release();
});

test("a run whose lock was taken over stops, and leaves its successor's lock", async () => {
  const lock = new Lock(file);
  writeFileSync(file, '9 node2');
  await sleep(1100);
  expect(() => lock.assertHeld()).toThrow(/taken over/);
  lock.release();
  expect(readFileSync(file, 'utf8')).toBe('9 node2');
});

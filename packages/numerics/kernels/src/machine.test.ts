import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cpuQuota, usableCores } from './machine.js';

const top = mkdtempSync(join(tmpdir(), 'spinloom-'));
afterAll(() => rmSync(top, { recursive: true }));

function system(groups: string, limits: Record<string, string>): string {
  const root = mkdtempSync(join(top, 'root-'));
  const files = Object.entries(limits).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', groups], ...files]) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${text}\n`);
  }
  return root;
}

const version1 = (quota: string) => ({
  'cpu,cpuacct/cpu.cfs_quota_us': quota,
  'cpu,cpuacct/cpu.cfs_period_us': '100000',
});

test.each([
  ['a container', '0::/', { 'cpu.max': '250000 100000' }, 2.5],
  [
    'a step of a job',
    '0::/job/step',
    { 'job/step/cpu.max': 'max 100000', 'job/cpu.max': '200000 50000' },
    4,
  ],
  ['a group without one', '0::/user', { 'user/cpu.max': 'max 100000' }, Infinity],
  ['a container of version 1', '5:cpuset:/x\n4:cpu,cpuacct:/docker/1f', version1('300000'), 3],
  ['version 1 without one', '4:cpu,cpuacct:/', version1('-1'), Infinity],
  ['a system without groups', '', {}, Infinity],
])('the CPU quota of %s', (_, groups, limits, cores) =>
  expect(cpuQuota(system(groups, limits))).toBe(cores),
);

test.each(['20000', '150000'])('a quota of %s µs in 100000 gives one thread', (quota) =>
  expect(usableCores(system('0::/', { 'cpu.max': `${quota} 100000` }))).toBe(1),
);

// What the system lets this process have. Linux tells it in files, which other systems lack.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, posix } from 'node:path';

function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8');
  } catch {
    return '';
  }
}

/** The least CPU quota, in cores, of this process's cgroup and those above it, in version 1 or 2. */
export function cpuQuota(root: string): number {
  let least = Infinity;
  for (const [, controllers, own] of read(root, 'proc/self/cgroup').matchAll(
    /^\d+:(.*?):(\/.*)$/gm,
  )) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    // In a container the top of the tree may be its own group, whatever the path says.
    for (let group = own; ; group = posix.dirname(group)) {
      const file = (name: string): string => read(root, 'sys/fs/cgroup', controllers, group, name);
      const [quota, period] = (
        controllers === ''
          ? file('cpu.max').split(' ')
          : [file('cpu.cfs_quota_us'), file('cpu.cfs_period_us')]
      ).map(Number);
      if (quota > 0 && period > 0) least = Math.min(least, quota / period);
      if (group === '/') break;
    }
  }
  return least;
}

/** The cores that can be kept busy. A thread more would spend the quota on spinning. */
export function usableCores(root = '/'): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota(root))));
}

/** The bytes of address space that `ulimit -v` still leaves; Infinity without a limit. */
export function freeAddressSpace(): number {
  const [, limit] = /^Max address space\s+(\d+)/m.exec(read('/proc/self/limits')) ?? [];
  if (!limit) return Infinity;
  const [, used = 0] = /^VmSize:\s+(\d+) kB/m.exec(read('/proc/self/status')) ?? [];
  return Number(limit) - 1024 * Number(used);
}

/** Without this option, Node reserves 10 GiB of address space for any WASM memory, to save bounds checks. */
const NO_GUARD_PAGES = '--disable-wasm-trap-handler';

/** Room for two such reservations, as a finished simulation may keep its own for a while, and for all else. */
const AMPLE = 32 * 2 ** 30;

/** The options that Node needs, under the limits of this process, to run the WASM kernels. */
export function nodeOptions(): string[] {
  return freeAddressSpace() < AMPLE && process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES)
    ? [NO_GUARD_PAGES]
    : [];
}

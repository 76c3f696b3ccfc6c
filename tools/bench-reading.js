// Times `spinloom info` on a box of 100,000 and of 1,000,000 tetrahedra in each format.
// Usage: node tools/bench-reading.js [part of a file name]
import { Buffer } from 'node:buffer';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformFileSync } from '@swc/core';
import { boxMesh } from '../packages/numerics/mesh/dist/index.js';

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const asModule = (code) => `data:text/javascript;base64,${Buffer.from(code).toString('base64')}`;
const { code } = transformFileSync(path('packages/services/io/test/files-writers.ts'), {
  jsc: { target: 'es2022' },
});
const { modelOf, writers } = await import(asModule(code));

// On Linux, maxRSS starts from that of the parent; the status file does not.
const report = asModule(`
import { existsSync, readFileSync } from 'node:fs';
process.on('exit', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const kilobytes = Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? maxRSS);
  console.error(JSON.stringify([(userCPUTime + systemCPUTime) / 1e6, kilobytes / 1024]));
});`);

const folder = mkdtempSync(join(tmpdir(), 'spinloom-'));
const rows = [];
try {
  for (const cells of [
    [50, 20, 17],
    [100, 50, 34],
  ]) {
    const model = modelOf(boxMesh(cells, cells), Math.PI);
    for (const name of Object.keys(writers).filter((each) =>
      each.includes(process.argv[2] ?? ''),
    )) {
      const file = join(folder, name);
      writeFileSync(file, writers[name](model));
      const args = ['--import', report, path('apps/cli/dist/main.js'), 'info', file, '--json'];
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      if (status !== 0) throw new Error(stderr);
      const [seconds, memory] = JSON.parse(stderr);
      rows.push({
        file: name,
        tetrahedra: JSON.parse(stdout).tetrahedra,
        'file (MiB)': Number((statSync(file).size / 2 ** 20).toFixed(1)),
        'CPU (s)': Number(seconds.toFixed(2)),
        'peak (MiB)': Math.round(memory),
      });
      rmSync(file);
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.table(rows.toSorted((a, b) => a.file.localeCompare(b.file)));

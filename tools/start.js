// `npm start`: runs the acoustic dot into a folder that holds no result yet.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

let out = 'results/acoustic-dot';
for (let n = 2; existsSync(out); n++) out = `results/acoustic-dot-${n}`;

console.error('A nickel dot on silicon, shaken by a 4 GHz shear wave (examples/acoustic-dot.yaml)');
const command = [
  'apps/cli/dist/main.js',
  'run',
  'examples/acoustic-dot.yaml',
  '--out',
  resolve(out),
];
const { status } = spawnSync(process.execPath, [...command, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
if (status === 0)
  console.log(`Open its report.html, or see it in 3D with: node apps/cli/dist/main.js view ${out}`);
process.exit(status ?? 1);

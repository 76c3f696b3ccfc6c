// Standard problem 4 in an installed OOMMF.
import { execSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sp4Error } from './runs.js';

/** Relaxes the film in `folder`, and returns a function that times the nanosecond after that. */
export function prepareOommf(command, threads, folder) {
  const boxsi = (flags) =>
    execSync(`${command} boxsi -threads ${threads} -kill all ${flags} sp4.mif`, {
      cwd: folder,
      stdio: 'pipe',
    });
  copyFileSync(new URL('sp4.mif', import.meta.url), join(folder, 'sp4.mif'));
  boxsi('-parameters "relax 1"');
  const relaxed = readdirSync(folder).find((name) => name.endsWith('.omf'));
  renameSync(join(folder, relaxed), join(folder, 'relaxed.omf'));
  return () => {
    const table = join(folder, 'sp4.odt');
    rmSync(table, { force: true });
    const start = performance.now();
    boxsi('');
    const seconds = (performance.now() - start) / 1000;
    const lines = readFileSync(table, 'utf8').trim().split('\n');
    const names = lines
      .find((line) => line.startsWith('# Columns:'))
      .slice(10)
      .match(/\{[^}]*\}|\S+/g);
    const mx = names.findIndex((name) => name.endsWith('::mx'));
    const means = lines
      .filter((line) => !line.startsWith('#'))
      .map((line) =>
        line
          .trim()
          .split(/\s+/)
          .slice(mx, mx + 3)
          .map(Number),
      );
    return { seconds, error: sp4Error(means) };
  };
}

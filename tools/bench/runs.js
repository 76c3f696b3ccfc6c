// Whole runs of the examples by the command, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const readRows = (file) =>
  readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

/** The rms distance from the reference of mean m at 1 ps, 2 ps, … 1 ns. */
export function sp4Error(means) {
  const reference = readRows('test/reference/sp4-field1.csv').slice(1);
  const squares = reference.map(
    ([, ...m], i) => Math.hypot(...m.map((x, d) => x - means[i][d])) ** 2,
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

/** `wall` is the life of the process, so it holds the start of Node and the writing of all results. */
export function runExample(name, threads, folder) {
  const out = join(folder, name);
  const start = performance.now();
  execFileSync(
    process.execPath,
    [
      'apps/cli/dist/main.js',
      'run',
      `examples/${name}.yaml`,
      '--out',
      out,
      '--force',
      '--threads',
      threads,
    ],
    { stdio: 'pipe' },
  );
  const wall = (performance.now() - start) / 1000;
  const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  const spent = (relaxing) =>
    summary.stages.reduce(
      (sum, { kind }, i) => sum + ((kind === 'relax') === relaxing ? summary.seconds.stages[i] : 0),
      0,
    );
  const means = readRows(join(out, 'table.csv'))
    .slice(-1000)
    .map((row) => row.slice(2, 5));
  return {
    summary,
    wall,
    relaxation: spent(true),
    stepping: spent(false),
    error: name.startsWith('sp4') ? sp4Error(means) : undefined,
  };
}

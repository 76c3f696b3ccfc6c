import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export { peak, swing } from './rows.js';

export const root = resolve(__dirname, '../..');
export const bin = join(
  root,
  JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).bin.spinloom,
);

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** An empty folder that is removed after the test file. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), 'spinloom-')));
  return folders.at(-1);
}

/** Runs the built command. */
export function spinloom(args, cwd = root) {
  return spawnSync(process.execPath, [bin, ...args], { cwd, encoding: 'utf8' });
}

/** The rows of a CSV file, keyed by column name without the unit. */
export function readTable(file) {
  const [header, ...rows] = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) =>
    Object.fromEntries(header.map((name, i) => [name.replace(/ \(.*/, ''), Number(row[i])])),
  );
}

/** Runs a file of examples/ with the built command. `set` holds values for --set. Unchanged, it must not warn. */
export function runExample(name, set = {}) {
  const out = scratch();
  const flags = Object.entries(set).flatMap(([key, value]) => [
    '--set',
    `${key}=${JSON.stringify(value)}`,
  ]);
  const { status, stderr } = spinloom(['run', `examples/${name}.yaml`, '--out', out, ...flags]);
  if (status !== 0) throw new Error(stderr);
  const summary = summaryOf(out);
  if (Object.keys(set).every((key) => key === 'solver.threads'))
    expect(summary.warnings).toEqual([]);
  return { out, rows: readTable(join(out, 'table.csv')), summary };
}

/** The table, the snapshots and their index in an output folder. */
export const output = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => /\.(csv|vtu|pvd)$/.test(name))
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
export const summaryOf = (folder) => JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8'));

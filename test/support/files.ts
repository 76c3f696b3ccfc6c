import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSimulation } from 'spinloom';
import { scratch } from './command.js';

export const folder = scratch();

/** Writes a file into a scratch folder, and returns its path. */
export function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** A small magnet without the stray field, of which `changes` replaces whole sections. */
export const scenarioWith = (changes) => ({
  mesh: { box: ['8 nm', '4 nm', '2 nm'], cells: [4, 2, 1] },
  materials: { all: { Ms: 8e5, A: 1.3e-11, alpha: 0.1 } },
  initial: { m: [1, 0, 0] },
  physics: { strayField: false },
  solver: { threads: 1 },
  stages: [{ run: { duration: '1 fs', every: '1 fs', snapshots: '1 fs' } }],
  ...changes,
});

/** Runs it. `m` is the first snapshot's, as a point and a vector for each node. */
export async function runWith(changes, options) {
  const simulation = await createSimulation(scenarioWith(changes));
  const [rows, snapshots] = [[], []];
  simulation.samples$.subscribe((row) => rows.push(row));
  simulation.snapshots$.subscribe((snapshot) => snapshots.push(snapshot));
  const summary = await simulation.run(options);
  const { mesh, fields } = snapshots[0];
  const { values } = fields.find(({ name }) => name === 'm');
  const m = Array.from({ length: mesh.nodeCount }, (_, node) => [
    mesh.point(node),
    [...values.subarray(3 * node, 3 * node + 3)],
  ]);
  return { rows, snapshots, summary, m, forecast: simulation.forecast };
}

export const refusal = (message) =>
  expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });

export const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

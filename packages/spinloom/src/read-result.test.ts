import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSimulation } from './create.js';
import { readResult } from './read-result.js';

const folder = mkdtempSync(join(tmpdir(), 'spinloom-'));
afterAll(() => rmSync(folder, { recursive: true }));

const layers = ['base', 'film'].map((name) => ({ name, thickness: '2 nm' }));
const scenario = {
  mesh: { box: ['3 nm', '2 nm'], size: '3 nm', layers },
  materials: { base: { material: 'Si' }, film: { material: 'Ni', alpha: 0.1 } },
  physics: { strayField: false, magnetostriction: { mode: 'static' } },
  initial: { m: { expr: [1, '1e8*x', 0.3] } },
  solver: { threads: 1, step: '20 fs' },
  stages: [
    { run: { duration: '0.2 ps', every: '0.1 ps', snapshots: '0.1 ps' }, field: [0, 0, '1 T'] },
  ],
};

async function run(given, options?) {
  const simulation = await createSimulation(given);
  const [samples, snapshots] = [[], []];
  simulation.samples$.subscribe((sample) => samples.push(sample));
  simulation.snapshots$.subscribe((snapshot) => snapshots.push(snapshot));
  return {
    summary: await simulation.run(options),
    samples,
    snapshots,
    columns: simulation.columns,
  };
}

const out = join(folder, 'first');
let first;
beforeAll(async () => (first = await run(scenario, { out })));

test('a folder reads back as the run streamed it', () => {
  const { summary, columns, samples, snapshot } = readResult(out);
  expect(summary).toEqual({ ...first.summary, formatVersion: 1 });
  expect(columns).toEqual(first.columns);
  expect(samples).toEqual(first.samples.map((row) => ({ ...row, t: expect.closeTo(row.t, 25) })));
  for (const index of [0, undefined]) {
    const [read, streamed] = [snapshot(index), first.snapshots.at(index ?? -1)];
    expect([read.t, read.Ms, read.mesh.points]).toEqual([
      streamed.t,
      streamed.Ms,
      streamed.mesh.points,
    ]);
    expect(read.mesh.regions.map(({ name }) => name)).toEqual(['base', 'film']);
    expect(read.fields).toEqual(
      streamed.fields.map((field) => ({
        ...field,
        values: field.location === 'node' ? field.values : field.values.map(Math.fround),
      })),
    );
  }
  expect(() => snapshot(7)).toThrow(/no snapshot 7/);
  expect(() => readResult(folder)).toThrow(/Name the output folder/);
});

test("a run starts from another's folder, unless that has not completed", async () => {
  const { samples } = await run({ ...first.summary.scenario, initial: { m: { file: out } } });
  for (const name of ['mx', 'my', 'mz'])
    expect(samples[0][name]).toBeCloseTo(first.samples.at(-1)[name], 12);

  const stopped = join(folder, 'stopped');
  await run(scenario, { out: stopped, signal: AbortSignal.abort() });
  await expect(run({ ...scenario, initial: { m: { file: stopped } } })).rejects.toThrow(
    /initial.m.file: .* no final state: its status is cancelled/,
  );
});

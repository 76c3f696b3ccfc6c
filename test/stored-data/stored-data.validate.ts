// The checkpoints that plugins, schemes and stages wrote in an earlier release still resume.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadSimulation, readResult } from 'spinloom';
import { root, scratch } from '../support/command.js';

const fixtures = join(root, 'test/fixtures');
const stored = readdirSync(fixtures)
  .filter((version) => existsSync(join(fixtures, version, 'states')))
  .flatMap((version) =>
    readdirSync(join(fixtures, version, 'states'))
      .filter((name) => name.endsWith('.yaml'))
      .map((name) => `${version}/states/${name.replace('.yaml', '')}`),
  );

test.each(stored)('%s goes on from its checkpoint, and ends as a new run does', async (name) => {
  const [out, fresh] = [scratch(), scratch()];
  cpSync(join(fixtures, name), out, { recursive: true });
  const kept = readResult(out).samples.length;
  const file = join(fixtures, `${name}.yaml`);
  const simulation = await loadSimulation(file);
  let added = 0;
  simulation.samples$.subscribe(() => added++);
  await simulation.run({ out, resume: true });
  await (await loadSimulation(file)).run({ out: fresh });
  const [resumed, expected] = [out, fresh].map((folder) => readResult(folder).samples);
  expect([kept > 0, added > 0, kept + added]).toEqual([true, true, expected.length]);
  // Noise makes m rough, and the stored part ran before rough states had their full stray energy.
  const digits = name === '1/states/thermal' ? 3 : 4;
  for (const column of ['mx', 'my', 'mz'])
    expect(resumed.at(-1)[column]).toBeCloseTo(expected.at(-1)[column], digits);
});

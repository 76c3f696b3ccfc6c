import { spawn } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, readTable, scratch, spinloom } from '../../../../test/support/command.js';
import { gatedScenario, rowCount, until, watch } from '../../../../test/support/sweep.js';

test('the Kittel example finds γ (B + 2 Ku/Ms)/2π at each point of its grid', () => {
  const out = scratch();
  const { status, stderr } = spinloom(['sweep', 'examples/sweeps/kittel.yaml', '--out', out]);
  expect([status, stderr.includes('warning')]).toEqual([0, false]);
  const errors = readTable(join(out, 'sweep.csv')).map((row) => {
    const B = 1e-3 * row['stages.0.field.2'] + (2e3 * row['materials.all.Ku']) / 8e5;
    return Math.abs(row['stages.0.peakFrequency'] / ((1.7595e11 * B) / (2 * Math.PI)) - 1);
  });
  expect(errors).toHaveLength(6);
  expect(Math.max(...errors)).toBeLessThan(1e-3);
});

test('a stopped point goes on from its checkpoint, a killed one fails alone, and a changed input is refused', async () => {
  const { folder, file, open, close } = gatedScenario({
    sweep: { 'materials.all.Ms': [666, 8e5] },
  });
  const out = join(folder, 's.out');
  const start = (...flags) => spawn(process.execPath, [bin, 'sweep', file, '--out', out, ...flags]);
  close();
  const stopped = watch(start('--jobs', '1'));
  await until(() => rowCount(join(out, 'point-0001')) > 1);
  stopped.command.kill('SIGTERM');
  expect([await stopped.exit, stopped.output]).toEqual([
    143,
    expect.stringMatching(/point 0 .* was killed[^]*continues the sweep/),
  ]);
  expect(JSON.parse(readFileSync(join(out, 'point-0001/summary.json'), 'utf8')).status).toBe(
    'cancelled',
  );
  open();
  expect(await watch(start()).exit).toBe(1);
  expect(rowCount(join(out, 'point-0001'))).toBe(2001);
  expect(readTable(join(out, 'sweep.csv'))[1].my).toBeCloseTo(Math.sin(0.352), 6);
  appendFileSync(join(folder, 'gate.mjs'), '// changed');
  const refused = watch(start());
  expect([await refused.exit, refused.output]).toEqual([
    2,
    expect.stringMatching(/gate.mjs" has changed/),
  ]);
});

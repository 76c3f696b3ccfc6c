import { join } from 'node:path';
import { decodeFrame } from '@spinloom/graphics';
import { createSimulation, viewResult } from 'spinloom';
import { folder, scenarioWith } from '../../../../test/support/files.js';

test('a page may ask for the present state before a live run and after it', async () => {
  const out = join(folder, 'live');
  const stages = [{ run: { duration: '1 ps', snapshots: '0.5 ps' }, field: [0, 0, '1 T'] }];
  const live = await createSimulation(scenarioWith({ stages }));
  let last;
  live.snapshots$.subscribe(
    ({ fields }) => (last = fields.find(({ name }) => name === 'm').values[1]),
  );
  const viewer = await viewResult(out, { live });
  const now = () => fetch(`${viewer.url}frames/now?field=m`);
  try {
    expect((await now()).status).toBe(204);
    await live.run({ out });
    const { values } = decodeFrame(await (await now()).arrayBuffer());
    expect(last).toBeGreaterThan(0.1);
    expect(values.get('m')[1]).toBeCloseTo(last, 6);
  } finally {
    await viewer.close();
  }
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawn, openPage, pixelsOf, serve, testInChromium } from '../../../test/support/browser.js';
import { readTable, scratch, spinloom } from '../../../test/support/command.js';

const permalloy = { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0.5 };
const coloured = (pixel) => Math.max(...pixel) - Math.min(...pixel) > 100;

async function view(scenario) {
  const folder = scratch();
  writeFileSync(join(folder, 's.json'), JSON.stringify({ solver: { threads: 1 }, ...scenario }));
  expect(spinloom(['run', 's.json'], folder)).toMatchObject({ status: 0 });
  const { url } = await serve(['view', 's.out'], folder);
  const opened = await openPage(url);
  await drawn(opened.page);
  return { ...opened, out: join(folder, 's.out') };
}

testInChromium('100,000 nodes can be shown, cut and stepped through', async () => {
  const { page, faults } = await view({
    mesh: { box: ['400 nm', '400 nm', '36 nm'], cells: [100, 100, 9] },
    materials: { all: permalloy },
    physics: { strayField: false },
    initial: { m: { expr: ['200e-9 - y', 'x - 200e-9', '1e-8'] } },
    stages: [{ run: { duration: '2 fs', every: '1 fs', snapshots: '1 fs' } }],
  });
  expect(await page.textContent('#size')).toContain('102010 nodes');
  const whole = (await pixelsOf(page)).share(coloured);
  expect(whole).toBeGreaterThan(0.15);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const used = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value;
  const lines = [];
  for (const [name, action] of Object.entries({
    'another snapshot': () => page.fill('#time', '0'),
    'a cutting plane': () => page.selectOption('#cut', 'x'),
    'moving it': () => page.fill('#place', '25'),
  })) {
    const [start, before] = [performance.now(), await used()];
    await action();
    await drawn(page);
    lines.push(
      `${name}: ${((await used()) - before).toFixed(2)} s of the page's CPU, ${((performance.now() - start) / 1000).toFixed(2)} s in all\n`,
    );
  }
  process.stderr.write(lines.join(''));
  expect((await pixelsOf(page)).share(coloured) / whole).toBeCloseTo(0.3, 1);
  expect(faults).toEqual([]);
  await page.close();
});

testInChromium('each snapshot is shown on its own mesh', async () => {
  const { page, faults, out } = await view({
    mesh: { box: ['256 nm', '16 nm', '16 nm'], size: '16 nm' },
    materials: { all: { ...permalloy, Ku: '200 kJ/m^3', easyAxis: [1, 0, 0] } },
    physics: { strayField: false, adaptivity: { tolerance: 0.2 } },
    initial: { m: { expr: ['-tanh((x-60e-9)/8e-9)', '1/cosh((x-60e-9)/8e-9)', 0] } },
    stages: [
      {
        run: { duration: '800 ps', every: '400 ps', snapshots: '400 ps' },
        field: ['100 mT', 0, 0],
      },
    ],
  });
  const counts = readTable(join(out, 'table.csv')).map(({ nodes }) => nodes);
  expect(new Set(counts).size).toBeGreaterThan(1);
  for (const [moment, nodes] of counts.entries()) {
    await page.fill('#time', String(moment));
    await drawn(page);
    expect(await page.innerText('#size')).toContain(`\n${nodes} nodes`);
  }
  expect(faults).toEqual([]);
  await page.close();
});

testInChromium('a loop ties its snapshots to their fields, and a mode oscillates', async () => {
  const { page, faults } = await view({
    mesh: { box: ['8 nm', '8 nm', '2 nm'], cells: [2, 2, 1] },
    materials: { all: { ...permalloy, alpha: 0 } },
    physics: { strayField: false },
    initial: { m: [0, 0, 1] },
    stages: [
      { hysteresis: { from: [0, 0, '50 mT'], to: [0, 0, '100 mT'], steps: 5, snapshots: 2 } },
      { modes: { count: 1 }, field: [0, 0, '100 mT'] },
    ],
  });
  await page.selectOption('#field', { label: 'mode1_m_re (2.8 GHz)' });
  await drawn(page);
  await page.selectOption('#component', 'wheel');
  // Half a period later, the colour is the complement.
  const hue = async () => {
    const { share } = await pixelsOf(page);
    return [0, 1].map(
      (c) =>
        share((pixel) => pixel[c] > pixel[2] + 40) - share((pixel) => pixel[c] < pixel[2] - 40),
    );
  };
  const first = await hue();
  expect(Math.hypot(...first)).toBeGreaterThan(0.1);
  expect(await page.textContent('#when')).toMatch(/^f = 2.8 GHz/);
  await page.fill('#phase', '180');
  expect(await hue()).toEqual(first.map((share) => expect.closeTo(-share, 1)));
  await page.fill('#time', '1');
  await drawn(page);
  expect([await page.textContent('#when'), await page.inputValue('#field')]).toEqual([
    'Bz = 70 mT · stage 0 (hysteresis)',
    'm',
  ]);
  expect(faults).toEqual([]);
});

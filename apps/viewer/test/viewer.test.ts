// One run with an outside plugin, watched live in Chromium; then its result and its report.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { drawn, openPage, pixelsOf, serve, testInChromium } from '../../../test/support/browser.js';
import { gatedScenario } from '../../../test/support/sweep.js';

const elastic = { density: 8000, youngsModulus: '200 GPa', poissonRatio: 0 };
// m turns from +x to −x, on top of a substrate that is pulled along x.
const { folder, open, close } = gatedScenario({
  mesh: {
    box: ['12 nm', '8 nm'],
    cells: [2, 1],
    layers: [
      { name: 'substrate', thickness: '3 nm', cells: 1 },
      { name: 'film', thickness: '2 nm', cells: 1 },
    ],
  },
  materials: {
    all: elastic,
    film: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0, gamma: 1e11 * Math.PI, lambdaS: 0 },
  },
  physics: {
    strayField: false,
    magnetostriction: {
      mode: 'static',
      boundaries: { xmin: { displacement: [0, 0, 0] }, xmax: { traction: ['200 MPa', 0, 0] } },
    },
  },
  solver: { threads: 1 },
  stages: [
    { run: { duration: '100 ps', every: '0.125 ps', snapshots: '50 ps' }, field: [0, 0, '100 mT'] },
  ],
});

const red = ([r, g, b]) => r > 150 && b < 60 && g < 0.6 * r;
const cyan = ([r, g, b]) => r < 60 && g > 150 && b > 150;

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

testInChromium(
  'the viewer follows a run, and then shows its fields, regions, sections and times',
  async () => {
    close();
    const { url, stop } = await serve(['run', 's.yaml', '--serve'], folder);
    const { page, faults, requests } = await openPage(url);
    await drawn(page);
    expect([await page.textContent('#status'), await page.textContent('#when')]).toEqual([
      'running',
      'live',
    ]);
    const curve = () => page.locator('#plots svg').first().innerHTML();
    const early = await curve();
    await page.waitForFunction(
      (before) => document.querySelector('#plots svg').innerHTML !== before,
      early,
    );
    expect(await page.locator('#field option').allTextContents()).toContain('T (K)');
    open();
    await page.waitForSelector('#status.completed');
    await drawn(page);
    expect(await page.textContent('#when')).toMatch(/^t = 100 ps/);
    const whole = await pixelsOf(page);
    expect([whole.share(cyan) > 0.1, whole.share(red)]).toEqual([true, 0]);

    // A click on a plot moves the slider, and the slider moves the plots' cursor.
    const cursor = async () =>
      Number(await page.locator('.cursor circle').first().getAttribute('cx'));
    const end = await cursor();
    await page
      .locator('#plots svg')
      .first()
      .click({ position: { x: 60, y: 120 } });
    expect((await pixelsOf(page)).share(red)).toBeGreaterThan(0.1);
    const start = await cursor();
    await page.fill('#time', '1');
    await drawn(page);
    expect(await cursor()).toBeCloseTo((start + end) / 2, 0);

    await page.click('[data-series=my]');
    expect(await page.locator('.cursor').first().locator('circle').count()).toBe(2);

    await page.fill('#time', '2');
    await page.selectOption('#cut', 'x');
    expect((await pixelsOf(page)).share(cyan) / whole.share(cyan)).toBeCloseTo(0.55, 1);
    expect(await page.textContent('#place-text')).toBe('x = 6 nm');
    await page.selectOption('#cut', '');
    await page.getByLabel('film').uncheck();
    expect((await pixelsOf(page)).share(cyan)).toBe(0);
    await page.getByLabel('film').check();

    await page.selectOption('#field', 'T');
    await drawn(page);
    expect(await page.locator('#legend text').allTextContents()).toEqual([
      'T',
      '(K)',
      '300',
      '305',
      '310',
    ]);
    const still = (await pixelsOf(page)).right;
    await page.selectOption('#deform', 'u');
    expect((await pixelsOf(page)).right).toBeGreaterThan(still + 10);
    // 5% of the diagonal over 12 nm × 200 MPa / 200 GPa
    expect(await page.textContent('#magnify-text')).toBe('magnified 64 times');

    expect(faults).toEqual([]);
    expect(requests.filter((address) => !address.startsWith(url))).toEqual([]);
    await page.close();
    expect(await stop()).toBe(0);
  },
);

testInChromium('the report needs no other file, and saves its plots as SVG and PNG', async () => {
  const url = pathToFileURL(join(folder, 's.out/report.html')).href;
  const { page, faults, requests } = await openPage(url);
  const svg = await download(page, '[data-save=svg]');
  expect(svg.name).toBe('mean-m.svg');
  expect(String(svg.bytes)).toMatch(/^<svg xmlns=[^]*t \(ps\)/);
  const { bytes } = await download(page, 'figure:has(image) [data-save=png]');
  const picture = await pixelsOf(page, `data:image/png;base64,${bytes.toString('base64')}`);
  expect(picture.share(cyan)).toBeGreaterThan(0.3);
  expect([faults, requests]).toEqual([[], [url]]);
});

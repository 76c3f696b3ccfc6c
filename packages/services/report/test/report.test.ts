// report.html and the viewer's server, without a browser.
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { decodeFrame } from '@spinloom/graphics';
import { readColumns } from '@spinloom/io';
import { gatherResult } from '@spinloom/report';
import { createSimulation, viewResult } from 'spinloom';
import { scratch } from '../../../../test/support/command.js';

const NAME = '<img src=x onerror=alert(1)>';
const SPIN = {
  mesh: {
    box: ['40 nm', '2 nm'],
    cells: [1, 1],
    layers: [{ name: NAME, thickness: '2 nm', cells: 1 }],
  },
  materials: {
    all: {
      Ms: '800 kA/m',
      alpha: 0,
      gamma: 2e11 * Math.PI,
      Ku: '40 kJ/m^3',
      easyAxis: [0, 0, 1],
    },
  },
  physics: { strayField: false },
  initial: { m: [0.001, 0, 1] },
  solver: { threads: 1 },
  stages: [{ run: { duration: '400 ps', every: '5 ps', snapshots: '200 ps' } }],
};

async function run(scenario, options = {}) {
  const out = scratch();
  await (await createSimulation(scenario)).run({ out, ...options }).catch(() => undefined);
  return { out, html: readFileSync(join(out, 'report.html'), 'utf8') };
}
const titles = (html) => [...html.matchAll(/aria-label="(.*?)"/g)].map(([, title]) => title);

let spin;
beforeAll(async () => (spin = await run(SPIN)));

test('a run gets its curves, its spectrum, its last state, its warnings and its scenario', () => {
  expect(titles(spin.html)).toEqual(
    expect.arrayContaining([
      'Mean m',
      'Energies',
      'Energy balance',
      expect.stringMatching(/^Spectrum/),
      'm at 400 ps',
    ]),
  );
  // γ 2 Ku / (2π Ms) = 10 GHz
  expect(Number(/>([\d.]+) GHz<\/text>/.exec(spin.html)[1])).toBeCloseTo(10, 1);
  expect(spin.html).toMatch(/class="warning">The magnetic region &#34;&#60;img/);
  expect(spin.html).toContain('Ms: 800000');
  expect(spin.html).not.toMatch(/<img|NaN|undefined/);
});

test('a hysteresis gets its loop and its coercive field, and modes their profiles', async () => {
  const hysteresis = { from: ['1 mT', 0, '200 mT'], to: ['1 mT', 0, '-200 mT'], steps: 8 };
  const { html } = await run({
    ...SPIN,
    stages: [{ hysteresis }, { relax: {} }, { modes: { count: 1 } }],
  });
  expect(titles(html)).toEqual(
    expect.arrayContaining(['Hysteresis loop', expect.stringMatching(/^Mode 1: 10(\.00\d)? GHz/)]),
  );
  expect(titles(html).join()).not.toMatch(/Spectrum|balance/);
  expect(html).toMatch(/coerciveField 9\d\.\d+ mT/);
});

test('a run that fails or is cancelled gets a report that says so', async () => {
  const failed = await run({
    ...SPIN,
    initial: { m: [1, 0, 1] },
    stages: [{ relax: { maxIterations: 1 } }],
  });
  expect(failed.html).toMatch(
    /status failed[^]*class="error">relax did not converge[^]*Last snapshot/,
  );
  expect((await run(SPIN, { signal: AbortSignal.abort() })).html).toMatch(/status cancelled/);
});

test('the folder of a killed run can be read, with all its snapshots', () => {
  const out = scratch();
  cpSync(spin.out, out, { recursive: true });
  const whole = gatherResult(out);
  writeFileSync(join(out, 'summary.json'), JSON.stringify({ status: 'running', snapshots: [] }));
  writeFileSync(join(out, 'table.csv'), '0,4e-10,0.', { flag: 'a' });
  expect(gatherResult(out)).toMatchObject({
    table: whole.table,
    snapshots: whole.snapshots.map((entry) => ({ ...entry, t: expect.closeTo(entry.t, 20) })),
  });
});

test('a thinned table keeps its first and its last row', () => {
  const [, t] = readColumns(spin.out, false, 30);
  expect(t.values).toEqual([0, 150e-12, 300e-12, 400e-12]);
});

test('looking at a run between its steps changes no bit of it', async () => {
  const tables = [];
  for (const looking of [false, true]) {
    const simulation = await createSimulation({
      ...SPIN,
      mesh: { sphere: { radius: '6 nm' }, size: '5 nm' },
      physics: { strayField: {} },
      stages: [{ run: { duration: '2 ps', every: '0.5 ps' }, field: ['1 T', 0, 0] }],
    });
    const [rows, times] = [[], new Set()];
    simulation.samples$.subscribe((row) => rows.push(row));
    // A step that takes long makes the run give way to the event loop.
    simulation.steps$.subscribe(
      () =>
        looking &&
        times.size < 4 &&
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60),
    );
    const timer = setInterval(() => looking && times.add(simulation.peek()?.t), 1);
    await simulation.run();
    clearInterval(timer);
    expect(times.size > 1).toBe(looking);
    expect(simulation.peek()).toBeUndefined();
    tables.push(rows);
  }
  expect(tables[1]).toEqual(tables[0]);
});

describe('the server', () => {
  let viewer, out;
  const get = (path, headers = {}, method = 'GET') =>
    new Promise((resolve, reject) =>
      request(
        { host: '127.0.0.1', port: new URL(viewer.url).port, path, headers, method },
        async (response) =>
          resolve({ status: response.statusCode, body: Buffer.concat(await response.toArray()) }),
      )
        .on('error', reject)
        .end(),
    );
  beforeAll(async () => {
    out = join(scratch(), 'result');
    cpSync(spin.out, out, { recursive: true });
    writeFileSync(join(out, '../outside.txt'), 'private');
    viewer = await viewResult(out);
  });
  afterAll(() => viewer.close());

  test('listens on loopback, and answers its own page only', async () => {
    expect(viewer.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const listening = process._getActiveHandles().filter((handle) => handle.listening);
    expect(listening.map((server) => server.address().address)).toEqual(['127.0.0.1']);
    for (const [headers, status] of [
      [{}, 200],
      [{ host: 'localhost:8000' }, 200],
      [{ host: 'other.test' }, 403],
      [{ host: 'localhost.other.test' }, 403],
      [{ host: '127.0.0.1:80@other.test' }, 403],
      [{ origin: 'http://other.test' }, 403],
    ])
      expect([headers, (await get('/table.csv', headers)).status]).toEqual([headers, status]);
    expect((await get('/table.csv', {}, 'PUT')).status).toBe(405);
  });

  test('sends a mesh once, and only the fields asked for', async () => {
    const frame = async (query) =>
      decodeFrame(new Uint8Array((await get(`/frames/${query}`)).body).buffer);
    const first = await frame('0?field=m');
    expect([first.mesh.region.length, [...first.values.keys()]]).toEqual([6, ['m']]);
    expect(first.values.get('m')[0]).toBeCloseTo(0.001, 8);
    expect((await frame(`1?mesh=${first.meshId}`)).mesh).toBeUndefined();
  });

  test('serves nothing outside the folder, by a path or by a link', async () => {
    for (const path of [
      '/../outside.txt',
      '/%2e%2e/outside.txt',
      '/..%2foutside.txt',
      `/${join(out, '../outside.txt')}`,
      '/frames/../../outside.txt',
      '/frames/99',
      '/checkpoint.bin',
      '/%',
    ])
      expect([path, (await get(path)).status]).toEqual([path, 404]);
    for (const [name, path] of [
      ['table.csv', '/table.csv'],
      ['snapshot-00000.vtu', '/frames/0'],
      ['summary.json', '/events'],
    ]) {
      rmSync(join(out, name));
      symlinkSync(join(out, '../outside.txt'), join(out, name));
      expect(String((await get(path)).body)).toMatch(/link to a file outside/);
    }
  });

  test('a folder without a result, and a port in use, are bad input', async () => {
    await expect(viewResult(scratch())).rejects.toThrow(/output folder of a run/);
    await expect(viewResult(spin.out, { port: Number(new URL(viewer.url).port) })).rejects.toThrow(
      /is in use/,
    );
  });
});

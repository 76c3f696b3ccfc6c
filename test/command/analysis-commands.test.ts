import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSnapshot } from '@spinloom/io';
import { createSimulation, dispersionOf, profileOf, spectrumOf } from 'spinloom';
import { readTable, root, scratch, spinloom } from '../support/command.js';

const [Ms, A, gamma, B, alpha] = [8e5, 13e-12, 1.7595e11, 0.5, 0.002];
const [cells, h] = [16, 6e-9];
const k = (n) => (2 * Math.PI * n) / (cells * h);
const wave = (n) =>
  (gamma / (2 * Math.PI)) * (B + ((2 * A) / Ms) * ((2 * Math.sin((k(n) * h) / 2)) / h) ** 2);
const field = [0, 0, `${B} T`];
const common = {
  mesh: { box: [cells * h, 5e-9, 4e-9], cells: [cells, 1, 1], periodic: ['x'] },
  materials: { all: { Ms, A, alpha } },
  solver: { threads: 1 },
};

const out = scratch();
beforeAll(async () => {
  // One wave runs backwards along the ring, and one stands.
  const m = [`0.004*cos(${k(1)}*x) + 0.002*cos(${k(2)}*x)`, `0.004*sin(${k(1)}*x)`, 1];
  const simulation = await createSimulation({
    ...common,
    physics: { strayField: false },
    initial: { m: { expr: m } },
    probes: { p: { point: [0, 0, 0], fields: ['m'] } },
    stages: [
      { run: { duration: 6e-10, every: 2e-12, snapshots: 8e-12 }, field },
      { relax: {}, field },
    ],
  });
  await simulation.run({ out });
});

const json = (...args) => JSON.parse(spinloom([...args, '--json']).stdout);

test("spectrum finds the peaks of the FMR standard problem in OOMMF's table", () => {
  const { peaks } = json('spectrum', join(root, 'test/reference/fmr.csv'), '--column', 'my');
  [8.25e9, 11.25e9].forEach((f, i) =>
    expect(Math.abs(peaks[i].frequency / f - 1)).toBeLessThan(0.003),
  );
});

test('spectrum gives frequency, linewidth and profile of a peak, and writes its files', () => {
  const [csv, plot] = ['s.csv', 's.svg'].map((name) => join(out, name));
  const flags = ['--column', 'p.my', '--profile', '2', '--csv', csv, '--plot', plot];
  const { peaks, stage, profile } = json('spectrum', out, ...flags);
  expect([peaks.length, stage]).toEqual([2, 0]);
  peaks.forEach(({ frequency, linewidth }, i) => {
    expect(frequency / wave(i + 1)).toBeCloseTo(1, 2.7);
    expect(linewidth / (2 * alpha * wave(i + 1))).toBeCloseTo(1, 1);
  });
  const snapshot = readSnapshot(profile);
  const amplitude = snapshot.fields.find(({ name }) => name === 'm_amplitude').values();
  const { points } = snapshot.mesh();
  amplitude.forEach((value, node) =>
    expect(value / amplitude[0]).toBeCloseTo(Math.abs(Math.cos(k(2) * points[3 * node])), 1),
  );
  const highest = readTable(csv).reduce((a, b) => (b.amplitude > a.amplitude ? b : a));
  expect(Math.abs(highest.frequency - wave(1))).toBeLessThan(1e9);
  expect(readFileSync(plot, 'utf8')).toMatch(/^<svg/);
});

test('dispersion finds each wave with its direction', () => {
  const plot = join(out, 'd.svg');
  const { wavenumbers, peaks } = json('dispersion', out, '--column', 'my', '--plot', plot);
  const found = peaks.flatMap((each, i) =>
    each
      .filter(({ amplitude }) => amplitude > 1e-5)
      .map(({ frequency }) => [wavenumbers[i] / k(1), frequency / 1e9]),
  );
  const expected = [-2, -1, 2].map((n) => [expect.closeTo(n, 9), expect.closeTo(wave(n) / 1e9, 1)]);
  expect([found, existsSync(plot)]).toEqual([expected, true]);
});

test('a CSV file may have its time in any unit', () => {
  const file = join(scratch(), 'lab.csv');
  const rows = Array.from({ length: 200 }, (_, i) => `${i / 100},${Math.sin(0.3 * i)}`);
  writeFileSync(file, `Time (ns),signal (V)\n${rows.join('\n')}\n`);
  const { peaks, unit } = spectrumOf(file, { column: 'signal', start: '0.5 ns' });
  expect([peaks[0].frequency / 1e9, unit]).toEqual([expect.closeTo(30 / (2 * Math.PI), 5), 'V']);
});

test.each([
  [() => spectrumOf(out, { column: 'E_totl' }), /Did you mean "E_total"/],
  [() => spectrumOf(out, { stage: 1 }), /Stage 1 has no series[^]*Choose from: 0/],
  [() => spectrumOf(out, { start: '1 ns' }), /at least 8 times/],
  [() => spectrumOf(out, { start: 1 }), /bare number is in seconds/],
  [() => spectrumOf(join(out, 'none')), /Name the output folder/],
  [() => profileOf(out, { frequency: '100 GHz' }), /8 ps apart cannot show 100 GHz/],
  [() => profileOf(out, { frequency: '10 GHz', field: 'u' }), /no field "u"/],
  [() => dispersionOf(out, { from: [0, 0, 0] }), /two different ends/],
  [
    () => dispersionOf(out, { from: [0, '1 um', 0], to: ['1 um', '1 um', 0] }),
    /does not pass through/,
  ],
])('bad input %# is refused', (call, message) => {
  expect(call).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});

test('noise, a sweep and modes resume to the same bits from any point', async () => {
  const scenario = {
    ...common,
    materials: { all: { Ms, A, alpha: 0.1, Ku: 4e4, easyAxis: [0, 0, 1] } },
    physics: { strayField: false, thermal: { temperature: 100, seed: 5 } },
    initial: { m: [0, 0, 1] },
    stages: [
      { run: { duration: 1e-11, every: 1e-12 }, field },
      { hysteresis: { from: field, to: ['10 mT', 0, '-0.2 T'], steps: 4 } },
      { modes: { count: 2 }, field: ['10 mT', 0, '-0.2 T'] },
    ],
  };
  const [whole, broken] = [scratch(), scratch()];
  const expected = await (await createSimulation(scenario)).run({ out: whole });
  let [summary, parts] = [undefined, 0];
  for (; summary?.status !== 'completed'; parts++) {
    const simulation = await createSimulation(scenario);
    const cancel = new AbortController();
    let events = 0;
    simulation.steps$.subscribe(() => ++events === 25 && cancel.abort());
    simulation.samples$.subscribe(({ stage }) => stage === 1 && cancel.abort());
    summary = await simulation.run({ out: broken, resume: true, signal: cancel.signal });
  }
  expect(parts).toBeGreaterThan(6);
  const [table, other] = [whole, broken].map((folder) =>
    readFileSync(join(folder, 'table.csv'), 'utf8'),
  );
  expect(other).toBe(table);
  expect([summary.hysteresis, summary.modes]).toEqual([expected.hysteresis, expected.modes]);
  expect(summary.modes).toHaveLength(2);
});

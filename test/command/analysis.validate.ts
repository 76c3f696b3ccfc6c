import { fieldOf } from '@spinloom/testing';
import { dispersionOf, profileOf, spectrumOf } from 'spinloom';
import { MU0 } from 'spinloom/plugin';
import { readSnapshot } from '@spinloom/io';
import { join } from 'node:path';
import { root, runExample, spinloom } from '../support/command.js';
import { linesOf, markedFor } from '../support/manual-blocks.js';
import {
  alongZ,
  average,
  expectMean,
  FREE_MOMENT,
  freeSpins,
  heatIn,
  kB,
  langevin,
  warm,
} from '../../packages/plugins/thermal/test/thermal-support.js';

const off = (value, expected) => Math.abs(value / expected - 1);
const figure = (...values) => process.env.FIGURES && console.log(...values);

test('the FMR standard problem has its peaks, in time and as modes, with the same profiles', () => {
  const { out, summary } = runExample('fmr');
  const reference = spectrumOf(join(root, 'test/reference/fmr.csv'), { column: 'my' }).peaks;
  const { peaks } = spectrumOf(out, { column: 'my' });
  const bright = summary.modes.filter(({ uniformity }) => uniformity > 0.1);
  const stored = readSnapshot(join(out, summary.snapshots.find(({ stage }) => stage === 1).file));
  figure(reference, peaks, bright);
  [8.25e9, 11.25e9].forEach((frequency, i) => {
    for (const found of [peaks[i], bright[i]]) {
      expect(off(found.frequency, frequency)).toBeLessThan(0.005);
      expect(off(found.linewidth, reference[i].linewidth)).toBeLessThan(0.01);
    }
    const name = `mode${summary.modes.indexOf(bright[i]) + 1}_m_amplitude`;
    const mode = stored.fields.find((field) => field.name === name).values();
    const rung = fieldOf(profileOf(out, { frequency: peaks[i].frequency }), 'm_amplitude');
    const product = (a, b) => a.reduce((sum, value, node) => sum + value * b[node], 0);
    expect(product(mode, rung) ** 2 / (product(mode, mode) * product(rung, rung))).toBeGreaterThan(
      0.99,
    );
  });

  const [run, command, ...shown] = linesOf(markedFor(__filename, 'docs/how-to/analysis.md')[0]);
  expect(run).toBe('$ spinloom run examples/fmr.yaml');
  const { stdout } = spinloom(command.replace('fmr.out', out).split(' ').slice(2));
  expect(stdout).toContain(shown.join('\n'));
});

test('the dispersion shows the magnon-phonon gap of the plane wave', () => {
  const { wavenumbers, peaks } = dispersionOf(runExample('anticrossing').out, { column: 'my' });
  const crossing = wavenumbers.findIndex((k) => off(k, 78.54e6) < 1e-3);
  const [a, b] = peaks[crossing].map(({ frequency }) => frequency);
  figure(a, b);
  expect(off(Math.abs(a - b), 0.7309e9)).toBeLessThan(0.02);
  expect(off((a + b) / 2, 32.68e9)).toBeLessThan(0.005);
});

test('standard problem 3: flower and vortex have equal energy at 8.47 exchange lengths', () => {
  const length = Math.sqrt(13e-12 / ((MU0 * 8e5 ** 2) / 2));
  const edges = [8.3, 8.65];
  const [small, large] = edges.map((edge) => {
    const [flower, vortex] = [{ 'initial.m': [0, 0, 1] }, {}].map(
      (start) => runExample('sp3', { ...start, 'mesh.box': Array(3).fill(edge * length) }).rows[0],
    );
    expect([flower.mz > 0.96, Math.abs(vortex.mz) < 0.01]).toEqual([true, true]);
    return (flower.E_total - vortex.E_total) / edge ** 3;
  });
  const crossing = edges[0] + ((edges[1] - edges[0]) * small) / (small - large);
  figure(crossing);
  expect(off(crossing, 8.47)).toBeLessThan(0.005);
});

test('stoner-wohlfarth switches on the astroid', () => {
  const { hysteresis } = runExample('stoner-wohlfarth').summary;
  expect(off(hysteresis.switchingField, 52.4e-3)).toBeLessThan(1e-3);
  expect(hysteresis.remanence).toBeCloseTo(0.866, 4);
});

test('langevin has the mean of its header', () => {
  const { mean, error } = average(runExample('langevin').rows.map(({ mz }) => mz));
  figure(mean, error);
  expect(Math.abs(mean - 0.537)).toBeLessThan(0.15);
});

test.each([
  [0.5, 1],
  [2, 0.1],
  [8, 1],
])('free spins follow the Langevin function at µB/kT = %d and alpha = %d', async (x, alpha) => {
  const stages = [
    { run: { duration: 1e-8, every: 1e-11 }, field: alongZ((x * kB * 300) / FREE_MOMENT) },
  ];
  const { samples } = await warm(300, { ...freeSpins(16), all: { A: 0, alpha }, stages });
  const mz = samples.map((row) => row.mz);
  figure(langevin(x), average(mz));
  expectMean(mz, langevin(x), 0.007);
});

test.each([0.02, 0.5])(
  'a film with its stray field holds kB T in each spin wave at alpha = %d',
  async (alpha) => {
    const field = ['0.2 T', 0, 0];
    const result = await warm(1, {
      mesh: { box: [35e-9, 35e-9, 5e-9], size: 5e-9 },
      all: { alpha },
      physics: { strayField: {} },
      initial: { m: [1, 0, 0] },
      stages: [
        { relax: {}, field },
        { run: { duration: 1e-9 / Math.sqrt(alpha), every: 2e-12 }, field },
      ],
    });
    const perWave = heatIn(result, 1).map((heat) => heat / 128);
    figure(average(perWave));
    expectMean(perWave, 1, 0.01);
    expect(result.warnings).toEqual([]);
  },
);

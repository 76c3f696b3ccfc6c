// `npm run figures`: runs the examples and redraws docs/figures.
import { mkdirSync, writeFileSync } from 'node:fs';
import { loadSimulation } from 'spinloom';
import { parse, View } from 'vega';
import { compile } from 'vega-lite';
import './figure-wall-strip.js';

const range = (n, f) => Array.from({ length: n + 1 }, (_, i) => f(i / n));
const degrees = (angle) => (angle * Math.PI) / 180;
const swing = (rows, column) =>
  Math.max(...rows.map((row) => row[column])) - Math.min(...rows.map((row) => row[column]));

/** For each example: axis titles, the simulated points from the table's rows, and the theory's curve. */
const FIGURES = {
  'saw-resonance': {
    axes: ['angle of the field (degrees)', 'amplitude of mz per strain, normalised'],
    points(rows) {
      const turn = rows.filter(({ stage }) => stage === 1);
      const windows = range(48, (s) => turn.slice(Math.max(0, 6000 * s - 10), 6000 * s + 10));
      const response = windows.map(
        (window) => swing(window, 'p.mz') / swing(window, 'p.strain_xx'),
      );
      return response.map((value, i) => [7.5 * i, value / Math.max(...response)]);
    },
    theory: ['|sin 2φ|', range(360, (s) => [360 * s, Math.abs(Math.sin(degrees(720 * s)))])],
  },
  'strain-switch': {
    axes: ['stress anisotropy Ks (kJ/m³)', 'my'],
    points: (rows) =>
      rows.map((row) => [
        1.5e-3 * -33e-6 * (row['magnet.stress_yy'] - row['magnet.stress_xx']),
        row.my,
      ]),
    theory: [
      'Stoner-Wohlfarth',
      range(440, (s) => [11 * s, 0.96 / Math.max(0.96, 9.486 - 11 * s)]),
    ],
  },
  cantilever: {
    axes: ['angle of m from the beam (degrees)', 'tip height, from its value at 90° (nm)'],
    points: (rows) =>
      rows.map((row) => [15 * row.stage, 1e9 * (row['tip.uz'] - rows.at(-1)['tip.uz'])]),
    theory: ['Timoshenko', range(90, (s) => [90 * s, -2.573 * Math.cos(degrees(90 * s)) ** 2])],
  },
};

mkdirSync('docs/figures', { recursive: true });
for (const [name, { axes, points, theory }] of Object.entries(FIGURES)) {
  const simulation = await loadSimulation(`examples/${name}.yaml`);
  const rows = [];
  simulation.samples$.subscribe((row) => rows.push(row));
  await simulation.run();
  const layer = (mark, series, pairs) => ({
    mark,
    data: { values: pairs.map(([x, y]) => ({ x, y, series })) },
  });
  const { spec } = compile({
    width: 420,
    height: 240,
    encoding: {
      x: { field: 'x', type: 'quantitative', title: axes[0], scale: { nice: false } },
      y: { field: 'y', type: 'quantitative', title: axes[1] },
      color: { field: 'series', title: null, legend: { orient: 'top' } },
    },
    layer: [
      layer('line', ...theory),
      layer({ type: 'circle', size: 45, opacity: 1 }, 'Spinloom', points(rows)),
    ],
  });
  writeFileSync(
    `docs/figures/${name}.svg`,
    await new View(parse(spec), { renderer: 'none' }).toSVG(),
  );
}

// `npm run figures -- [EXAMPLE…]`: runs the examples and redraws their figures in docs/figures.
import { writeFileSync } from 'node:fs';
import { loadSimulation } from 'spinloom';
import { drawChart } from '../packages/services/graphics/dist/index.js';
import { drawWallStrip } from './figure-wall-strip.js';

const range = (n, f) => Array.from({ length: n + 1 }, (_, i) => f(i / n));
const degrees = (angle) => (angle * Math.PI) / 180;
const swing = (rows, column) =>
  Math.max(...rows.map((row) => row[column])) - Math.min(...rows.map((row) => row[column]));

/** For each example: its title and axes, the simulated points from the table's rows, and the theory's curve. */
const CHARTS = {
  'saw-resonance': {
    title: 'Resonance driven by a surface wave',
    x: { label: 'angle of the field', unit: 'degrees' },
    y: { label: 'amplitude of mz per strain, normalised', unit: '' },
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
    title: 'A nanomagnet turned by strain',
    x: { label: 'stress anisotropy Ks', unit: 'J/m^3' },
    y: { label: 'my', unit: '' },
    points: (rows) =>
      rows.map((row) => [
        1.5 * -33e-6 * (row['magnet.stress_yy'] - row['magnet.stress_xx']),
        row.my,
      ]),
    theory: [
      'Stoner-Wohlfarth',
      range(440, (s) => [11e3 * s, 0.96 / Math.max(0.96, 9.486 - 11 * s)]),
    ],
  },
  cantilever: {
    title: 'A bilayer cantilever',
    x: { label: 'angle of m from the beam', unit: 'degrees' },
    y: { label: 'tip height, from its value at 90°', unit: 'm' },
    points: (rows) => rows.map((row) => [15 * row.stage, row['tip.uz'] - rows.at(-1)['tip.uz']]),
    theory: ['Timoshenko', range(90, (s) => [90 * s, -2.573e-9 * Math.cos(degrees(90 * s)) ** 2])],
  },
};

const seriesOf = (name, pairs) => ({
  name,
  x: pairs.map(([x]) => x),
  y: pairs.map(([, y]) => y),
});

async function drawExample(name) {
  const { points, theory, ...chart } = CHARTS[name];
  const simulation = await loadSimulation(`examples/${name}.yaml`);
  const rows = [];
  simulation.samples$.subscribe((row) => rows.push(row));
  await simulation.run();
  const series = [
    { ...seriesOf('Spinloom', points(rows)), line: 'none' },
    { ...seriesOf(...theory), colour: 2 },
  ];
  return drawChart({ ...chart, series }, 480, 340).svg;
}

const known = [...Object.keys(CHARTS), 'wall-strip'];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
for (const name of wanted)
  if (!known.includes(name)) throw new Error(`"${name}" is none of ${known.join(', ')}.`);
for (const name of wanted) {
  const picture = await (name in CHARTS ? drawExample(name) : drawWallStrip());
  writeFileSync(`docs/figures/${name}.svg`, picture);
}

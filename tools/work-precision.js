// `node tools/work-precision.js`: runs every scheme on one problem and redraws its figure in docs/figures.
import { writeFileSync } from 'node:fs';
import { createSimulation } from 'spinloom';
import { definePlugin } from 'spinloom/plugin';
import { drawPanels } from '../packages/services/graphics/dist/index.js';

const EVERY = 5e-12;
const fixed = (solver) => [16, 32, 64, 128].map((n) => ({ ...solver, step: EVERY / n }));
const controlled = (scheme, tolerances) => tolerances.map((tolerance) => ({ scheme, tolerance }));
// With the lumped mass all schemes solve one system of ordinary differential equations.
const lumped = (scheme) => fixed({ scheme, mass: 'lumped' });
const SERIES = [
  controlled('auto', [1e-3, 2e-4, 2e-5, 2e-6]),
  ...['tps1', 'tps1-projection-free', 'tps2', 'tps2-ab'].map(lumped),
  ...['midpoint', 'midpoint-imex'].map((scheme) => fixed({ scheme })),
  controlled('midpoint-adaptive', [1e-4, 1e-5, 1e-6, 1e-7]),
  ...['pc1', 'pc1-imex', 'pc2', 'pc2-imex', 'gauss-seidel'].map((scheme) => fixed({ scheme })),
];

/** A permalloy platelet, relaxed and then pushed by a field. */
async function run(solver) {
  // This term is called when the stray field is, and like it does no work twice for one state.
  let evaluations = 0;
  let known = [];
  const evaluate = ({ m }) => {
    if (m.some((x, i) => x !== known[i])) [known, evaluations] = [m.slice(), evaluations + 1];
    return 0;
  };
  const counter = definePlugin({
    name: 'counter',
    apiVersion: 1,
    description: 'Counts the evaluations of the stray field',
    setup: () => ({ terms: [{ name: 'counter', extrapolate: true, evaluate }] }),
  });
  const simulation = await createSimulation(
    {
      mesh: { box: ['100 nm', '50 nm', '5 nm'], size: '5 nm' },
      materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0.02 } },
      initial: { m: [1, 0.25, 0.1] },
      solver: { ...solver, threads: 1 },
      stages: [
        { relax: {} },
        { run: { duration: 20 * EVERY, every: EVERY }, field: ['-50 mT', '30 mT', 0] },
      ],
    },
    { plugins: [counter] },
  );
  const path = [];
  simulation.samples$.subscribe(({ stage, mx, my, mz }) => {
    if (stage === 0) evaluations = 0;
    else path.push([mx, my, mz]);
  });
  const { steps, seconds } = await simulation.run();
  return { path, steps, evaluations, seconds: seconds.stages[1] };
}

const reference = await run({ scheme: 'pc2', step: EVERY / 1024 });
const values = [];
for (const solver of SERIES.flat()) {
  const { path, ...work } = await run(solver);
  const gaps = path.map((m, i) => Math.hypot(...m.map((x, d) => x - reference.path[i][d])));
  values.push({ scheme: solver.scheme, error: Math.max(...gaps), ...work });
}
console.table(values);

// A variant is dashed, in the colour of the scheme that it varies.
const baseOf = (scheme) => scheme.replace(/-(projection-free|ab|imex)$/, '');
const names = SERIES.map(([{ scheme }]) => scheme);
const bases = [...new Set(names.map(baseOf))];
const charts = Object.entries({
  steps: 'steps',
  evaluations: 'evaluations of the stray field',
  seconds: 'seconds on one thread',
}).map(([work, label]) => ({
  title: '',
  x: { label, unit: '', log: true },
  y: { label: 'largest error of the mean m', unit: '', log: true },
  markers: true,
  series: names.map((name) => {
    const runs = values.filter(({ scheme }) => scheme === name);
    return {
      name,
      x: runs.map((each) => each[work]),
      y: runs.map(({ error }) => error),
      colour: bases.indexOf(baseOf(name)),
      line: name === baseOf(name) ? undefined : 'dashed',
    };
  }),
}));
writeFileSync(
  new URL('../docs/figures/work-precision.svg', import.meta.url),
  drawPanels('Error against work', charts, 330, 420),
);

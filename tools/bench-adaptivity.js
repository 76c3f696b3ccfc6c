// Sets examples/wall-strip.yaml against uniform meshes, without and with the stray field.
// Usage: node tools/bench-adaptivity.js [off|on]. docs/how-to/adaptivity.md has the method.
import { loadSimulation } from 'spinloom';

/** Cells across the strip, which is 8 nm wide. The finest mesh comes nearest to the adaptive run's error. */
const ACROSS = [2, 3, 4, 5];
const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

async function measure(set) {
  const start = cpuSeconds();
  const simulation = await loadSimulation('examples/wall-strip.yaml', {
    set: { ...set, 'solver.threads': 1 },
  });
  const rows = [];
  simulation.samples$.subscribe((row) => rows.push(row));
  const { nodes, steps } = await simulation.run();
  return {
    distance: 256 * (rows.at(-1).mx - rows[0].mx),
    nodes: Math.max(...rows.map((row) => row.nodes ?? nodes)),
    steps,
    seconds: cpuSeconds() - start,
  };
}

/** The value at h = 0 of the polynomial in h² through the first three uniform runs. */
function extrapolate(runs) {
  const squares = ACROSS.slice(0, 3).map((cells) => cells ** -2);
  const weight = (i) => squares.reduce((w, x, j) => (j === i ? w : (w * x) / (x - squares[i])), 1);
  return runs.slice(0, 3).reduce((sum, { distance }, i) => sum + weight(i) * distance, 0);
}

for (const stray of process.argv.length > 2 ? process.argv.slice(2) : ['off', 'on']) {
  const set = { 'physics.strayField': stray === 'on' };
  // First, so that it is the adaptive run that waits for the compiler.
  const adaptive = await measure(set);
  const uniform = [];
  for (const cells of ACROSS)
    uniform.push(await measure({ ...set, 'physics.adaptivity': false, 'mesh.size': 8e-9 / cells }));
  const [limit, finest] = [extrapolate(uniform), uniform.at(-1)];
  const row = ({ distance, nodes, steps, seconds }) => ({
    'distance (nm)': Number(distance.toFixed(2)),
    'error (%)': Number((100 * (distance / limit - 1)).toFixed(2)),
    'most nodes': nodes,
    steps,
    'CPU (s)': Number(seconds.toFixed(1)),
    'share of nodes': Number((nodes / finest.nodes).toFixed(2)),
    'share of time': Number((seconds / finest.seconds).toFixed(2)),
  });
  console.log(`\nA wall in a strip, stray field ${stray}: ${limit.toFixed(2)} nm in the limit`);
  console.table({
    ...Object.fromEntries(uniform.map((run, i) => [`${(8 / ACROSS[i]).toFixed(1)} nm`, row(run)])),
    adaptive: row(adaptive),
  });
}

// `node steps.js JOB` measures single steps of one scenario, and prints JSON. JOB is JSON too:
// { scenario or file, threads, skip, steps, split, backend }. With `split` it also times each plugin and kernel.
import { createHash } from 'node:crypto';
import { createSimulation, loadSimulation } from 'spinloom';
import { builtInPlugins } from 'spinloom/testing';
import { createWasmBackend } from '../../packages/numerics/kernels/dist/index.js';
import { bytesMoved } from './traffic.js';

const {
  scenario,
  file,
  threads,
  skip,
  steps,
  split,
  backend = 'wasm',
} = JSON.parse(process.argv[2]);
const [plugins, kernels, lengths, hash] = [{}, {}, [], createHash('sha256')];
let count = 0;
let inPlugin = false;

function timeKernels(backend) {
  for (const [name, kernel] of Object.entries(backend.kernels)) {
    backend.kernels[name] = (...values) => {
      const start = performance.now();
      kernel(...values);
      if (count < skip) return;
      const total = (kernels[name] ??= { ms: 0, bytes: 0 });
      total.ms += performance.now() - start;
      total.bytes += bytesMoved(name, values);
    };
  }
  return backend;
}

function timeMethods(plugin, part) {
  for (const name of ['evaluate', 'addHessian', 'work', 'add', 'advance', 'values']) {
    const method = part[name];
    if (typeof method !== 'function') continue;
    part[name] = (...values) => {
      if (inPlugin || count < skip) return method.apply(part, values);
      const start = performance.now();
      inPlugin = true;
      const result = method.apply(part, values);
      inPlugin = false;
      plugins[plugin] = (plugins[plugin] ?? 0) + performance.now() - start;
      return result;
    };
  }
}

if (split) {
  for (const plugin of builtInPlugins.filter(({ setup }) => setup)) {
    const { setup } = plugin;
    plugin.setup = (context) => {
      const contribution = setup(context);
      const kinds = ['terms', 'torques', 'systemChanges', 'subsystems', 'columns'];
      for (const part of new Set(kinds.flatMap((kind) => contribution[kind] ?? [])))
        timeMethods(plugin.name, part);
      return contribution;
    };
  }
}

const timer = {
  name: 'timer',
  apiVersion: 1,
  description: 'Times the kernels',
  backends: { timed: async (count) => timeKernels(await createWasmBackend(count)) },
};
const options = {
  plugins: [timer],
  set: { 'solver.threads': threads, 'solver.backend': split ? 'timed' : backend },
};
const simulation = await (file
  ? loadSimulation(file, options)
  : createSimulation(scenario, options));
const stop = new AbortController();
let last;
simulation.steps$.subscribe(({ k, error }) => {
  const now = performance.now();
  if (++count > skip) lengths.push(now - last);
  last = now;
  // The error is a sum over all spins, so it shows a difference in any bit.
  hash.update(Float64Array.of(k, error));
  if (count === skip + steps) stop.abort();
});
const { nodes, seconds, peakMemoryBytes, device } = await simulation.run({ signal: stop.signal });
const total = lengths.reduce((sum, ms) => sum + ms);
const median = lengths.toSorted((a, b) => a - b)[lengths.length >> 1];
const { backendBytes } = simulation.forecast;
console.log(
  JSON.stringify({
    nodes,
    setup: seconds.setup,
    peakMemoryBytes,
    backendBytes,
    steps: lengths.length,
    total,
    median,
    plugins,
    kernels,
    device,
    bits: hash.digest('hex'),
  }),
);

// What the tests of eddy currents and of Maxwell's equations share.
import { definePlugin, Engine, MU0 } from '@spinloom/core';

export const GAMMA = 1.7595e11;
export const Ms = 8e5;
export const OMEGA_M = MU0 * GAMMA * Ms;

export const volumeOf = (mesh) => mesh.volumes.reduce((sum, volume) => sum + volume);
export const radiusOf = (mesh) => Math.cbrt((3 * volumeOf(mesh)) / (4 * Math.PI));
export const relative = (value, expected) => Math.abs(value / expected - 1);

/** Prints a measured figure if FIGURES is set, and passes it on. */
export function figure(name, value) {
  if (process.env.FIGURES) process.stderr.write(`${name}: ${JSON.stringify(value)}\n`);
  return value;
}

/** An engine for a scenario whose `mesh` may be mesh data in metres. */
function create({ mesh, solver, ...rest }, plugins) {
  return Engine.create(
    {
      stages: ['relax'],
      ...rest,
      mesh: mesh.points ? { file: 'given', unit: 'm' } : mesh,
      solver: { threads: 1, ...solver },
    },
    { plugins, readMesh: () => mesh },
  );
}

/** Runs a scenario. `watch` sees the model after each attempted step. */
export async function run(scenario, plugins, watch = undefined) {
  const engine = await create(scenario, plugins);
  const result = { samples: [], snapshots: [], steps: [], warnings: [] };
  for (const [name, list] of Object.entries(result))
    engine[name].subscribe((value) => list.push(value));
  engine.steps.subscribe((event) => watch?.(engine.prepared.model, event));
  const { error } = await engine.run();
  if (error) throw error;
  return { ...result, last: result.samples.at(-1), mesh: engine.prepared.model.mesh };
}

/** Lends the initial model, and the forecast. */
export async function inspect(scenario, plugins, use = (...given) => given) {
  const engine = await create(scenario, plugins);
  try {
    engine.initialise();
    return use(engine.prepared.model, engine.prepared.forecast, engine);
  } finally {
    engine.dispose();
  }
}

/** One step of the subsystems alone, in which each spin changes by `change(spin)`. */
export function push(model, k, change = () => [0, 0, 0]) {
  const { magnet, backend } = model;
  const scope = backend.scope();
  const delta = Array.from({ length: magnet.size }, (_, spin) => change(spin)).flat();
  const step = {
    t: magnet.t,
    k,
    from: scope.f64(magnet.m),
    to: scope.f64(magnet.m.map((x, i) => x + delta[i])),
    velocity: scope.f64(delta.map((x) => x / k)),
  };
  const reports = model.subsystems.map((subsystem) => subsystem.advance(step));
  magnet.m.set(step.to);
  magnet.t += k;
  scope.dispose();
  return reports[0];
}

export const valuesOf = (model, name) => model.fields.find((field) => field.name === name).values();
export const columnOf = (model, name) =>
  model.columns.find(({ names }) => names[0] === name).values()[0];

/** The volume mean of one component of a field on the tetrahedra. */
export const meanOf = (mesh, values, d) =>
  mesh.volumes.reduce((sum, volume, e) => sum + volume * values[3 * e + d], 0) / volumeOf(mesh);

/** The rate s of mx + i my ∝ exp(s t), over the samples from `start` on. */
export function complexRate(samples, start) {
  const rows = samples.filter(({ t }) => t >= start);
  let phase = 0;
  rows.slice(1).forEach(({ mx, my }, i) => {
    phase += Math.atan2(my * rows[i].mx - mx * rows[i].my, mx * rows[i].mx + my * rows[i].my);
  });
  const [first, last] = [rows[0], rows.at(-1)];
  const growth = Math.log(Math.hypot(last.mx, last.my) / Math.hypot(first.mx, first.my));
  return [growth, phase].map((x) => x / (last.t - first.t));
}

/** The Gilbert damping that makes a precession decay at this rate. */
export const dampingOf = (samples, start) => {
  const [decay, frequency] = complexRate(samples, start);
  return -decay / frequency;
};

/** The largest energy balance of a run over the energy that it dissipated. */
export const imbalance = ({ samples, last }) =>
  Math.max(...samples.map(({ E_balance }) => Math.abs(E_balance))) / last.W_dissipated;

/** A second lattice with no coupling of its own to the first. */
export const secondLattice = definePlugin({
  name: 'secondLattice',
  apiVersion: 1,
  description: 'A second lattice',
  enabled: 'always',
  lattices: [{ name: 'm2', suffix: '2', presentIn: () => true }],
});

/** The data of a mesh, with regions named by the centroid of each tetrahedron. No name drops it. */
export function carve(mesh, regionAt) {
  const names = [];
  const data = { points: mesh.points, tetrahedra: [], regionIds: [] };
  for (let e = 0; e < mesh.elementCount; e++) {
    const nodes = [...mesh.tetrahedra.subarray(4 * e, 4 * e + 4)];
    const name = regionAt(
      [0, 1, 2].map((d) => nodes.reduce((sum, node) => sum + mesh.point(node)[d] / 4, 0)),
    );
    if (!name) continue;
    if (!names.includes(name)) names.push(name);
    data.tetrahedra.push(...nodes);
    data.regionIds.push(names.indexOf(name) + 1);
  }
  return { ...data, regionNames: new Map(names.map((name, i) => [i + 1, name])) };
}

import { definePlugin, MU0 } from '@spinloom/core';
import { lumpedMass, massMatrix, Space, stiffnessMatrix } from '@spinloom/fem';
import { schemes } from '@spinloom/schemes';
import { strayField } from '@spinloom/stray-field';
import { simulate } from '@spinloom/testing';

// With µ0 Ms = 1 T and γ = 1/(ps T), the papers' units are ps, nm and T.
export const [NM, PS] = [1e-9, 1e-12];
export const ENERGY = NM ** 3 / MU0;
export const scaled = (alpha, l2 = 1, more = {}) => ({
  all: { Ms: 1 / MU0, gamma: 1 / PS, alpha, A: (l2 * NM ** 2) / (2 * MU0), ...more },
});
/** The DMI constant of a DMI length in nm. */
export const dmi = (length) => (length * NM) / (2 * MU0);
export const tesla = (field) => field.map((B) => `${B} T`);
export const cube = (n, edge = 1) => ({ box: [edge * NM, edge * NM, edge * NM], cells: [n, n, n] });

/**
 * Runs a problem for a scaled time, with a scaled step k if one is given. `path` holds every step (the last only, with `keep: false`), and
 * `space` the finite elements. The stray field is off unless `physics` says otherwise.
 */
export async function solve(
  { field, plugins = [], keep = true, ...problem },
  solver,
  k,
  duration,
  every = duration,
) {
  const path = [];
  let space;
  const watcher = definePlugin({
    name: 'watcher',
    apiVersion: 1,
    description: 'Keeps the accepted steps',
    enabled: 'always',
    setup({ mesh }) {
      space = new Space(mesh);
      const work = ({ t, k, from, to, velocity }) => {
        if (!keep) path.length = 0;
        const v = velocity.map((x) => x * PS);
        path.push({ t: t / PS, k: k / PS, from: from.slice(), to: to.slice(), v });
        return 0;
      };
      return { terms: [{ name: 'watcher', work }] };
    },
  });
  const result = await simulate(
    {
      physics: { strayField: false },
      ...problem,
      solver: { ...solver, ...(k && { step: k * PS }), countIterations: true },
      stages: [{ run: { duration: duration * PS, every: every * PS }, ...(field && { field }) }],
    },
    [schemes, strayField, watcher, ...plugins],
  );
  return { ...result, path, space, m: path.at(-1).to };
}

export const mean = ({ mx, my, mz }) => [mx, my, mz];
export const at = (m, node) => [...m.subarray(3 * node, 3 * node + 3)];
export const combine = (a, x, b, y) => x.map((value, i) => a * value + b * y[i]);
export const distance = (a, b) => Math.hypot(...combine(1, a, -1, b));
export const nodal = (m, f) => Array.from({ length: m.length / 3 }, (_, node) => f(node));
export const dotAt = (a, b, node) => at(a, node).reduce((s, x, d) => s + x * b[3 * node + d], 0);
export const lengthError = (m) => Math.max(...nodal(m, (n) => Math.abs(dotAt(m, m, n) - 1)));

/** The papers' matrices in their units, straight from the finite elements. */
export function forms(space) {
  const form = (matrix, unit) => (u, v) => {
    let sum = 0;
    matrix.forEach((i, j, place) => {
      for (let d = 0; d < 3; d++) sum += matrix.values[place] * u[3 * i + d] * v[3 * j + d];
    });
    return sum / unit;
  };
  const beta = lumpedMass(space).map((volume) => volume / NM ** 3);
  const lumped = (u, v) => beta.reduce((sum, b, n) => sum + b * dotAt(u, v, n), 0);
  const M = form(massMatrix(space), NM ** 3);
  const gap = (u, v, product = M) => {
    const difference = combine(1, u, -1, v);
    return Math.sqrt(product(difference, difference));
  };
  return { L: form(stiffnessMatrix(space), NM), M, lumped, beta, gap };
}

/** Each value lies within a relative tolerance of its counterpart. */
export function expectRatios(values, expected, tolerance) {
  const near = (value, i) => (Math.abs(value / expected[i] - 1) <= tolerance ? expected[i] : value);
  expect(values.map(near)).toEqual(expected);
}

/** Runs one after the other. */
export async function each(values, run) {
  const results = [];
  for (const value of values) results.push(await run(value));
  return results;
}

export const macrospin = (alpha, m, field, more) => ({
  mesh: cube(1),
  materials: scaled(alpha, 0, more),
  initial: { m },
  field: tesla(field),
});

/** m = x/|x| about the centre of the unit cube, and e3 there. */
export function hedgehog(n, alpha = 1) {
  const [x, y, z] = ['x', 'y', 'z'].map((name) => `(${name}/1e-9 - 0.5)`);
  const centre = `(${x}^2 + ${y}^2 + ${z}^2 < 1e-12)`;
  return {
    mesh: cube(n),
    materials: scaled(alpha),
    initial: { m: { expr: [x, y, `${z} + ${centre}`] } },
  };
}

/** The unit cube of Praetorius, Ruggeri and Stiftner. */
export const switchingCube = (n, alpha = 1) => ({
  mesh: cube(n),
  materials: scaled(alpha),
  physics: {},
  initial: { m: [1, 0, 0] },
  field: tesla([-2, -0.5, 0]),
});

/** A smooth state far from equilibrium. */
export const twisted = (alpha, more, n = 3) => ({
  mesh: cube(n),
  materials: scaled(alpha, 0.05, more),
  initial: { m: { expr: ['cos(pi*x/1e-9)', '0.5*cos(pi*y/1e-9)', 1] } },
});

/** A chain of n elements along z: the lumped one-dimensional problem. */
export const chain = (n, length = 1) => ({
  box: [NM, NM, length * NM],
  cells: [1, 1, n],
  periodic: ['x', 'y'],
});

/** The factor on m1 + i m2 over some steps, for the mode cos(πz) of a chain about e3. */
export async function modeFactor(n, alpha, solver, k, steps = 1, H = 0) {
  const problem = {
    mesh: chain(n),
    materials: scaled(alpha),
    initial: { m: { expr: ['1e-6*cos(pi*z/1e-9)', 0, 1] } },
    field: tesla([0, 0, H]),
  };
  const { m } = await solve(problem, solver, k, k * steps);
  return [m[0] / 1e-6, m[1] / 1e-6];
}
/** Its eigenvalue with the lumped mass. */
export const eigenvalue = (n) => (2 * n * Math.sin(Math.PI / (2 * n))) ** 2;

export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const over = (p, [c, d]) => times(p, [c, -d]).map((x) => x / (c * c + d * d));
/** a + b z. */
export const affine = (a, b, z) => [a + b * z[0], b * z[1]];

/** The distances from the exact motion of a macrospin at t = 2, for k = 0.1, 0.05 and 0.025. */
export function macrospinErrors(solver) {
  const tau = 2 / 1.25;
  const exact = [Math.cos(tau), Math.sin(tau), Math.sinh(tau / 2)].map(
    (x) => x / Math.cosh(tau / 2),
  );
  return each([0.1, 0.05, 0.025], async (k) => {
    const { last } = await solve(macrospin(0.5, [1, 0, 0], [0, 0, 1]), solver, k, 2);
    return distance(mean(last), exact);
  });
}

/** The field 10 (sin x, cos x, 0), interpolated and integrated exactly. The core's own is lumped. */
const consistentField = definePlugin({
  name: 'consistentField',
  apiVersion: 1,
  description: 'An applied field with the consistent mass',
  enabled: 'always',
  setup({ magnet }) {
    const { space } = magnet.lattices[0];
    const mass = massMatrix(space);
    const add = (_, gradient) =>
      mass.forEach((i, j, place) => {
        const [x, size] = [space.points[3 * j] / NM, (10 * mass.values[place]) / MU0];
        gradient[3 * i] -= size * Math.sin(x);
        gradient[3 * i + 1] -= size * Math.cos(x);
      });
    return { torques: [{ name: 'consistentField', add }] };
  },
});

/** GMRES iterations in the first step of Pfeiler's cube, with none, jacobi, stationary and practical. */
export function preconditionedCube(n) {
  const problem = {
    mesh: cube(n),
    materials: scaled(0.5, 10),
    initial: { m: [1, 0, 0] },
    plugins: [consistentField],
  };
  return each(['none', 'jacobi', 'stationary', 'practical'], async (preconditioner) => {
    const solver = { scheme: 'tps1', preconditioner, linearTolerance: 1e-8 };
    return (await solve(problem, solver, 0.01, 0.01)).last.linearIterations;
  });
}

/** Shepherd's reversal of a macrospin. */
export const reversal = (alpha, more) => macrospin(alpha, [0.01, 0, 1], [0, 0, -1.1], more);

/** The time at which mz of the first spin passes 0. */
export function switchingTime(path) {
  const { t, k, from, to } = path.find((step) => step.to[2] < 0);
  return t + (k * from[2]) / (from[2] - to[2]);
}

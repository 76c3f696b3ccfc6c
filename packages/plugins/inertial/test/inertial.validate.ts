// Ruggeri, "Numerical analysis of the Landau-Lifshitz-Gilbert equation with inertial effects", 5.1.
import { definePlugin, Engine } from '@spinloom/core';
import { inertial } from '@spinloom/inertial';
import {
  ENERGY,
  expectBelow,
  expectNear,
  NM,
  physics,
  PS,
  scaled,
} from '../../../../test/support/scaled.js';

/**
 * The unit square with diagonals that alternate, as one layer of prisms. It is periodic across the
 * layer, which makes its mass and stiffness exactly those of the triangles.
 */
function chequerboard(n) {
  const node = (i, j) => j * (n + 1) + i;
  const points = [0, 1].flatMap((z) =>
    Array.from({ length: (n + 1) ** 2 }, (_, p) => [
      (p % (n + 1)) / n - 0.5,
      Math.floor(p / (n + 1)) / n - 0.5,
      z,
    ]).flat(),
  );
  const tetrahedra = Array.from({ length: n * n }, (_, square) => {
    const [i, j] = [square % n, Math.floor(square / n)];
    const [p, q, r, s] = [node(i, j), node(i + 1, j), node(i, j + 1), node(i + 1, j + 1)];
    const triangles =
      (i + j) % 2 === 0
        ? [
            [p, q, s],
            [p, r, s],
          ]
        : [
            [p, q, r],
            [q, r, s],
          ];
    return triangles.flatMap(([a, b, c]) => {
      const [d, e, f] = [a, b, c].map((corner) => corner + (n + 1) ** 2);
      return [a, b, c, f, a, b, e, f, a, d, e, f];
    });
  }).flat();
  return { points, tetrahedra };
}

/** The largest Frobenius norm of ∇m, in 1/nm. */
function steepest({
  mesh,
  magnet: {
    m,
    lattices: [{ space }],
  },
}) {
  const gradients = new Float64Array(12);
  let most = 0;
  for (let element = 0; element < mesh.elementCount; element += 3) {
    mesh.gradients(element, gradients);
    let square = 0;
    for (let k = 0; k < 9; k++) {
      let entry = 0;
      for (let a = 0; a < 4; a++)
        entry += m[3 * space.unknown(element, a) + (k % 3)] * gradients[3 * a + Math.floor(k / 3)];
      square += entry ** 2;
    }
    most = Math.max(most, square);
  }
  return Math.sqrt(most) * NM;
}

/** Runs to about `end` with steps of δh, and returns a row for each step. */
async function blowUp(scheme, delta, { level = 5, end = 2, ...options } = {}) {
  const n = 2 ** level;
  const k = (delta * Math.SQRT2) / n;
  const steps = Math.ceil(end / k);
  let sweeps = 0;
  const counter = definePlugin({
    name: 'counter',
    apiVersion: 1,
    description: 'Counts sweeps',
    enabled: 'always',
    setup: () => ({
      torques: [{ name: 'none', add: ({ ahead }) => void (sweeps += Number(ahead > 1e-20)) }],
    }),
  });
  const [x, y, r] = ['x/1e-9', 'y/1e-9', 'sqrt(x^2 + y^2)/1e-9'];
  const a = `max(0, 1 - 2*${r})^4`;
  const engine = await Engine.create(
    {
      mesh: { file: 'chequerboard', unit: 'nm', periodic: ['z'] },
      materials: { all: scaled(1, 1) },
      physics,
      initial: { m: { expr: [`2*${a}*${x}`, `2*${a}*${y}`, `(${a})^2 - (${r})^2`] } },
      solver: { scheme, step: k * PS, threads: 1, ...options },
      stages: [{ run: { duration: steps * k * PS, every: k * PS } }],
    },
    { plugins: [inertial, counter], readMesh: () => chequerboard(n) },
  );
  const { model } = engine.prepared;
  const { points } = model.magnet.lattices[0].space;
  const origin =
    points.findIndex((x, k) => k % 3 === 0 && Math.hypot(x, points[k + 1]) < 1e-6 * NM) / 3;
  const rows = [];
  engine.samples.subscribe(({ t, E_total, mz }) =>
    rows.push({
      t: t / PS,
      J: E_total / ENERGY,
      mz,
      gradient: steepest(model),
      core: model.magnet.m[3 * origin + 2],
    }),
  );
  const { error } = await engine.run();
  if (error) throw error;
  return { rows, sweeps: sweeps / steps };
}

function at(rows, name, t) {
  const i = Math.max(
    1,
    rows.findIndex((row) => row.t >= t),
  );
  const [p, q] = [rows[i - 1], rows[i]];
  return p[name] + ((q[name] - p[name]) * (t - p.t)) / (q.t - p.t);
}
const flipTime = (rows) => rows.find(({ core }) => core < 0).t;
const TIMES = [0, 0.1, 0.25, 0.5];

describe('blow-up', () => {
  let amm, tps;
  beforeAll(async () => {
    amm = (await blowUp('angular-momentum', 0.1, { iterationTolerance: 1e-12 })).rows;
    tps = (await blowUp('inertial-tps', 0.1)).rows;
  });

  test('energies and mean mz are those of an independent program', () => {
    [22.4504, 21.77, 19.821, 17.193].forEach((J, i) => expectNear(at(amm, 'J', TIMES[i]), J, 1e-4));
    [22.4504, 20.677, 17.503, 13.641].forEach((J, i) =>
      expectNear(at(tps, 'J', TIMES[i]), J, 1e-4),
    );
    [-0.7912, -0.8197, -0.8859, -0.8531].forEach((mz, i) =>
      expectNear(at(amm, 'mz', TIMES[i]), mz, 1e-4),
    );
  });
  test('the gradient reaches the largest value of the mesh at t ≈ 0.3, and the core flips at t ≈ 0.8', () => {
    expectNear(amm.find(({ gradient }) => gradient > 62).t, 0.265, 0.04);
    expectNear(at(amm, 'gradient', 0.5), 64, 1e-3);
    // Only round-off tips the symmetric core over, and each decade of it brings that forward by 0.04.
    expectNear(flipTime(amm), 0.83, 0.08);
    expectNear(flipTime(tps), 0.91, 0.08);
  });
  test('the energy of inertial-tps falls at each step, and lies below that of angular-momentum', () => {
    tps.slice(1).forEach(({ J }, i) => expect(J).toBeLessThan(Math.min(tps[i].J, amm[i + 1].J)));
  });
  test('on a finer mesh it comes at the same time, and the plateau is shorter', async () => {
    const { rows } = await blowUp('angular-momentum', 0.1, {
      level: 6,
      end: 1,
      iterationTolerance: 1e-6,
    });
    expectNear(rows.find(({ gradient }) => gradient > 124).t, 0.3, 0.15);
    expectBelow(flipTime(rows), flipTime(amm));
  });
  test('the default scheme follows it', async () => {
    const { rows } = await blowUp('auto', 0.02, { end: 0.5 });
    [21.77, 19.821, 17.193].forEach((J, i) => expectNear(at(rows, 'J', TIMES[i + 1]), J, 5e-3));
  });
});

test.each([
  [0.1, 4.99],
  [0.2, 7.99],
  [0.3, 13.87],
  [0.4, 35.66],
])('a step of %f h takes %f sweeps, as in Table 1', async (delta, expected) => {
  expectNear(
    (await blowUp('angular-momentum', delta, { iterationTolerance: 1e-6 })).sweeps,
    expected,
    0.01,
  );
});

test('the iteration fails between steps of 0.46 h and 0.47 h', async () => {
  await blowUp('angular-momentum', 0.46, { iterationTolerance: 1e-6 });
  await expect(blowUp('angular-momentum', 0.47, { iterationTolerance: 1e-6 })).rejects.toThrow(
    /too large/,
  );
});

// Algorithm 4 of Le, Page, Praetorius and Tran.
import { MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { EdgeSpace, massMatrix, stiffnessMatrix, treeCotreeBasis } from '@spinloom/fem';
import { convergenceOrders, fieldOf, largestGap } from '@spinloom/testing';
import { column, inBox } from './eddy-checks.js';
import {
  figure,
  GAMMA,
  inspect,
  meanOf,
  Ms,
  push,
  relative,
  run,
  valuesOf,
} from '../../../../test/support/conductors.js';

const scheme = 'le-page-praetorius-tran';

const times = (matrix, x, width = 1) => {
  const y = new Float64Array(width * matrix.rows);
  matrix.forEach((i, j, k) => {
    for (let d = 0; d < width; d++) y[width * i + d] += matrix.values[k] * x[width * j + d];
  });
  return y;
};
const inner = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const square = (matrix, x, width = 1) => inner(x, times(matrix, x, width));

const small = (solver, duration) => ({
  mesh: inBox([
    [-0.02, 0, 0.01, 0.02, 0.05],
    [-0.02, 0, 0.008, 0.015, 0.04],
    [-0.01, 0, 0.005, 0.01, 0.03],
  ]),
  materials: {
    outside: { conductivity: 1e8 },
    magnet: { Ms, A: 1e-11, alpha: 0.3, conductivity: 1e10 },
  },
  physics: { eddyCurrent: { air: false } },
  initial: { m: { expr: ['cos(5e7*x)', 'sin(5e7*x)', '0.5+5e7*y'] } },
  solver: { scheme, ...solver },
  stages: [{ run: { duration, every: duration } }],
});

test.each([1, 0.6])(
  'the energy identity and the Gauss law hold to round-off at θ = %d',
  async (theta) => {
    const k = 1e-13;
    const states = [];
    const record = (model) =>
      states.push({
        model,
        m: model.magnet.m.slice(),
        H: model.state.get('eddyCurrent.0.total').slice(),
      });
    const scenario = small({ step: k, theta }, 10 * k);
    await inspect(scenario, [eddyCurrent], record);
    await run(scenario, [eddyCurrent], record);
    const { mesh, magnet } = states[0].model;
    const { space } = magnet.lattices[0];
    const edges = new EdgeSpace(mesh);
    const M = edges.massMatrix();
    const S = edges.curlCurlMatrix(
      (r) => 1 / scenario.materials[mesh.regions[r].name].conductivity,
    );
    const B = edges.loadMatrix([{ space, offset: 0, c: () => Ms }]);
    const divergence = treeCotreeBasis(edges).gradients.transpose();
    const [nodal, exchange] = [massMatrix(space), stiffnessMatrix(space, () => 2e-11)];
    const energy = (m, H) => (square(exchange, m, 3) + MU0 * square(M, H)) / 2;
    let summed = states[0].m;
    const worst = { identity: 0, gauss: 0 };
    states.slice(1).forEach(({ m: next, H }, n) => {
      const { m, H: old } = states[n];
      // m + kv, from its direction and from v ⊥ m.
      const moved = next.map(
        (x, i) =>
          x / inner(...[m, next].map((each) => each.subarray(i - (i % 3), i - (i % 3) + 3))),
      );
      const [dm, dH] = [moved.map((x, i) => x - m[i]), H.map((x, i) => x - old[i])];
      const losses = [
        (0.3 * Ms * square(nodal, dm, 3)) / (GAMMA * k),
        (theta - 0.5) * square(exchange, dm, 3),
        k * square(S, H),
        MU0 * (square(M, dH) / 2 + inner(dH, times(B, dm))),
      ];
      const change = energy(moved, H) - energy(m, old);
      worst.identity = Math.max(
        worst.identity,
        Math.abs(losses.reduce((a, b) => a + b) / change + 1),
      );
      summed = summed.map((x, i) => x + dm[i]);
      const [own, source] = [times(M, H), times(B, summed)].map((load) => times(divergence, load));
      worst.gauss = Math.max(
        worst.gauss,
        Math.hypot(...own.map((x, i) => x + source[i])) / Math.hypot(...source),
      );
    });
    expect(figure('published laws', worst).identity).toBeLessThan(1e-10);
    expect(worst.gauss).toBeLessThan(1e-12);
  },
);

test('it is of first order in time', async () => {
  const ends = [];
  for (const step of [40e-15, 20e-15, 10e-15, 5e-15])
    ends.push(fieldOf((await run(small({ step }, 4e-13), [eddyCurrent])).snapshots.at(-1), 'm'));
  const orders = figure(
    'published order',
    convergenceOrders(ends.slice(1).map((m, i) => largestGap(m, ends[i]))),
  );
  expect(Math.abs(orders.at(-1) - 1)).toBeLessThan(0.15);
});

test.each([
  [4, 0.23768],
  [0.01, 8.304e-4],
])(
  'one step in a film at µ0σd²/k = %d gives the response of an independent program',
  (s, expected) =>
    inspect({ ...column(16, 5e6), solver: { scheme, step: 1e-12 } }, [eddyCurrent], (model) => {
      const mean = () => meanOf(model.mesh, valuesOf(model, 'H_eddyCurrent'), 1);
      const before = mean();
      push(model, (MU0 * 5e6 * 1e-14) / s, () => [0, 1, 0]);
      expect(relative(figure('film response', (before - mean()) / Ms), expected)).toBeLessThan(
        1e-4,
      );
    }),
);

import { MU0 } from '@spinloom/core';
import {
  convergenceOrders,
  gradientMismatch,
  largestGap,
  simulate,
  withModel,
} from '@spinloom/testing';
import { expectBelow, expectNear } from '../../../../test/support/scaled.js';
import {
  cross,
  imbalance,
  meanOf,
  stack,
  sum,
  unit,
  PLUGINS,
} from '../../../../test/support/torques.js';

const magnet = { Ms: 8e5, A: 13e-12, alpha: 0.1 };
const scenario = (mesh, currentDensity, { physics = {}, ...more } = {}) => ({
  mesh,
  materials: { all: magnet },
  initial: { m: [1, 0, 0] },
  physics: { strayField: false, oersted: { currentDensity }, ...physics },
  ...more,
});

/** Each node's place and field, at each of the times. */
const fieldsOf = (given, times = [0]) =>
  withModel(given, PLUGINS, ({ fields, magnet: state }) => {
    const { space, values } = fields.find(({ name }) => name === 'H_oersted');
    return times.map((t) => {
      state.t = t;
      const H = values();
      return Array.from({ length: space.size }, (_, i) => ({
        x: [...space.points.subarray(3 * i, 3 * i + 3)],
        H: [...H.subarray(3 * i, 3 * i + 3)],
      }));
    });
  });

/** The largest error of any component, over the largest exact one. */
function relativeError(nodes, exact) {
  const wanted = nodes.flatMap(({ x }) => exact(x));
  const found = nodes.flatMap(({ H }) => H);
  return largestGap(found, wanted) / Math.max(...wanted.map(Math.abs));
}

/** Biot and Savart's integral over a box at the origin, by the two-point Gauss rule on n³ cells. */
function direct(lengths, J, x, n = 12) {
  const place = (i) => (Math.floor(i / 2) + 0.5 + (i % 2 ? 0.5 : -0.5) / Math.sqrt(3)) / n;
  const weight = lengths.reduce((a, b) => (a * b) / (2 * n), 1 / (4 * Math.PI));
  let H = [0, 0, 0];
  for (let k = 0; k < 8 * n ** 3; k++) {
    const y = lengths.map((l, d) => l * place(Math.floor(k / (2 * n) ** d) % (2 * n)));
    const r = sum([1, x], [-1, y]);
    H = sum([1, H], [weight / Math.hypot(...r) ** 3, cross(J(y), r)]);
  }
  return H;
}

test('a round wire has the field J r/2', async () => {
  const mesh = { cylinder: { diameter: '20 nm', thickness: '200 nm' }, size: '2.5 nm' };
  const [nodes] = await fieldsOf(scenario(mesh, [0, 0, 1e12]));
  const middle = nodes.filter(({ x }) => Math.abs(x[2]) < 1e-12);
  const ends = 100 / Math.hypot(100, 10);
  const exact = (x) => cross([0, 0, (ends * 1e12) / 2], x);
  const inside = middle.filter(({ x }) => Math.hypot(...x) < 6e-9);
  expectBelow(relativeError(inside, exact), 2e-4);
  // The rim is a polygon of 24 sides.
  expectBelow(relativeError(middle, exact), 0.02);
});

describe('a conductor below the magnet', () => {
  const lengths = [6e-9, 4e-9, 2e-9];
  const layered = (n) =>
    stack(
      [
        ['wire', 2, n],
        ['gap', 2],
        ['film', 1],
      ],
      [n, n],
    );
  const above = (n, J, more = {}) =>
    scenario(layered(n), { wire: J }, { materials: { film: magnet }, ...more });
  const corners = (nodes) => nodes.filter(({ x }) => x[0] === 0 && x[1] === 0);

  test('a uniform current in a slanted direction', async () => {
    const J = [1e12, -2e12, 0.5e12];
    const [nodes] = await fieldsOf(above(1, J));
    expectBelow(
      relativeError(nodes, (x) => direct(lengths, () => J, x)),
      1e-5,
    );
  });

  test('a travelling wave of current converges at second order in the cell size', async () => {
    const expr = ['1e12*cos(4e8*y - 1e10*t)', 0, '1e12*sin(3e8*x - 1e10*t)'];
    const times = [0, 1e-10, 3e-10, 4e-10];
    const t = times.at(-1);
    const J = ([x, y]) => [
      1e12 * Math.cos(4e8 * y - 1e10 * t),
      0,
      1e12 * Math.sin(3e8 * x - 1e10 * t),
    ];
    const errors = [];
    for (const n of [2, 4, 8]) {
      const nodes = (await fieldsOf(above(n, { expr }), times)).at(-1);
      errors.push(relativeError(corners(nodes), (x) => direct(lengths, J, x)));
    }
    expectBelow(errors[2], 2e-3);
    expectNear(convergenceOrders(errors)[1], 2, 0.1);
  });

  test('relax turns a small magnet along the mean field', async () => {
    const probes = { film: { region: 'film' } };
    const given = above(2, [1e12, 1e12, 0], { stages: ['relax'], probes });
    const { last } = await simulate(given, PLUGINS);
    const H = meanOf(last, 'film.H_oersted_');
    expectBelow(largestGap(meanOf(last), unit(H)), 1e-3);
    expectNear(last.E_oersted, -MU0 * 8e5 * 24e-27 * Math.hypot(...H), 1e-3);
    expect(last.my).toBeLessThan(-0.5);
  });
});

describe('with inertia and a second lattice in one layer', () => {
  const given = scenario(
    stack([
      ['a', 2],
      ['b', 1],
    ]),
    { a: [{ expr: '1e14*sin(2e11*t + 1)' }, 0, 0], b: { expr: [0, '1e22*x*cos(1e11*t)', 0] } },
    {
      materials: {
        all: { ...magnet, inertia: 1e-12 },
        b: { A0: -1e-13, latticeConstant: 1e-9, Ms2: 3e5 },
      },
      physics: { inertial: {}, antiferromagnet: {} },
    },
  );

  test('the field is the derivative of the energy', async () => {
    const rough = { ...given, materials: { ...given.materials, all: { Ms: 8e5, inertia: 0 } } };
    expectBelow(await withModel(rough, PLUGINS, gradientMismatch), 1e-7);
  });

  test('the energy balance closes at second order', async () => {
    const errors = [];
    for (const step of [4e-14, 2e-14]) {
      const stages = [{ run: { duration: 1e-11, every: 2e-12 } }];
      const { samples } = await simulate({ ...given, solver: { step }, stages }, PLUGINS);
      errors.push(imbalance(samples));
    }
    expectBelow(errors[1], 1e-4);
    expectNear(convergenceOrders(errors)[0], 2, 0.1);
  });
});

test('a periodic mesh is refused', () => {
  const mesh = { box: [4e-9, 4e-9, 1e-9], cells: [2, 2, 1], periodic: ['x'] };
  return expect(fieldsOf(scenario(mesh, [1, 0, 0]))).rejects.toThrow(/cannot be periodic/);
});

import { definePlugin, InputError, meshFree, MU0, normaliseSpins } from '@spinloom/core';
import { pinning } from '@spinloom/interfaces';
import { bisect } from '@spinloom/mesh';
import { bdf, macrospinRun, manufactured, orders, weakProducts } from './bdf-support.js';
import {
  at,
  chain,
  combine,
  distance,
  dotAt,
  each,
  forms,
  macrospin,
  macrospinErrors,
  mean,
  nodal,
  scaled,
  solve,
  switchingCube,
  tesla,
  twisted,
} from './schemes-support.js';

describe.each([{ constraint: 'l2' }, { mass: 'consistent' }, { mass: 'lumped' }])(
  'the discrete laws with %j',
  (options) => {
    const [alpha, l2, f, k] = [0.4, 0.05, [0.3, 0, -0.5], 0.05];
    async function run(more, step) {
      const problem = { ...twisted(alpha, {}, 2), field: tesla(f) };
      const solver = bdf({ ...options, ...more, linearTolerance: 1e-13 });
      const { path, space } = await solve(problem, solver, step, 8 * k);
      const { L, M, lumped } = forms(space);
      const field = Float64Array.from(nodal(path[0].v, () => f).flat());
      const mass = options.mass === 'lumped' ? lumped : M;
      const power = (v) => mass(field, v) - alpha * mass(v, v);
      return { path, space, power, E: (u, v = u) => l2 * L(u, v) };
    }

    test.each([
      [{ order: 3 }, k],
      [{ order: 4 }, k],
      [{ order: [1, 4], tolerance: 1e-5 }, undefined],
    ])('α‖v‖² + ℓ²(∇m, ∇v) = (f, v) with %j', async (more, step) => {
      const { path, power, E } = await run(more, step);
      for (const { to, v } of path.slice(step ? 4 : 0))
        expect(E(to, v) / power(v)).toBeCloseTo(1, 9);
    });

    test('order 1 has its energy law', async () => {
      const { path, power, E } = await run({ order: 1 }, k);
      for (const { from, to, v } of path)
        expect((E(to) - E(from) + k * k * E(v)) / 2 / (k * power(v))).toBeCloseTo(1, 9);
    });

    test('order 2 has its energy law and its constraint', async () => {
      const { path, space, power, E } = await run({}, k);
      const G = ({ from, to }) => (E(to) + E(combine(2, to, -1, from))) / 4;
      for (let n = 2; n < path.length; n++) {
        const { from, to, v } = path[n];
        const bend = combine(1, combine(1, to, -2, from), 1, path[n - 1].from);
        expect((G(path[n]) - G(path[n - 1]) + E(bend) / 4) / (k * power(v))).toBeCloseTo(1, 9);
        const hat = normaliseSpins(
          combine(1, combine(3, from, -3, path[n - 1].from), 1, path[n - 2].from),
        );
        const sizes = [weakProducts(space, hat, v), nodal(v, (node) => dotAt(hat, v, node))];
        const [kept, other] = options.constraint ? sizes : sizes.toReversed();
        expect(Math.hypot(...kept)).toBeLessThan(1e-11);
        expect(Math.hypot(...other)).toBeGreaterThan(1e-3);
      }
    });
  },
);

test.each([1, 2, 3, 4])('a fixed step has order %d on a macrospin', async (order) => {
  expect(orders(await macrospinErrors(bdf({ order }))).at(-1)).toBeGreaterThan(order - 0.25);
});

test('the manufactured solution is met at order 2', async () => {
  const [order] = orders((await manufactured({}, 24, [40, 80])).errors);
  expect(Math.abs(order - 2)).toBeLessThan(0.2);
});

test.each([2, 3, 4])('the stray field keeps order %d', async (order) => {
  const ends = await each(
    [0.02, 0.01, 0.005],
    async (k) => (await solve(switchingCube(1), bdf({ order }), k, 1)).m,
  );
  const [measured] = orders([distance(ends[0], ends[1]), distance(ends[1], ends[2])]);
  expect(measured).toBeGreaterThan(order - 0.3);
});

test.each([
  [{}, 4],
  [{ orderControl: 'stabilised' }, 4],
  [{ estimator: 'finite-difference' }, 4],
  [{ estimator: 'finite-difference', orderControl: 'stabilised', order: [1, 3] }, 3],
  [{ order: 2 }, 2],
])('with %j the steps follow the tolerance at order %d', async (options, order) => {
  const [coarse, fine] = await each([1e-8, 1e-10], (tolerance) =>
    macrospinRun({ ...options, tolerance }, undefined, order === 2 ? 0.3 : 3),
  );
  expect(fine.order).toBe(order);
  expect(Math.abs(2 / Math.log10(fine.steps / coarse.steps) / (order + 1) - 1)).toBeLessThan(0.2);
  expect(fine.error).toBeLessThan(coarse.error / 10);
});

test.each([
  // The unit circle at the rate 1, where every derivative has the size 1.
  ['predictor', 2, (tolerance) => Math.cbrt(1.8 * tolerance)],
  ['finite-difference', 2, (tolerance) => Math.cbrt(3 * tolerance)],
  ['finite-difference', 3, (tolerance) => (4 * tolerance) ** (1 / 4)],
  ['a-posteriori', 2, (tolerance) => Math.sqrt(2 * tolerance)],
])(
  'the estimator %s at order %d settles on the step of its formula',
  async (estimator, order, step) => {
    const tolerance = estimator === 'a-posteriori' ? 1e-4 : 1e-6;
    const solver = bdf({ estimator, order, tolerance });
    const { path } = await solve(macrospin(0, [1, 0, 0], [0, 0, 1]), solver, undefined, 4);
    expect(path[Math.floor(path.length / 2)].k / step(tolerance)).toBeCloseTo(1, 1);
  },
);

describe('on a mesh with fast spin waves', () => {
  const problem = (alpha) => ({
    mesh: chain(12),
    materials: scaled(alpha, 0.3),
    initial: { m: { expr: ['0.3*cos(pi*z/1e-9)', 0, 1] } },
  });
  const highest = async (alpha) => {
    const solver = bdf({ tolerance: 1e-5 });
    const { samples } = await solve({ ...problem(alpha), keep: false }, solver, undefined, 2, 0.2);
    return Math.max(...samples.map(({ order }) => order));
  };

  test('small damping caps the order', async () => {
    expect([await highest(0.01), await highest(0.5)]).toEqual([2, 4]);
  });

  test('a fixed step that would be unstable is refused', async () => {
    await expect(solve(problem(0.01), bdf({ order: 3 }), 0.01, 1)).rejects.toThrow(
      /alpha = 0.01, order 3 may amplify/,
    );
  });
});

test('a step ends on a jump of the field, and the scheme starts afresh', async () => {
  const field = [0, 0, { expr: '2*(t > 1e-12)', unit: 'T' }];
  const problem = { ...macrospin(0, [1, 0, 0], []), field };
  const { last, steps } = await solve(problem, bdf(), undefined, 2.3);
  expect(steps.some(({ t }) => Math.abs(t - 1e-12) < 1e-20)).toBe(true);
  expect(distance(mean(last), [Math.cos(2.6), Math.sin(2.6), 0])).toBeLessThan(2e-5);
});

test.each([
  {},
  { estimator: 'finite-difference', orderControl: 'stabilised' },
  { order: 4, step: 2e-14 },
])('the history of %j follows a refinement and a coarsening', async (options) => {
  const remesher = definePlugin({
    name: 'remesher',
    apiVersion: 1,
    description: 'Refines after 0.5 ps, and goes back after 1 ps',
    enabled: 'always',
    setup({ mesh, magnet }) {
      const changes = meshFree(new Float64Array(1));
      const propose = () => {
        if (changes[0] === 2 || magnet.t <= 0.5e-12 * (changes[0] + 1)) return undefined;
        return bisect(mesh, new Int8Array(mesh.elementCount).fill(++changes[0] === 1 ? 2 : -2));
      };
      return { meshControl: { state: { changes }, propose } };
    },
  });
  const problem = macrospin(0.5, [1, 0, 0], [0, 0, 1], { Kc1: 0.2 / MU0 });
  const solver = bdf({ ...options, linearTolerance: 1e-13 });
  const [fixed, moved] = await each([[], [remesher]], (plugins) =>
    solve({ ...problem, plugins }, solver, undefined, 1.5),
  );
  expect(new Set(moved.path.map(({ to }) => to.length)).size).toBe(2);
  expect(moved.steps.length).toBe(fixed.steps.length);
  expect(distance(moved.m, fixed.m)).toBeLessThan(1e-9);
});

test('the L² constraint holds pinned spins', async () => {
  const physics = { strayField: false, pinning: { surfaces: ['xmin'] } };
  const problem = { ...twisted(0.5, {}, 2), physics, plugins: [pinning] };
  const { path, m, space } = await solve(problem, bdf({ constraint: 'l2' }), 0.05, 0.4);
  const moves = nodal(m, (node) => distance(at(m, node), at(path[0].from, node)) > 0);
  expect(moves).toEqual(nodal(m, (node) => space.points[3 * node] > 0));
});

test('a drift of the length draws a warning', async () => {
  const { m, warnings } = await solve(
    macrospin(0.1, [1, 0, 0], [0, 0, 1]),
    bdf({ order: 1 }),
    0.02,
    3,
  );
  expect(Math.abs(Math.hypot(m[0], m[1], m[2]) - 1)).toBeGreaterThan(0.01);
  expect(warnings.join()).toMatch(/length of m is off/);
});

test('the L² constraint keeps a uniform state of two materials', async () => {
  const layers = ['low', 'high'].map((name) => ({ name, thickness: 1e-9, cells: 1 }));
  const problem = {
    mesh: { box: [2e-9, 1e-9], cells: [2, 1], layers },
    materials: { ...scaled(0), high: { Ms: 0.5 / MU0 } },
    initial: { m: [1, 0, 0] },
    field: tesla([0, 0, 1]),
  };
  const { m } = await solve(problem, bdf({ constraint: 'l2' }), undefined, 1);
  const exact = nodal(m, () => [Math.cos(1), Math.sin(1), 0]).flat();
  expect(distance(m, exact)).toBeLessThan(1e-4);
});

test.each([
  [{ order: [3, 2] }, undefined, 'order'],
  [{ order: 5 }, undefined, 'order'],
  [{ order: [1, 4] }, 0.1, 'order'],
  [{ estimator: 'predictor' }, 0.1, 'estimator'],
  [{ estimator: 'a-posteriori', order: 3 }, undefined, 'order'],
  [{ constraint: 'l2', mass: 'lumped' }, undefined, 'mass'],
  [{ constraint: 'l2', preconditioner: 'jacobi' }, undefined, 'preconditioner'],
])('%j with the step %s is refused', async (options, k, key) => {
  const error = await solve(twisted(1), bdf(options), k, 1).catch((e) => e);
  expect(error).toBeInstanceOf(InputError);
  expect(error.path).toEqual(['solver', key]);
});

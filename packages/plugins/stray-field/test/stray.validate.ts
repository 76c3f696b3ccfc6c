import { convergenceOrders } from '@spinloom/testing';
import {
  AXES,
  cube,
  energies,
  expectWithin,
  FK,
  GCR,
  helix,
  JN,
  NM,
  prism,
  SYM,
} from './stray-support.js';

// Unless a paper is named, the discrete values are from a separate dense implementation.
const tolerance = 1e-7;
const published = {
  method: GCR,
  flux: 'elementwise',
  energies: ['scalar', 'vector'],
  quadrature: 'nodal',
  tolerance,
};

test("the first two rows of Exl's table 1, and the helix on the finer cube", async () => {
  const [coarse] = await energies(cube(13), published, [AXES[2]]);
  const [fine, twisted] = await energies(cube(20), published, [AXES[2], helix]);
  for (const [found, printed, N] of [
    [coarse, 0.1652, 0.33043657],
    [fine, 0.1659, 0.33199191],
  ]) {
    expectWithin(found.scalar, printed, 1e-4);
    expectWithin(found.E, found.scalar, 1e-7);
    expectWithin(2 * found.scalar, N, 1e-7);
  }
  expectWithin(2 * coarse.vector, 0.33912687, 1e-7);
  expectWithin(twisted.E, 0.2292827, 1e-7);
  expectWithin(twisted.scalar, 0.2270748, 1e-7);
});

test.each([
  [8, { method: FK }, 0.32652506, 0.2226729, 1e-7],
  [8, { method: GCR, flux: 'elementwise' }, 0.32652506, 0.2104071, 1e-7],
  [8, { method: GCR }, 0.32652506, 0.2217685, 1e-7],
  [8, { method: SYM }, 0.3302, 0.2267, 1e-4],
  [8, { method: JN }, 0.33019, 0.2268, 1e-4],
  [20, { method: FK }, 0.33199191, 0.2348643, 1e-7],
  [20, { method: GCR }, 0.33199191, 0.2347551, 1e-7],
])('a cube of %s³ cells with %j', async (n, options, N, E, gap) => {
  const [uniform, twisted] = await energies(cube(n), { ...options, tolerance }, [AXES[0], helix]);
  expectWithin(2 * uniform.E, N, gap);
  expectWithin(twisted.E, E, gap);
});

test.each([
  [8, 'elementwise', 0.2193458],
  [8, 'conservative', 0.2194591],
  [20, 'conservative', 0.2343227],
])('the nodal formula for the helix on %s³ cells with the %s flux', async (n, flux, E) => {
  const [found] = await energies(
    cube(n),
    { energies: ['scalar'], quadrature: 'nodal', flux, tolerance },
    [helix],
  );
  expectWithin(found.scalar, E, 1e-7);
});

test.each([
  [[100, 50, 10], [20, 10, 2], { method: FK }, [0.07810264, 0.16198601, 0.73035009], 1e-7],
  [[100, 50, 10], [20, 10, 2], { method: SYM }, [0.08125, 0.16792, 0.73751], 1e-4],
  [[100, 50, 10], [20, 10, 2], { method: JN }, [0.08128, 0.16796, 0.73727], 1e-4],
  [[100, 50, 10], [20, 10, 2], { method: FK, interpolation: 'l2' }, [0.0824, 0.1702, 0.7417], 1e-4],
  [[100, 50, 10], [40, 20, 4], { method: GCR }, [0.08184743, 0.16913693, 0.74011137], 1e-7],
  [[500, 125, 3], [100, 25, 1], { method: FK }, [0.00819928, 0.03433126, 0.94201894], 1e-7],
])(
  'the factors of the prism %j on %j cells with %j',
  async (sides, cells, options, factors, gap) => {
    const found = await energies(prism(sides, cells), { ...options, tolerance }, AXES);
    factors.forEach((N, d) =>
      expectWithin((2 * found[d].E) / (sides[0] * sides[1] * sides[2]), N, gap),
    );
  },
);

// The first three potentials are Führer's.
test.each([
  [FK, 8],
  [GCR, 8],
  [SYM, 6],
  [JN, 6],
])('%s converges to the exact energies of the unit ball', async (method, n) => {
  const exact = [2 / 9, 2 / 5, 2 / 3, 8 / 75].map((E) => E * Math.PI);
  const states = [
    AXES[2],
    (p) => p,
    (p) => p.map((x) => x / (Math.hypot(...p) || 1)),
    ([x, y]) => [x, -y, 0],
    ([x, y]) => [-y, x, 0],
  ];
  const [coarse, fine] = [
    await energies({ sphere: { radius: NM }, size: (2 * NM) / n }, { method }, states),
    await energies({ sphere: { radius: NM }, size: NM / n }, { method }, states),
  ];
  exact.forEach((E, i) => {
    expectWithin(fine[i].E / E, 1, 1.1 / n ** 2);
    expectWithin(convergenceOrders([coarse, fine].map((found) => 1 - found[i].E / E))[0], 2, 0.2);
  });
  expectWithin(fine[4].E, 0, 1e-4);
});

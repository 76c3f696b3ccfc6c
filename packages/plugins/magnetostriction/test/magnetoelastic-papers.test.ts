import { lumpedMass, massMatrix, Space, stiffnessMatrix } from '@spinloom/fem';
import { magnetostriction } from '@spinloom/magnetostriction';
import { schemes } from '@spinloom/schemes';
import { convergenceOrders, fieldOf, simulate } from '@spinloom/testing';
import { ELL, ENERGY, FECOSIB, field, normington } from '../../../../test/support/fecosib.js';

const run = (settings) => simulate(normington(settings), [magnetostriction, schemes]);
const sum = (list, f) => [...list].reduce((total, value, i) => total + f(value, i), 0);
const NINE = [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => [i, j]));

test('the discrete energy law of Normington and Ruggeri holds to round-off', async () => {
  const [k, theta, alpha] = [2e-13, 0.7, 0.3];
  const axes = [
    [1, 2, 2],
    [2, 1, -2],
    [-2, 2, -1],
  ].map((axis) => axis.map((x) => x / 3));
  const material = {
    alpha,
    c11: 250e9,
    c12: 160e9,
    c44: 118e9,
    lambdaS: undefined,
    lambda100: -4e-3,
    lambda111: 2e-3,
    crystalAxes: axes.slice(0, 2),
  };
  const { samples, snapshots } = await run({
    sides: [6, 4, 5],
    cells: [2, 2, 2],
    m: { random: { seed: 5 } },
    step: k,
    theta,
    material,
    boundaries: { xmax: { traction: [1e8, 2e8, 0] } },
    stage: { run: { duration: 4 * k, every: k, snapshots: k }, field: field([0.1, 0, 0.2]) },
  });

  // The tensors and the vertex rule, written out without the plugin's code.
  const cubic = (p, q, r) => (e) =>
    NINE.map(
      ([i, j]) =>
        q * (i === j) * (e[0] + e[4] + e[8]) +
        r * (e[3 * i + j] + e[3 * j + i]) +
        (p - q - 2 * r) *
          sum(axes, (a) => a[i] * a[j] * sum(NINE, ([c, d], n) => a[c] * a[d] * e[n])),
    );
  const [C, Z] = [cubic(250e9, 160e9, 118e9), cubic(-4e-3, 2e-3, 1.5e-3)];
  const outer = (a, b) => NINE.map(([i, j]) => a[i] * b[j]);
  const minus = (a, b) => a.map((x, i) => x - b[i]);
  const contract = (a, b) => sum(a, (x, i) => x * b[i]);
  const { mesh } = snapshots[0];
  const space = new Space(mesh);
  const square = (matrix, x) => {
    let total = 0;
    matrix.forEach(
      (i, j, place) =>
        (total += matrix.values[place] * sum([0, 1, 2], (d) => x[3 * i + d] * x[3 * j + d])),
    );
    return total;
  };
  const at = (values, node) => [...values.subarray(3 * node, 3 * node + 3)];
  const state = (n, corner) => {
    const p = at(fieldOf(snapshots[n], 'm'), mesh.tetrahedra[corner]).map(
      (x, _, m) => x / Math.hypot(...m),
    );
    const strain = [0, 3, 5, 3, 1, 4, 5, 4, 2].map(
      (c) => fieldOf(snapshots[n], 'strain')[6 * (corner >> 2) + c],
    );
    return { p, free: Z(outer(p, p)), e: minus(strain, Z(outer(p, p))) };
  };
  const rate = (name, n) =>
    minus(fieldOf(snapshots[n], name), fieldOf(snapshots[Math.max(0, n - 1)], name)).map(
      (x) => x / k,
    );

  for (let n = 1; n <= 4; n++) {
    const v = rate('m', n);
    const gilbert =
      ((k * alpha * FECOSIB.Ms) / FECOSIB.gamma) *
      sum(lumpedMass(space), (volume, node) => volume * contract(at(v, node), at(v, node)));
    const numerical =
      k * k * (theta - 0.5) * 2 * FECOSIB.A * square(stiffnessMatrix(space), v) +
      (FECOSIB.density / 2) * square(massMatrix(space), minus(rate('u', n), rate('u', n - 1)));
    const elastic = sum(mesh.tetrahedra, (node, corner) => {
      const [before, after] = [state(n - 1, corner), state(n, corner)];
      const change = minus(after.e, before.e);
      const remainder =
        contract(C(after.e), minus(after.free, before.free)) -
        2 * k * contract(C(before.e), Z(outer(before.p, at(v, node))));
      return (mesh.volumes[corner >> 2] / 4) * (contract(C(change), change) / 2 + remainder);
    });
    expect(
      Math.abs(samples[n].E_total - samples[n - 1].E_total + gilbert + numerical + elastic) /
        samples[0].E_total,
    ).toBeLessThan(1e-13);
  }
});

test('their bar in a field has the values of an independent program, and loses energy at every step', async () => {
  const { samples, last } = await run({
    sides: [20, 6, 6],
    cells: [20, 6, 6],
    m: [1, 0, 0],
    step: 2e-12,
    stage: { run: { duration: 1e-9, every: 2e-12 }, field: field([0, 7e-4, 0]) },
  });
  expect([last.mx, last.my, last.mz]).toEqual(
    [0.97318, 0.00097, -0.23027].map((value) => expect.closeTo(value, 4.7)),
  );
  expect([last.ux, last.uy, last.uz].map((u) => (1e4 * u) / ELL)).toEqual(
    [2.609, 0.25, -1.734].map((value) => expect.closeTo(value, 2.7)),
  );
  expect([samples[0].E_total / ENERGY, last.E_total / ENERGY]).toEqual([
    expect.closeTo(1.85638e-2, 6),
    expect.closeTo(5.93e-5, 6.4),
  ]);
  expect(samples.slice(1).every(({ E_total }, i) => E_total < samples[i].E_total)).toBe(true);
});

const hotCube = (step, theta, rest = {}) =>
  run({
    sides: [6, 6, 6],
    cells: [2, 2, 2],
    m: { random: { seed: 1 } },
    step,
    theta,
    material: { alpha: 0.001 },
    stage: { run: { duration: 1e-11, every: 1e-12 } },
    ...rest,
  });

test('the error of the unit length is linear in the step', async () => {
  const errors = [];
  for (const step of [2e-14, 1e-14, 5e-15]) {
    const [snapshot] = (await hotCube(step)).snapshots;
    const m = fieldOf(snapshot, 'm');
    errors.push(
      sum(
        lumpedMass(new Space(snapshot.mesh)),
        (volume, node) => volume * (Math.hypot(...m.subarray(3 * node, 3 * node + 3)) ** 2 - 1),
      ),
    );
  }
  convergenceOrders(errors).forEach((order) => expect(Math.abs(order - 1)).toBeLessThan(0.05));
});

test('a larger θ loses more energy', async () => {
  const energies = [];
  for (const theta of [0.50000005, 0.505, 0.6, 0.8, 1])
    energies.push((await hotCube(5e-15, theta)).last.E_total);
  expect(energies.slice(1).every((energy, i) => energy < energies[i])).toBe(true);
});

test('the projected scheme of Baňas et al. keeps |m| = 1, and tends to the default scheme at order 1', async () => {
  const settings = {
    sides: [6, 5, 4],
    cells: [2, 2, 2],
    m: [1, 0.5, 0.2],
    material: { alpha: 0.2, lambdaS: 3e-3 },
    stage: { run: { duration: 4e-12, every: 4e-12 }, field: field([0, 0, 0.3]) },
  };
  const scenario = normington({ ...settings, step: 1e-15 });
  scenario.physics.magnetostriction.integrator = 'trapezoidal';
  const exact = (await simulate({ ...scenario, solver: { step: 2e-15 } }, [magnetostriction])).last;
  const errors = [];
  for (const step of [2e-14, 1e-14, 5e-15])
    errors.push(
      Math.abs((await run({ ...settings, step, theta: 1, scheme: 'tps1' })).last.my - exact.my),
    );
  convergenceOrders(errors).forEach((order) => expect(Math.abs(order - 1)).toBeLessThan(0.15));

  const { snapshots, samples } = await hotCube(2e-14, 1, { scheme: 'tps1', mass: 'consistent' });
  expect(Math.hypot(...fieldOf(snapshots[0], 'm').subarray(39, 42))).toBeCloseTo(1, 14);
  expect(samples.slice(1).every(({ E_exchange }, i) => E_exchange < samples[i].E_exchange)).toBe(
    true,
  );
});

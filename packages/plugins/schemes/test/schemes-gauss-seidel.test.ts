import { MU0 } from '@spinloom/core';
import { convergenceOrders, largestGap, withModel } from '@spinloom/testing';
import { schemes } from '@spinloom/schemes';
import { GaussSeidel } from '../src/gauss-seidel.js';
import {
  chain,
  each,
  expectRatios,
  forms,
  hedgehog,
  lengthError,
  macrospin,
  macrospinErrors,
  modeFactor,
  NM,
  nodal,
  PS,
  scaled,
  solve,
} from './schemes-support.js';

const scheme = 'gauss-seidel';
const cross = (a, b) => [1, 2, 0].map((p) => a[p] * b[(p + 1) % 3] - a[(p + 1) % 3] * b[p]);

/** The L² error at t = 0.1 for the solution of Xie, Miao and Yang. Their time is ours over 1 + α². */
function manufacturedError(n, k, alpha) {
  const unit = PS * (1 + alpha ** 2);
  const exact = (z, t) => {
    const p = Math.cos(Math.PI * z);
    return [Math.cos(p) * Math.sin(t), Math.sin(p) * Math.sin(t), Math.cos(t)];
  };
  const source = (z, t) => {
    const p = Math.cos(Math.PI * z);
    const [slope2, bend] = [(Math.PI * Math.sin(Math.PI * z)) ** 2, -(Math.PI ** 2) * p];
    const [cos, sin] = [Math.cos(p), Math.sin(p)];
    const laplacian = [-cos * slope2 - sin * bend, -sin * slope2 + cos * bend, 0];
    const torque = cross(
      exact(z, t),
      laplacian.map((x) => x * Math.sin(t)),
    );
    const damping = cross(exact(z, t), torque);
    const rate = [cos * Math.cos(t), sin * Math.cos(t), -Math.sin(t)];
    return rate.map((x, d) => (x + torque[d] + alpha * damping[d]) / unit);
  };
  const scenario = { mesh: chain(n), materials: scaled(alpha), initial: { m: [0, 0, 1] } };
  return withModel(scenario, [schemes], (model) => {
    const { m, lattices } = model.magnet;
    const { space } = lattices[0];
    const sample = (f, t) =>
      Float64Array.from(nodal(m, (i) => f(space.points[3 * i + 2] / NM, t)).flat());
    const method = new GaussSeidel(model, model.backend, 'rotation', (t) =>
      sample(source, t / unit),
    );
    const step = {
      k: k * unit,
      from: m,
      to: model.vectors.create(),
      velocity: model.vectors.create(),
    };
    for (let i = 0; i < Math.round(0.1 / k); i++) {
      method.solve({ ...step, t: i * step.k });
      m.set(step.to);
    }
    const { gap, lumped } = forms(space);
    return gap(m, sample(exact, 0.1), lumped);
  });
}

test('the manufactured solution has the errors of the paper', async () => {
  const errors = (n, steps, alpha) => each(steps, (k) => manufacturedError(n, k, alpha));
  const steps = [2.5e-3, 1.25e-3, 6.25e-4];
  expectRatios(await errors(200, steps, 0.01), [1.6401472e-3, 8.5168742e-4, 4.3531639e-4], 1e-7);
  expectRatios(await errors(2000, [2e-2, 2.5e-3], 0.01), [8.8170141e-3, 1.6390874e-3], 1e-7);
  expectRatios(await errors(2000, [2e-2, 2.5e-3], 0), [8.8434969e-3, 1.6505646e-3], 1e-7);
  expectRatios(await errors(16, [1e-5], 0.01), [2.9391888e-4], 1e-7);
});

test('one mode is multiplied by its matrix', async () => {
  expectRatios(await modeFactor(32, 0.1, { scheme }, 0.0101, 10), [0.55236917, 0.68505332], 2e-8);
});

test('the rotation keeps the length to round-off', async () => {
  const { m } = await solve(hedgehog(4), { scheme }, 0.02, 2);
  expect(lengthError(m)).toBeLessThan(1e-14);
});

test('an undamped macrospin turns by 2 atan(kH/2)', async () => {
  const { last } = await solve(macrospin(0, [1, 0, 1], [0, 0, 3]), { scheme }, 0.5, 0.5);
  expect(Math.atan2(last.my, last.mx)).toBeCloseTo(2 * Math.atan(0.75), 14);
  expect(last.mz).toBeCloseTo(Math.SQRT1_2, 14);
});

test.each(['rotation', 'projection'])('the %s is of first order on a macrospin', async (update) => {
  expectRatios(convergenceOrders(await macrospinErrors({ scheme, update })), [1, 1], 0.1);
});

test('a resting wall is shifted in proportion to the step', async () => {
  const x = '(z/1e-9 - 10)';
  const wall = {
    mesh: chain(200, 20),
    materials: scaled(0.5, 1, { Ku: 0.5 / MU0, easyAxis: [1, 0, 0] }),
    initial: { m: { expr: [`tanh(${x})`, `1/cosh(${x})`, 0] } },
  };
  const errors = await each([0.1, 0.05], async (k) => {
    const { m, path } = await solve(wall, { scheme }, 1.25 * k, 25);
    const first = (state) => state.filter((_, i) => i % 3 === 0);
    return largestGap(first(m), first(path[0].from));
  });
  expectRatios(errors, [0.124, 0.061], 0.02);
});

// The disk of Normington and Ruggeri, by their own algorithms.
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { MU0 } from '@spinloom/core';
import { convergenceOrders, simulate } from '@spinloom/testing';
import {
  BA,
  BE,
  material,
  physics,
  skyrmionRadius,
} from '../../../../test/support/two-lattices.js';
import { expectBelow, expectNear, NM, PS } from '../../../../test/support/scaled.js';

const disk = (size, stages, solver?) =>
  simulate(
    {
      mesh: { cylinder: { diameter: 60 * NM, thickness: NM }, size },
      materials: { all: { ...material, alpha: 5e-3, Dinterface: -3e-3 } },
      initial: { m: { expr: ['2*x/10e-9', '2*y/10e-9', '1 - (x^2 + y^2)/10e-9^2'] } },
      physics,
      solver,
      stages,
    },
    [antiferromagnet],
  );

test('the skyrmion converges to the radius and the energy of the radial solution', async () => {
  const gaps = [];
  for (const [size, tolerance] of [
    [3, 0.05],
    [1.5, 0.015],
    [0.75, 0.005],
  ]) {
    const {
      snapshots: [snapshot],
      last,
    } = await disk(size * NM, [{ relax: {} }]);
    expectNear(skyrmionRadius(snapshot), 16.05 * NM, tolerance);
    const uniform = -BE * material.Ms * snapshot.mesh.volumes.reduce((sum, volume) => sum + volume);
    gaps.push(Math.abs((uniform - last.E_total) / (8526 * MU0 * material.Ms ** 2 * NM ** 3) - 1));
  }
  expectBelow(gaps[2], 0.01);
  for (const order of convergenceOrders(gaps)) expectNear(order, 2, 0.1);
});

test.each([
  ['decoupled-flow', 'L2'],
  ['decoupled-flow', 'H1'],
  ['coupled-flow', 'lumped'],
])('%s in %s finds the skyrmion', async (method, metric) => {
  const step = metric === 'lumped' ? 5e-3 : 1e-3;
  const { snapshots } = await disk(3 * NM, [{ relax: { method, metric, step, tolerance: 1e-3 } }]);
  expectNear(skyrmionRadius(snapshots[0]), 16.05 * NM, 0.05);
});

test('the net magnetisation of the skyrmion follows a slow pulse and returns to zero', async () => {
  const field = { expr: ['100*sin(pi*t/50e-12)^2', 0, 0], unit: 'mT' };
  const { samples, warnings } = await disk(3 * NM, [
    { relax: {} },
    { run: { duration: 50 * PS, every: PS }, field },
  ]);
  const net = samples.map(({ Mnet_x }) => Mnet_x / material.Ms);
  // Only the part of the field across the Néel vector cants the lattices.
  const across = 0.2 / (2 * BE + BA);
  expectBelow(net[26], across);
  expect(net[26]).toBeGreaterThan(across / 2);
  expectBelow(Math.abs(net.at(-1)), 0.02 * across);
  expect(warnings).toEqual([]);
});

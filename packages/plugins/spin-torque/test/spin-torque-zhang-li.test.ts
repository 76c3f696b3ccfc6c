import { convergenceOrders, fieldOf, largestGap } from '@spinloom/testing';
import fc from 'fast-check';
import { expectBelow, expectNear } from '../../../../test/support/scaled.js';
import {
  cell,
  lasting,
  runner,
  torqueField,
  dot,
  GAMMA,
  imbalance,
  MAGNETON_PER_E,
  stack,
} from '../../../../test/support/torques.js';

const Ms = 8e5;
const magnet = { Ms, A: 13e-12, alpha: 0.1 };
const { run, inspect } = runner({ mesh: cell });

describe('Zhang-Li', () => {
  const drift = (PJ, xi, own = Ms) => (-PJ * MAGNETON_PER_E) / (own * (1 + xi ** 2));

  test('the field of a faint ramp in any direction, over two regions', () => {
    const number = fc.integer({ min: -9, max: 9 });
    const triple = fc.tuple(number, number, number).filter((v) => v.some((x) => x !== 0));
    const property = fc.asyncProperty(triple, triple, async (q, j) => {
      const B = await inspect(
        {
          mesh: stack([
            ['a', 1],
            ['b', 3, 2],
          ]),
          materials: { all: { ...magnet, polarisation: 0.6, xi: 0.3 } },
          physics: { zhangLi: { currentDensity: j.map((x) => x * 1e12) } },
          initial: { m: { expr: [`(${q[0]})*x + (${q[1]})*y + (${q[2]})*z`, 0, 1] } },
        },
        torqueField,
      );
      const slope = (drift(0.6e12, 0.3) * dot(q, j)) / GAMMA;
      const exact = B.map((_, i) => [-0.3 * slope, -slope, 0][i % 3]);
      expect(largestGap(B, exact)).toBeLessThan(1e-13);
    });
    return fc.assert(property, { numRuns: 10 });
  });

  /** The speed of a wall in a wire along x, from the last two rows. */
  async function wallSpeed(all, physics = {}, duration = 1e-9) {
    const { samples } = await run({
      mesh: { box: ['200 nm', '2 nm', '3 nm'], cells: [200, 1, 1], periodic: ['y', 'z'] },
      materials: { all: { ...magnet, Ku: 2e5, easyAxis: [0, 0, 1], polarisation: 1, ...all } },
      physics: { zhangLi: { currentDensity: [2e11, 0, 0] }, ...physics },
      initial: { m: { expr: [0, 1, 'sinh((100e-9 - x)/8e-9)'] } },
      stages: ['relax', ...lasting(duration)],
    });
    const [a, b] = samples.slice(-2);
    expectBelow(imbalance(samples.slice(1)), 1e-2);
    return (100e-9 * (b.mz - a.mz)) / (b.t - a.t);
  }

  test('with ξ = α a wall drifts with the electrons at u', async () => {
    expectNear(drift(1e12, 0.05), -72.17, 1e-4);
    expectNear(await wallSpeed({ xi: 0.1 }), drift(2e11, 0.1), 5e-3);
  });

  // A DMI holds the angle of the wall, as a hard axis would.
  test.each([
    ['plain', {}, {}],
    ['with inertia', { inertia: 1e-13 }, { inertial: {} }],
  ])('below the Walker breakdown it moves at ξu/α: %s', async (_, more, physics) => {
    const speed = await wallSpeed({ alpha: 0.3, xi: 0.6, Dbulk: -1e-3, ...more }, physics);
    expectNear(speed, 2 * drift(2e11, 0.6), 1e-2);
  });

  test('a wall of an antiferromagnet moves at the mean ξu of its lattices over α', async () => {
    const all = { alpha: 0.3, xi: 0.6, polarisation2: 0.5, A0: -2e-12, latticeConstant: 1e-9 };
    const speed = await wallSpeed(all, { antiferromagnet: {} }, 2e-10);
    expectNear(speed, 2 * drift(1.5e11, 0.6), 1e-2);
  });

  test('a spin wave gets its Doppler shift, at second order in time', async () => {
    const [q, h, tilt, T] = [(2 * Math.PI) / 40e-9, 2.5e-9, 1e-5, 2e-11];
    const errors = [];
    for (const step of [T / 50, T / 100, T / 200]) {
      const { snapshots } = await run({
        mesh: { box: ['40 nm', '2 nm', '3 nm'], cells: [16, 1, 1], periodic: ['x', 'y', 'z'] },
        materials: { all: { ...magnet, alpha: 0, polarisation: 1 } },
        physics: { zhangLi: { currentDensity: [{ expr: '5e23*t' }, 0, 0] } },
        initial: { m: { expr: [`${tilt}*cos(${q}*x)`, `${tilt}*sin(${q}*x)`, 1] } },
        solver: { step },
        stages: lasting(T),
      });
      // The exact phase on this mesh.
      const exchange = ((2 * GAMMA * 13e-12) / Ms) * ((2 * Math.sin((q * h) / 2)) / h) ** 2;
      const phase = exchange * T - (drift((5e23 * T * T) / 2, 0) * Math.sin(q * h)) / h;
      const [x, y] = fieldOf(snapshots.at(-1), 'm');
      errors.push(Math.hypot(x / tilt - Math.cos(phase), y / tilt - Math.sin(phase)));
    }
    expectBelow(errors[2], 1e-3);
    for (const order of convergenceOrders(errors)) expectNear(order, 2, 0.07);
  });
});

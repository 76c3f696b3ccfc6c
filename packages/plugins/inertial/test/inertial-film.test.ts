import { definePlugin, localEnergy, MU0 } from '@spinloom/core';
import { inertial } from '@spinloom/inertial';
import { largestGap, simulate } from '@spinloom/testing';
import {
  cell,
  expectBelow,
  expectNear,
  physics,
  PS,
  ringing,
} from '../../../../test/support/scaled.js';

/** The local field −Ms mz of a thin film. */
const thinFilm = definePlugin({
  name: 'thinFilm',
  apiVersion: 1,
  description: 'Shape anisotropy of a film',
  enabled: 'always',
  setup: ({ magnet }) => ({
    terms: localEnergy('thinFilm', magnet, (region, { Ms }) => ({
      evaluate(m, gradient) {
        gradient[2] = MU0 * Ms[region] ** 2 * m[2];
        return (gradient[2] * m[2]) / 2;
      },
      hessian: (_, hessian) => void (hessian[8] = MU0 * Ms[region] ** 2),
    })),
  }),
});

describe("Ruggeri's film", () => {
  const film = (stages, solver, initial, inertia = 0.023 * 12.3e-12) =>
    simulate(
      {
        mesh: cell,
        physics,
        solver,
        stages,
        initial: { m: [1, 0, 0], ...initial },
        materials: {
          all: {
            Ms: 8e5,
            A: 1.3e-11,
            alpha: 0.023,
            gamma: '2.211e5 m/(A s)',
            Ku: 500,
            easyAxis: [1, 0, 0],
            inertia,
          },
        },
      },
      [inertial, thinFilm],
    );
  /** mz every 0.1 ps. The pulse ends with the first stage, so the velocity must cross to the second. */
  async function pulse(solver, inertia?) {
    const field = { expr: [0, '8000*sin(2*pi*500e9*t)', 0], unit: 'A/m' };
    const stages = [
      { run: { duration: 2 * PS, every: 0.1 * PS }, field },
      { run: { duration: 28 * PS, every: 0.1 * PS } },
    ];
    const { samples } = await film(stages, solver, {}, inertia);
    return samples.filter((_, i) => i !== 21).map(({ mz }) => mz);
  }
  const TABLE = [-1.22105e-3, 0.59087e-3, -1.04115e-3, -0.6656e-3, 0.11449e-3, 0.15119e-3];
  const listed = (mz) => [10, 20, 50, 100, 200, 300].map((i) => mz[i]);
  let exact;
  beforeAll(async () => (exact = await pulse({ step: 1e-15 })));

  test('converges to the table of an independent ODE solution', () => {
    expectBelow(largestGap(listed(exact), TABLE), 4e-8);
  });
  test('is close to it with default settings', async () => {
    expectBelow(largestGap(await pulse({}), exact), 5e-6);
  });
  test.each([
    ['angular-momentum', 100e-15, 2.7e-4],
    ['angular-momentum', 10e-15, 2.8e-6],
    ['inertial-tps', 100e-15, 1.0e-3],
    ['inertial-tps', 10e-15, 3.2e-4],
    ['inertial-tps', 1e-15, 4.2e-5],
  ])('%s at a step of %d s is off by %d', async (scheme, step, error) => {
    expectNear(largestGap(await pulse({ scheme, step }), exact), error, 0.05);
  });
  test('without inertia it follows plain LLG', async () => {
    const mz = await pulse({ step: 2e-15 }, 0);
    expectNear(mz[10], -1.1232e-3, 1e-4);
    expectNear(mz[50], 4.69e-6, 2e-3);
  });

  test('nutates at 576.51 GHz and decays at 7.936e10/s', async () => {
    const { samples } = await film(
      [{ run: { duration: 10 * PS, every: 0.1 * PS } }],
      {},
      { mVelocity: [0, 0, 1e9] },
    );
    // Second differences remove the slow precession.
    const fast = samples.slice(2).map(({ mz }, i) => mz - 2 * samples[i + 1].mz + samples[i].mz);
    const { frequency, decay } = ringing(fast, 0.1 * PS);
    expectNear(frequency, 576.51e9, 3e-4);
    expectNear(decay, 7.936e10, 1e-3);
  });
  test('precesses at 0.9185 GHz and decays at 1.941e9/s', async () => {
    const { samples } = await film(
      [{ run: { duration: '2 ns', every: 20 * PS } }],
      {},
      { m: [1, 1e-3, 0] },
    );
    const { frequency, decay } = ringing(
      samples.slice(15).map(({ my }) => my),
      20 * PS,
    );
    expectNear(frequency, 0.9185e9, 3e-4);
    expectNear(decay, 1.941e9, 1e-3);
  });
});

import { MU0 } from '@spinloom/core';
import { fieldOf, simulate } from '@spinloom/testing';
import { schemes } from './index.js';

const Ms = 8e5;
const rate = 1.7595e11 * MU0 * Ms;
const run = (k, steps) => ({ duration: (k * steps) / rate, every: k / rate });

test.each([
  ['tps1', [2.0323e-2, 1.0502e-2, 5.3415e-3]],
  ['tps1-projection-free', [1.0473e-1, 5.3538e-2, 2.7063e-2]],
])('%s has its first-order errors on a macrospin', async (scheme, errors) => {
  for (const [i, k] of [0.1, 0.05, 0.025].entries()) {
    const { last } = await simulate(
      {
        mesh: { box: ['2 nm', '3 nm', '4 nm'], cells: [1, 1, 1] },
        materials: { all: { Ms, A: 13e-12, alpha: 0.5 } },
        initial: { m: [1, 0, 0] },
        solver: { scheme, step: k / rate, mass: i === 1 ? 'lumped' : 'consistent' },
        stages: [{ run: run(k, 2 / k), field: [0, 0, `${Ms} A/m`] }],
      },
      [schemes],
    );
    expect(
      Math.hypot(last.mx + 0.02183248, last.my - 0.7473811, last.mz - 0.66403677) / errors[i],
    ).toBeCloseTo(1, 4);
  }
});

// The chiral film of Hrkac et al.
const film = (scheme, stages) => ({
  mesh: { box: ['80 nm', '80 nm', '10 nm'], cells: [16, 16, 2] },
  materials: {
    all: { Ms, A: (MU0 * Ms * Ms * 1e-16) / 2, Dbulk: MU0 * Ms * Ms * 1e-8, alpha: 0.08 },
  },
  initial: { m: [0.01, -0.01, Math.sqrt(1 - 2e-4)] },
  solver: { scheme, step: 0.0221 / rate },
  stages,
});

test('a stage that needs unit length says that it normalises', async () => {
  const stages = [
    { run: run(0.0221, 3) },
    { run: run(0.0221, 1), set: { 'solver.scheme': 'auto' } },
  ];
  const { snapshots, warnings } = await simulate(film('tps1-projection-free', stages), [schemes]);
  const [drifted, unit] = snapshots.map((snapshot) =>
    Math.hypot(...fieldOf(snapshot, 'm').subarray(0, 3)),
  );
  expect([drifted > 1.001, unit]).toEqual([true, expect.closeTo(1, 13)]);
  expect(warnings).toContainEqual(expect.stringMatching(/normalises/));
});

test('a first-order scheme needs a fixed step', async () => {
  await expect(
    simulate({ ...film('tps1', ['relax']), solver: { scheme: 'tps1' } }, [schemes]),
  ).rejects.toThrow(/Give solver.step/);
});

import { adaptivity } from '@spinloom/adaptivity';
import { Engine } from '@spinloom/core';
import { schemes } from '@spinloom/schemes';
import { fieldOf, simulate } from '@spinloom/testing';
import {
  B,
  bumpError,
  bumpPlugins,
  centreOfRefinement,
  L,
  material,
  movingBump,
  T,
} from './adaptivity-support.js';
import { peak, runExample } from '../../../../test/support/command.js';

test('X4 converges at rate 1, and the recovery indicator is within 20% of the error', async () => {
  const cells = [42, 54, 70];
  const errors = [];
  for (const n of cells) {
    const scenario = movingBump(n, { tolerance: 1 }, 0.01, {
      solver: { step: T / 2000, threads: 1 },
    });
    const engine = await Engine.create(scenario, { plugins: bumpPlugins });
    const found = [];
    engine.snapshots.subscribe((snapshot) => {
      const { model } = engine.prepared;
      const { error, size } = bumpError(snapshot.mesh, fieldOf(snapshot, 'm'), snapshot.t);
      const relative = Math.sqrt(model.meshControl.estimate(model).reduce((a, b) => a + b));
      found.push({ error, ratio: (relative * Math.hypot(size, Math.SQRT1_2)) / error });
    });
    expect((await engine.run()).status).toBe('completed');
    for (const { ratio } of found) expect(Math.abs(ratio - 1)).toBeLessThan(0.2);
    errors.push(peak(found, 'error'));
    // Independent values for the interpolant on right triangles.
    if (n < 70) expect(found[0].error / { 42: 0.3122, 54: 0.2446 }[n]).toBeCloseTo(1, 2);
  }
  for (const i of [1, 2])
    expect(Math.log(errors[i - 1] / errors[i]) / Math.log(cells[i] / cells[i - 1])).toBeCloseTo(
      1,
      1,
    );
});

test('in X4 the mesh follows the bump, and holds the error near the tolerance', async () => {
  const scenario = movingBump(16, { tolerance: 0.25 }, 0.2, { solver: { tolerance: 2e-3 } });
  for (const snapshot of (await simulate(scenario, bumpPlugins)).snapshots) {
    const { mesh, t } = snapshot;
    const { error, size } = bumpError(mesh, fieldOf(snapshot, 'm'), t);
    expect(error / size).toBeLessThan(0.35);
    for (const x of centreOfRefinement(mesh)) expect(Math.abs(x - 0.3 - t / T)).toBeLessThan(0.1);
  }
});

test.each([
  { scheme: 'auto', tolerance: 2e-3 },
  { scheme: 'bdf', tolerance: 1e-4 },
])('in X5 the mesh follows the wall and returns to the coarse one: %j', async (solver) => {
  const angle = `pi/2*sin(pi*min(0.125, max(-0.125, x/${L} - 0.2))/0.25)`;
  const { samples, snapshots } = await simulate(
    {
      mesh: { box: [L, 0.05 * L, 0.05 * L], cells: [20, 1, 1] },
      materials: { all: material(0.1, 1) },
      physics: { adaptivity: { tolerance: 0.12 } },
      initial: { m: { expr: [0, `cos(${angle})`, `sin(${angle})`] } },
      solver,
      stages: [
        { run: { duration: T, every: T / 20, snapshots: T / 20 }, field: [0, 0, `${-50 * B} T`] },
      ],
    },
    [adaptivity, schemes],
  );
  const moving = samples.flatMap(({ mz }, i) => (mz > -0.2 ? [i] : []));
  expect(moving.length).toBeGreaterThan(2);
  for (const i of moving)
    expect(
      Math.abs(centreOfRefinement(snapshots[i].mesh)[0] - (1 - samples[i].mz) / 2),
    ).toBeLessThan(0.1);
  expect(samples[14].mz).toBeLessThan(-0.99);
  expect(samples.at(-1).nodes).toBe(21 * 4);
});

test('wall-strip goes the distance of Schryer and Walker on a fifth of the nodes', () => {
  const { rows, summary } = runExample('wall-strip');
  const distance = 256e-9 * (rows.at(-1).mx - rows[0].mx);
  expect(Math.abs(distance / ((1.7595e11 * 6e-9 * 0.3 * 0.4e-9) / 2) - 1)).toBeLessThan(0.01);
  expect(peak(rows, 'nodes')).toBeLessThanOrEqual((257 * 5 * 5) / 5);
  expect(peak(rows, 'E_balance')).toBeLessThan(1e-4 * rows.at(-1).W_dissipated);
  expect(summary.warnings).toEqual([]);
});

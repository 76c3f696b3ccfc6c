import { largestGap, oscillationFrequency } from '@spinloom/testing';
import { expectBelow, expectNear } from '../../../../test/support/scaled.js';
import { GAMMA, imbalance, meanOf, runner, stack, unit } from '../../../../test/support/torques.js';

const [Ms, A] = [8e5, 13e-12];
const magnet = { Ms, A, alpha: 1 };
const { run } = runner({});
const column = (layers) => ({ ...stack(layers, [1, 1]), periodic: ['x', 'y'] });
const point = (nm) => ({ point: [0, 0, nm * 1e-9] });

const inertia = [{ inertia: 1e-13 }, { inertial: {} }];
const lattices = [{ A0: -1e-13, latticeConstant: 1e-9 }, { antiferromagnet: {} }];
const plain = [{}, {}];
const damped = { run: { duration: 6e-11, every: 1e-11 } };
const step = 1e-13;

// With both ends held at a right angle, the angle becomes linear in z.
test.each([
  ['auto', plain, {}, damped],
  ['auto with inertia', inertia, {}, damped],
  ['auto with two lattices', lattices, {}, damped],
  ['tps1', plain, { scheme: 'tps1', step }, damped],
  ['tps1-projection-free', plain, { scheme: 'tps1-projection-free', step }, damped],
  ['inertial-tps', inertia, { scheme: 'inertial-tps', step }, damped],
  ['angular-momentum', inertia, { scheme: 'angular-momentum', step: step / 2 }, damped],
  ['antiferromagnet-tps', lattices, { scheme: 'antiferromagnet-tps', step }, damped],
  ['lbfgs', plain, {}, { relax: {} }],
  ['lbfgs with two lattices', lattices, {}, { relax: {} }],
  ['coupled-flow', lattices, {}, { relax: { method: 'coupled-flow', step: 0.1 } }],
  ['decoupled-flow', lattices, {}, { relax: { method: 'decoupled-flow', step: 0.1 } }],
])('pinned ends hold a twist in %s', async (_, [more, physics], solver, stage) => {
  const angle = '(pi/2)*(z/8e-9) + 0.2*sin(pi*z/8e-9)';
  const { last } = await run({
    mesh: column([['film', 8, 4]]),
    materials: { all: { ...magnet, ...more } },
    physics: { ...physics, pinning: { surfaces: ['zmin', 'zmax'] } },
    initial: { m: { expr: [`cos(${angle})`, `sin(${angle})`, 0] } },
    probes: { low: point(0), middle: point(4), high: point(8) },
    solver,
    stages: [stage],
  });
  const ends = [...meanOf(last, 'low.m'), ...meanOf(last, 'high.m')];
  expectBelow(largestGap(ends, [1, 0, 0, 0, 1, 0]), 1e-14);
  expectBelow(largestGap(unit(meanOf(last, 'middle.m')), unit([1, 1, 0])), 1e-4);
});

test('a film pinned on one side rings as a quarter wave', async () => {
  const q = Math.PI / 2 / 20e-9;
  const { samples } = await run({
    mesh: column([['film', 20, 20]]),
    materials: { all: { ...magnet, alpha: 0 } },
    physics: { pinning: { where: { expr: 'z < 1e-10' } } },
    initial: { m: { expr: [`1e-3*sin(${q}*z)`, 0, 1] } },
    stages: [{ run: { duration: 5e-10, every: 2e-12 } }],
  });
  const exact = (2 * GAMMA * A * q * q) / Ms / (2 * Math.PI);
  expectNear(oscillationFrequency(samples, 'mx'), exact, 1e-3);
});

test('one lattice of one region can be pinned against a field and a torque', async () => {
  const { last, samples } = await run({
    mesh: column([
      ['low', 2],
      ['high', 4, 2],
    ]),
    materials: { all: { ...magnet, ...lattices[0], spinHallAngle: 0.3, layerThickness: 1e-9 } },
    physics: {
      antiferromagnet: {},
      spinOrbit: { currentDensity: [1e12, 0, 0] },
      pinning: { regions: ['low'], lattices: ['m2'] },
    },
    initial: { m: [1, 0, 0] },
    probes: { low: { region: 'low' }, high: { region: 'high' } },
    stages: [{ ...damped, field: [0, 0, '1 T'] }],
  });
  expectBelow(largestGap(meanOf(last, 'low.m2'), [-1, 0, 0]), 1e-14);
  expect(last['low.mz']).toBeGreaterThan(0.5);
  expect(last['high.m2z']).toBeGreaterThan(0.01);
  expectBelow(imbalance(samples), 1e-3);
});

test('a later stage releases the spins', async () => {
  const stage = { relax: {}, field: [0, 0, '1 T'] };
  const { samples } = await run({
    mesh: column([['film', 2]]),
    materials: { all: magnet },
    physics: { pinning: { regions: ['film'] } },
    initial: { m: [1, 0, 0] },
    stages: [stage, { ...stage, set: { 'physics.pinning': false } }],
  });
  expectBelow(
    largestGap(
      samples.map(({ mz }) => mz),
      [0, 1],
    ),
    1e-9,
  );
});

describe.each(['auto', 'angular-momentum', 'inertial-tps'])('with inertia in %s', (scheme) => {
  const brief = { run: { duration: 1e-12, every: 2e-13 } };
  const pinning = { surfaces: ['zmin'] };
  const moving = {
    mesh: column([['film', 8, 2]]),
    materials: { all: { ...magnet, alpha: 0.1, inertia: 1e-12 } },
    initial: { m: [0, 0, 1], mVelocity: [1e11, 0, 0] },
    probes: { low: point(0) },
    solver: { scheme, step: 2e-15 },
  };

  test('a pinned spin takes no initial velocity', async () => {
    const { samples } = await run({
      ...moving,
      physics: { inertial: {}, pinning },
      stages: [brief],
    });
    for (const row of samples) expect(Math.hypot(...meanOf(row, 'low.mVelocity_'))).toBe(0);
  });

  test('a spin that is pinned in flight stops, and its kinetic energy is booked as lost', async () => {
    const stages = [brief, { ...brief, set: { 'physics.pinning': pinning } }];
    const { samples, last } = await run({ ...moving, physics: { inertial: {} }, stages });
    expect(Math.hypot(...meanOf(last, 'low.mVelocity_'))).toBe(0);
    expectBelow(imbalance(samples.filter(({ stage }) => stage === 1)), 2e-2);
  });
});

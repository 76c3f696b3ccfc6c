import { Engine, InputError, MU0 } from '@spinloom/core';
import { schemes } from '@spinloom/schemes';
import { fieldOf, largestGap, simulate } from '@spinloom/testing';
import { builtInPlugins } from 'spinloom/testing';
import { dmi, each, NM, PS, scaled } from '../../packages/plugins/schemes/test/schemes-support.js';

// The consistent mass has another equation in space, so the tangent plane schemes are lumped here.
const lumped = { mass: 'lumped' };
const SOLVERS = [
  [{ scheme: 'tps1', ...lumped, preconditioner: 'stationary' }, 1],
  [{ scheme: 'tps1-projection-free', ...lumped }, 1],
  [{ scheme: 'tps2', ...lumped, stabilise: false, preconditioner: 'practical' }, 2],
  [{ scheme: 'tps2-ab', ...lumped, stabilise: false }, 2],
  [{ scheme: 'midpoint' }, 2],
  [{ scheme: 'midpoint-imex', nonlinearSolver: 'newton' }, 2],
  [{ scheme: 'midpoint-imex', lowerOrder: 'euler' }, 1],
  [{ scheme: 'midpoint-adaptive' }, 2],
  [{ scheme: 'midpoint-adaptive', coupling: 'monolithic' }, 2],
  [{ scheme: 'pc1' }, 1],
  [{ scheme: 'pc1-imex' }, 1],
  [{ scheme: 'pc2' }, 2],
  [{ scheme: 'pc2-imex' }, 2],
  [{ scheme: 'pc2-imex', corrector: 'extrapolated' }, 2],
  [{ scheme: 'gauss-seidel' }, 1],
  [{ scheme: 'gauss-seidel', update: 'projection' }, 1],
  [{ scheme: 'bdf' }, 2, 0.02],
];

const terms = { Ku: 0.2 / MU0, easyAxis: [1, 0, 1], Kc1: 0.1 / MU0, Dbulk: dmi(0.2) };
const elastic = { density: 8000, youngsModulus: 1e10, poissonRatio: 0.3, lambdaS: 2e-3 };
const CASES = {
  'two materials, every local term, a torque and pinned spins': [
    { ...terms, polarisation: 1, xi: 0.3 },
    { zhangLi: { currentDensity: [5e12, 0, 0] }, pinning: { surfaces: ['xmin'] } },
  ],
  'two lattices and static elasticity': [
    { ...elastic, A0: (-0.05 * NM ** 2) / MU0, latticeConstant: NM, Ms2: 0.6 / MU0 },
    { antiferromagnet: {}, magnetostriction: { mode: 'static' } },
  ],
  'elastic waves and eddy currents': [
    { ...elastic, conductivity: 1e11 },
    { magnetostriction: {}, eddyCurrent: {} },
  ],
};

function scenario([more, physics], solver) {
  const layers = ['low', 'high'].map((name) => ({ name, thickness: NM, cells: 1 }));
  return {
    mesh: { box: [2 * NM, NM], cells: [2, 1], layers },
    materials: { ...scaled(0.3, 0.3, more), high: { Ms: 0.8 / MU0, alpha: 0.6 } },
    physics,
    initial: { m: { expr: ['cos(x/2e-9)', 'sin(x/2e-9)', '0.5 + z/4e-9'] } },
    solver: { threads: 1, ...solver },
    stages: [
      {
        run: { duration: 0.4 * PS, every: 0.2 * PS },
        field: ['0.2 T', 0, { expr: '0.5*sin(3e12*t)', unit: 'T' }],
      },
    ],
  };
}

describe.each(Object.entries(CASES))('with %s', (_, problem) => {
  const final = async (solver) =>
    fieldOf((await simulate(scenario(problem, solver), builtInPlugins)).snapshots.at(-1), 'm');
  let reference;
  beforeAll(async () => (reference = await final({ step: 0.002 * PS })));

  test.each(SOLVERS)(
    '%j approaches the default scheme at order %d',
    async (solver, order, step = 0.04) => {
      const [coarse, fine] = await each([step, step / 2], async (k) =>
        largestGap(await final({ ...solver, step: k * PS }), reference),
      );
      expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.2);
    },
  );

  test.each(['midpoint', 'midpoint-adaptive', 'pc2-imex', 'bdf'])(
    '%s chooses its steps',
    async (scheme) => {
      expect(largestGap(await final({ scheme, tolerance: 1e-6 }), reference)).toBeLessThan(1e-4);
    },
  );
});

const [plain] = Object.values(CASES);

test.each([
  ...SOLVERS.map(([solver]) => ({ ...solver, step: 0.04 * PS })),
  { scheme: 'tps2-ab', step: 0.04 * PS },
  { scheme: 'midpoint-adaptive', tolerance: 1e-5 },
  { scheme: 'midpoint-imex' },
  { scheme: 'rotation' },
  { scheme: 'bdf', constraint: 'l2', order: [1, 4] },
  { scheme: 'bdf', estimator: 'finite-difference', orderControl: 'stabilised' },
])('%j resumes to the same bits', async (solver) => {
  const run = async (from, attempts) => {
    const settings = scenario(plain, { ...solver, countIterations: true });
    const engine = await Engine.create(settings, { plugins: builtInPlugins });
    const kept = {};
    const recorder = {
      addSample: (sample) => (kept.sample = sample),
      addSnapshot: (snapshot) => (kept.m = fieldOf(snapshot, 'm').slice()),
      addCheckpoint: (checkpoint) => (kept.checkpoint = checkpoint),
      position: () => ({}),
      wantsCheckpoint: () => false,
    };
    const signal = { aborted: false };
    engine.steps.subscribe(() => (signal.aborted = --attempts <= 0));
    return Object.assign(kept, await engine.run({ from, recorder, signal }));
  };
  const unbroken = await run(undefined, Infinity);
  const first = await run(undefined, 7);
  const second = await run(first.checkpoint, Infinity);
  expect([first.status, second.status]).toEqual(['cancelled', 'completed']);
  expect([second.sample, second.m]).toEqual([unbroken.sample, unbroken.m]);
});

describe('bad input', () => {
  const refusal = async (problem, solver) => {
    const error = await Engine.create(scenario(problem, solver), { plugins: builtInPlugins }).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(InputError);
    return `${error.path.join('.')}: ${error.message}`;
  };

  test.each(Object.keys(schemes.schemes))('%s refuses inertia', async (scheme) => {
    const problem = [{ inertia: 0.1 * PS }, { inertial: {} }];
    expect(await refusal(problem, { scheme, step: 0.01 * PS })).toMatch(/cannot carry inertial/);
  });

  test.each([
    [{ scheme: 'midpoint-imex', lowerOrder: 'euler' }, /^solver.scheme.*no error control/],
    [{ scheme: 'tps2' }, /^solver.scheme.*no error control/],
    [{ scheme: 'tps2-ab', step: PS }, /^solver.step.*only for steps below/],
    [{ scheme: 'midpoint-adaptive', criterion: 'field' }, /^solver.criterion.*Newton/],
    [{ scheme: 'pc2-imex', maxIterations: 3 }, /^solver.maxIterations/],
  ])('%j is refused', async (solver, message) => {
    expect(await refusal(plain, solver)).toMatch(message);
  });
});

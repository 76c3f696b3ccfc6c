// Normington and Ruggeri, "Convergent finite element methods for antiferromagnetic and ferrimagnetic materials".
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { massMatrix, stiffnessMatrix } from '@spinloom/fem';
import { MU0 } from '@spinloom/core';
import { convergenceOrders, largestGap, simulate, withModel } from '@spinloom/testing';
import fc from 'fast-check';
import { physics, toy } from '../../../../test/support/two-lattices.js';
import {
  bilayer,
  ENERGY,
  expectBelow,
  expectNear,
  NM,
  PS,
} from '../../../../test/support/scaled.js';

const toyProblem = (alpha?) => ({
  mesh: { box: [NM, NM, NM], cells: [2, 1, 1] },
  materials: { all: toy(alpha) },
  physics,
  initial: { m: [1, 0, 0], m2: [0, 1, 0] },
});
const newStep = ({ magnet, vectors }, k) => ({
  t: 0,
  k,
  from: magnet.m,
  to: vectors.create(),
  velocity: vectors.create(),
});
const createScheme = (model) =>
  antiferromagnet.schemes['antiferromagnet-tps'].create(model, {}, model.backend);
const total = (model) => model.energies().reduce((sum, energy) => sum + energy);

describe('the toy problem', () => {
  test.each(
    [
      [{ method: 'decoupled-flow' }, -111.3818, 274, 0.047, 0.0961],
      [{ method: 'decoupled-flow', metric: 'L2' }, -111.3818, 274, 0.047, 0.0961],
      [{ method: 'decoupled-flow', metric: 'H1' }, -111.3818, 274, 0.047, 0.0961],
      [{ method: 'coupled-flow' }, -111.469, 261],
      // The paper's table comes from this member of the family, not from the printed θ3 = 1/2.
      [{ method: 'coupled-flow', theta: [1, 0.5, 1] }, -111.5939, 249, 0.0489, 0.1002],
    ].map((row) => [row]),
  )('%j', async ([options, energy, iterations, largest, mean]) => {
    const { outcome, last } = await simulate(
      { ...toyProblem(), stages: [{ relax: { step: 1e-3, ...options } }] },
      [antiferromagnet],
    );
    const [figures] = outcome.stages;
    expectNear(figures.firstPassEnergy / ENERGY, energy, 1e-6);
    expectNear(figures.firstPassIterations, iterations, 1.5 / iterations);
    if (largest) expectNear(figures.firstPassLengthError, largest, 5e-3);
    if (mean) expectNear(figures.firstPassMeanLengthError, mean, 1e-3);
    expectBelow(Math.abs(last.E_total / ENERGY + 100), 1e-9);
    expectNear(last.mx, -Math.sqrt(1 / 3), 1e-5);
    expect(last.lengthError).toBeLessThan(1e-15);
  });

  test.each([
    [1, -112.2558, 310, 1],
    [1 / 2, -126.6442, 334, 1],
    [1 / 4, -160.6014, 600, 1],
    [1 / 8, -214.7873, 2954, -1],
  ])('antiferromagnet-tps at α = %f', (alpha, energy, iterations, sign) =>
    withModel(toyProblem(alpha), [antiferromagnet], (model) => {
      const { magnet } = model;
      const [scheme, step] = [createScheme(model), newStep(model, 1e-3 * PS)];
      const speed = () =>
        Math.max(
          ...magnet.lattices.map((lattice) => Math.hypot(...magnet.mean(lattice, step.velocity))),
        );
      let solves = 1;
      for (; scheme.solve(step) && speed() * PS > 1e-4 && solves < 5000; solves++)
        magnet.m.set(step.to);
      expectNear(total(model) / ENERGY, energy, 1e-6);
      expectNear(solves, iterations, 1.5 / iterations);
      expect(Math.sign(magnet.m[0])).toBe(sign);
    }),
  );
});

describe('discrete energy laws, on random spins in two materials', () => {
  /** Σ matrix_ij v_i·v_j. */
  const form = (matrix, v) => {
    let sum = 0;
    matrix.forEach((i, j, place) =>
      [0, 1, 2].forEach((d) => (sum += matrix.values[place] * v[3 * i + d] * v[3 * j + d])),
    );
    return sum;
  };
  const lumped = (weights, v) =>
    v.reduce((sum, x, i) => sum + weights[Math.floor(i / 3)] * x * x, 0);
  /** The energies that exchange, A12 and A0 give to a change of m. */
  const parts = ({ terms }, change) =>
    ['exchange', 'interlatticeGradient', 'interlattice'].map((name) =>
      terms
        .find((term) => term.name === name)
        .matrices.reduce((sum, matrix) => sum + form(matrix, change) / 2, 0),
    );

  /** `advance` takes a step, and `predict` gives the change of energy from that of m. */
  async function expectLaw(advance, predict) {
    let worst = 0;
    await fc.assert(
      fc.asyncProperty(fc.nat(1e6), fc.constantFrom('lumped', 'consistent'), (seed, coupling) =>
        withModel(
          {
            mesh: bilayer,
            materials: {
              all: { ...toy(0.3), Ku: undefined, Ku2: undefined, easyAxis: undefined },
              high: { Ms2: 5e5, alpha2: 0.7, gamma2: 2e12, A0: -1e-11, A12: 2e-13 },
            },
            physics: { antiferromagnet: { coupling } },
            initial: { m: { random: { seed } }, m2: { random: { seed: seed + 1 } } },
          },
          [antiferromagnet],
          (model) => {
            const next = advance(model);
            for (let n = 0; n < 3; n++) {
              const [before, energy] = [model.magnet.m.slice(), total(model)];
              next();
              const expected = predict(
                model,
                model.magnet.m.map((x, i) => x - before[i]),
              );
              worst = Math.max(worst, Math.abs((total(model) - energy) / expected - 1));
            }
          },
        ),
      ),
      { numRuns: 4 },
    );
    expectBelow(worst, 1e-11);
  }

  const flows = [
    ['decoupled-flow', [1, 0, 0]],
    ['coupled-flow', [1, 0.5, 0.5]],
    ['coupled-flow', [0.7, 0.2, 1]],
  ];
  test.each(flows.flatMap((flow) => ['L2', 'lumped', 'H1'].map((metric) => [...flow, metric])))(
    '%s, θ = %j, %s',
    (method, theta, metric) => {
      const options = {
        step: 1.5e-3,
        length: 1.5 * NM,
        tolerance: 1e-9,
        maxIterations: 9,
        metric,
        ...(method === 'coupled-flow' && { theta }),
      };
      return expectLaw(
        (model) => {
          const flow = antiferromagnet.relaxMethods[method].run({
            model,
            backend: model.backend,
            options,
            report() {},
          });
          return () => flow.next();
        },
        (model, change) => {
          const norm = model.magnet.lattices.reduce((sum, lattice) => {
            const v = model.magnet.part(lattice, change);
            if (metric === 'lumped') return sum + lumped(lattice.volumes, v);
            const gradients = metric === 'H1' ? form(stiffnessMatrix(lattice.space), v) : 0;
            return sum + form(massMatrix(lattice.space), v) + options.length ** 2 * gradients;
          }, 0);
          return parts(model, change).reduce(
            (sum, part, i) => sum + (1 - 2 * theta[i]) * part,
            -norm / (MU0 * options.step),
          );
        },
      );
    },
  );

  test('antiferromagnet-tps', () => {
    const k = 2e-3 * PS;
    return expectLaw(
      (model) => {
        const [scheme, step] = [createScheme(model), newStep(model, k)];
        return () => scheme.solve(step) && model.magnet.m.set(step.to);
      },
      (model, change) => {
        const [exchange, gradient, homogeneous] = parts(model, change);
        return -lumped(model.magnet.damping, change) / k - exchange + gradient + homogeneous;
      },
    );
  });
});

describe('a texture, with a ferromagnet on the antiferromagnet', () => {
  const { A0, A2, A12, Ku2, latticeConstant, ...common } = toy(0.5);
  const state = async (stages, solver?) => {
    const { snapshots } = await simulate(
      {
        mesh: bilayer,
        materials: {
          all: { ...common, Dinterface: 1e-3 },
          low: { A0, A2, A12, Ku2, latticeConstant, Ms2: 6e5, Dinterface2: -4e-4 },
        },
        physics,
        solver,
        stages,
        initial: { m: { expr: ['cos(x/3e-9)', 'sin(x/3e-9)', 0.5] } },
      },
      [antiferromagnet],
    );
    return snapshots
      .at(-1)
      .fields.slice(0, 2)
      .flatMap(({ values }) => [...values]);
  };
  const motion = [{ run: { duration: 0.05 * PS, every: 0.05 * PS }, field: ['3 T', 0, 0] }];

  test.each([
    ['auto', 2],
    ['antiferromagnet-tps', 1],
  ])('%s has order %i', async (scheme, order) => {
    const reference = await state(motion, { step: 5e-6 * PS });
    const errors = [];
    for (const step of [2e-4, 1e-4, 5e-5])
      errors.push(largestGap(await state(motion, { scheme, step: step * PS }), reference));
    for (const found of convergenceOrders(errors)) expectNear(found, order, 0.05);
  });

  test('the flows end in the equilibrium of the default method', async () => {
    const reference = await state([{ relax: {} }]);
    for (const method of ['coupled-flow', 'decoupled-flow'])
      expectBelow(
        largestGap(await state([{ relax: { method, step: 4e-3, tolerance: 1e-6 } }]), reference),
        1e-6,
      );
  });

  test('relax ends with unit spins after a run that has stretched them', async () => {
    const solver = { scheme: 'antiferromagnet-tps', step: 1e-3 * PS };
    expectBelow(
      largestGap(await state([...motion, { relax: {} }], solver), await state([{ relax: {} }])),
      1e-6,
    );
  });
});

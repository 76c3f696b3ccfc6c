import { MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { EdgeSpace, treeCotreeBasis } from '@spinloom/fem';
import { sparseProduct, SparseOperator } from '@spinloom/linalg';
import { magnetostriction } from '@spinloom/magnetostriction';
import { strayField } from '@spinloom/stray-field';
import { convergenceOrders, fieldOf, largestGap } from '@spinloom/testing';
import { ball, film, sphere } from './eddy-checks.js';
import {
  columnOf,
  dampingOf,
  figure,
  GAMMA,
  imbalance,
  inspect,
  meanOf,
  Ms,
  OMEGA_M,
  push,
  radiusOf,
  relative,
  run,
  secondLattice,
  volumeOf,
} from '../../../../test/support/conductors.js';

const plugins = [strayField, magnetostriction, eddyCurrent];
const wobble = (spin) => [0, 1, 2].map((d) => Math.sin(7 * (3 * spin + d + 1) ** 2));

/** A magnet on a conductor that is not magnetic, with cells of three different sides. */
const bilayer = (more = {}) => ({
  mesh: {
    box: ['24 nm', '16 nm'],
    cells: [3, 3],
    layers: [
      { name: 'lead', thickness: '8 nm', cells: 2 },
      { name: 'magnet', thickness: '8 nm', cells: 2 },
    ],
  },
  materials: {
    lead: { conductivity: 2e10 },
    magnet: { Ms, A: 1e-11, alpha: 0.02, conductivity: 1e10, Ku: 5e4, easyAxis: [1, 2, 2] },
  },
  physics: { eddyCurrent: { airGrowth: 2 } },
  initial: { m: [0.3, 0, 1] },
  stages: [
    {
      run: { duration: '8 ps', every: '1 ps' },
      field: [0, { expr: '200+100*sin(5e11*t)', unit: 'mT' }, 0],
    },
  ],
  ...more,
});

describe('against closed forms', () => {
  test('a film has the damping µ0γMs µ0σd²/12 and the decay of its series, at second order in space', async () => {
    const [coarse, fine] = figure('film', [await film(16), await film(32)]);
    for (const name of ['damping', 'jump']) {
      expect(relative(coarse[name], 1)).toBeLessThan(5e-3);
      expect(relative(fine[name], 1)).toBeLessThan(relative(coarse[name], 1) / 3);
    }
  });

  test('a sphere has the damping, the decay and the induced currents of its series', async () => {
    const [coarse, fine] = figure('sphere', [await ball(4), await ball(8)]);
    for (const name of ['damping', 'jump', 'induced', 'power']) {
      expect(relative(fine[name], 1)).toBeLessThan(0.035);
      expect(relative(fine[name], 1)).toBeLessThan(relative(coarse[name], 1) / 2);
    }
  });

  test('the damping stays in proportion to the conductivity from 1e7 down to 1e-3 S/m', async () => {
    const power = (conductivity) =>
      inspect(sphere(4, conductivity), plugins, (model) => {
        push(model, 1e-12, () => [1e-3, 0, 0]);
        return columnOf(model, 'P_joule') / conductivity;
      });
    const reference = await power(1e7);
    for (const conductivity of [1e6, 1e-3])
      expect(figure('proportion', relative(await power(conductivity), reference))).toBeLessThan(
        1e-8,
      );
  });

  test('a precessing sphere of a real metal is damped by 2/45 µ0γMs µ0σa²', async () => {
    const { samples, mesh } = await run(
      {
        ...sphere(6),
        physics: { strayField: false, eddyCurrent: {} },
        materials: { all: { Ms, A: 1e-11, alpha: 0, conductivity: 5e6 } },
        initial: { m: [0.02, 0, 1] },
        stages: [{ run: { duration: '30 ps', every: '1 ps' }, field: [0, 0, '200 mT'] }],
      },
      plugins,
    );
    const exact = (2 / 45) * OMEGA_M * MU0 * 5e6 * radiusOf(mesh) ** 2;
    // This coarse mesh is 4.02% off.
    expect(relative(figure('real metal', dampingOf(samples, 3e-12) / exact), 1)).toBeLessThan(
      0.041,
    );
  });

  test('a jump of the applied field between stages keeps the flux, which then diffuses in', async () => {
    const time = MU0 * 1e10 * 25e-16;
    const { snapshots, last, mesh, samples } = await run(
      {
        ...sphere(8, 1e10),
        materials: { all: { Ms: 1, alpha: 0.1, conductivity: 1e10 } },
        stages: [
          'relax',
          { run: { duration: 0.1 * time, every: 0.05 * time }, field: [0, 0, '10 mT'] },
        ],
      },
      [eddyCurrent],
    );
    // −⟨H⟩/δH = (6/π²) Σ exp(−n²π² t/µ0σa²)/n², and the work is that against a perfect diamagnet.
    const decay = (0.1 * Math.PI ** 2 * 25e-16) / radiusOf(mesh) ** 2;
    const exact = [1, 2, 3, 4].reduce(
      (sum, n) => sum + (6 * Math.exp(-n * n * decay)) / (Math.PI * n) ** 2,
      0,
    );
    const H = meanOf(mesh, fieldOf(snapshots.at(-1), 'H_eddyCurrent'), 2);
    expect(relative(figure('stage jump', (-MU0 * H) / 0.01 / exact), 1)).toBeLessThan(0.03);
    expect(
      relative(figure('its work', last.W_external / ((0.75e-4 * volumeOf(mesh)) / MU0)), 1),
    ).toBeLessThan(0.2); // The skin is one cell deep.
    expect(imbalance({ samples, last })).toBeLessThan(1e-6);
  });

  test('a field with a gradient induces the currents of its vector potential', async () => {
    // B = b (y, x, 0) t gives E = b (xz, −yz, y² − x²)/3, which is tangent to the sphere.
    const field = { expr: ['1e16*y*t', '1e16*x*t', 0], unit: 'T' };
    const ratio = await inspect(
      { ...sphere(8), stages: [{ run: { duration: 1e-11 }, field }] },
      plugins,
      (model) => {
        push(model, 1e-12);
        push(model, 1e-12);
        return (
          columnOf(model, 'P_joule') /
          ((5e6 * 1e32 * 8 * Math.PI * radiusOf(model.mesh) ** 7) / 315)
        );
      },
    );
    expect(relative(figure('gradient field', ratio), 1)).toBeLessThan(0.05);
  });
});

describe('limits', () => {
  test('zero conductivity gives plain LLG, bit for bit', async () => {
    const { magnet } = bilayer().materials;
    const off = await run(
      bilayer({ materials: { magnet: { ...magnet, conductivity: undefined } }, physics: {} }),
      plugins,
    );
    const zero = await run(
      bilayer({ materials: { magnet: { ...magnet, conductivity: 0 } } }),
      plugins,
    );
    expect(zero.samples).toEqual(
      off.samples.map((row) => ({ ...row, E_eddyCurrent: 0, P_joule: 0 })),
    );
  });

  test('a magnet at rest in a constant field carries no current', async () => {
    const { samples } = await run(
      bilayer({
        stages: [
          { relax: { torque: 1e-9 }, field: ['1 T', 0, 0] },
          { run: { duration: '4 ps', every: '1 ps' }, field: ['1 T', 0, 0] },
        ],
      }),
      plugins,
    );
    const moving = await run(bilayer(), plugins);
    expect(samples.at(-1).P_joule).toBeLessThan(1e-14 * moving.last.P_joule);
  });

  test('only the total magnetisation of the lattices induces currents', async () => {
    const power = (magnet, lattices) =>
      inspect(
        bilayer({ materials: { all: { conductivity: 1e7 }, magnet }, stages: ['relax'] }),
        [...plugins, ...lattices],
        (model) => {
          const { size } = model.magnet.lattices[0].space;
          push(model, 1e-12, (spin) => wobble(spin % size).map((x) => (spin < size ? x : -x)));
          return columnOf(model, 'P_joule');
        },
      );
    expect(
      relative(await power({ Ms: 9e5, Ms2: 6e5 }, [secondLattice]), await power({ Ms: 3e5 }, [])),
    ).toBeLessThan(1e-10);
  });
});

describe('discrete laws', () => {
  test('the field on the spins is the derivative of the energy at a fixed flux', () =>
    inspect(bilayer({ stages: ['relax'] }), plugins, (model) => {
      const term = model.terms.find(({ name }) => name === 'eddyCurrent');
      const gradient = model.vectors.create();
      // Over so short a time no flux diffuses.
      const energyAfter = (change) => (
        push(model, 1e-26, change),
        term.evaluate(model.now, gradient.fill(0))
      );
      energyAfter((spin) => wobble(spin + 100));
      const slope = gradient.reduce((sum, g, i) => sum + g * wobble(Math.floor(i / 3))[i % 3], 0);
      model.subsystems[0].state.steps.fill(0);
      const above = energyAfter(wobble);
      model.subsystems[0].state.steps.fill(0);
      const below = energyAfter((spin) => wobble(spin).map((x) => -2 * x));
      expect(figure('derivative', relative((above - below) / 2, slope))).toBeLessThan(1e-8);
    }));

  test('the eddy field has no divergence, through changing and rejected steps', async () => {
    let law;
    let worst = 0;
    const { steps } = await run(
      bilayer({ physics: { eddyCurrent: { air: false, induction: false } } }),
      plugins,
      (model) => {
        const H = model.state.get('eddyCurrent.0.H');
        if (!law) {
          const edges = new EdgeSpace(model.mesh);
          const matrix = sparseProduct(
            treeCotreeBasis(edges).gradients.transpose(),
            edges.massMatrix(),
          );
          law = {
            matrix,
            operator: new SparseOperator(model.backend, matrix),
            out: model.backend.f64(matrix.rows),
          };
        }
        law.operator.apply(H, law.out);
        const scale = Math.hypot(...H) * Math.max(...law.matrix.values);
        if (scale > 0) worst = Math.max(worst, Math.hypot(...law.out) / scale);
      },
    );
    expect(steps.some(({ accepted }) => !accepted)).toBe(true);
    expect(figure('Gauss', worst)).toBeLessThan(1e-11);
  });

  test('the balance holds beside the stray field, magnetostriction and a second lattice', async () => {
    const scenario = bilayer();
    scenario.materials.all = { density: 8000, youngsModulus: 1e11, poissonRatio: 0.3 };
    Object.assign(scenario.materials.magnet, { lambdaS: 5e-4, Ms2: 3e5, gamma2: 1.3 * GAMMA });
    scenario.physics.magnetostriction = { boundaries: { zmin: { displacement: [0, 0, 0] } } };
    const result = await run(scenario, [...plugins, secondLattice]);
    expect(new Set(result.steps.map(({ k }) => k)).size).toBeGreaterThan(2);
    expect(result.steps.some(({ accepted }) => !accepted)).toBe(true);
    expect(figure('balance', imbalance(result))).toBeLessThan(2e-3);
  });

  test('without Gilbert damping, the energy dissipated is the integral of P_joule', async () => {
    const scenario = bilayer();
    scenario.materials.magnet.alpha = 0;
    scenario.stages[0].run = { duration: '5 ps', every: '0.025 ps' };
    const result = await run(scenario, plugins);
    const heat = result.samples
      .slice(1)
      .reduce((sum, row, i) => sum + 12.5e-15 * (row.P_joule + result.samples[i].P_joule), 0);
    expect(figure('Joule', relative(heat, result.last.W_dissipated))).toBeLessThan(1e-3);
    expect(figure('Joule balance', imbalance(result))).toBeLessThan(2e-3);
  });

  test.each([1, 1e-3])(
    'm and the current are of second order in time, at %d times the conductivity',
    async (factor) => {
      const ends = [];
      for (const step of [100e-15, 50e-15, 25e-15, 12.5e-15]) {
        const scenario = bilayer({ solver: { step } });
        scenario.stages[0].run.duration = '2 ps';
        for (const material of Object.values(scenario.materials)) material.conductivity *= factor;
        ends.push((await run(scenario, plugins)).snapshots.at(-1));
      }
      for (const name of ['m', 'J']) {
        const gaps = ends
          .slice(1)
          .map((end, i) => largestGap(fieldOf(end, name), fieldOf(ends[i], name)));
        expect(Math.min(...figure(`order of ${name}`, convergenceOrders(gaps)))).toBeGreaterThan(
          1.8,
        );
      }
    },
  );

  test('error control holds where the eddy field is the strongest force on m', async () => {
    const scenario = (solver) => ({
      ...sphere(4),
      materials: { all: { Ms, A: 1e-11, alpha: 0, conductivity: 1e12 } },
      physics: { strayField: false, eddyCurrent: {} },
      initial: { m: [0.3, 0, 1] },
      solver,
      stages: [{ run: { duration: '40 ps', every: '4 ps' }, field: [0, 0, '100 mT'] }],
    });
    const [controlled, fine] = [
      await run(scenario({}), plugins),
      await run(scenario({ step: '25 fs' }), plugins),
    ];
    figure('strong', [controlled.steps.length, imbalance(controlled)]);
    expect(figure('strong gap', relative(controlled.last.my, fine.last.my))).toBeLessThan(1e-3);
    expect(imbalance(controlled)).toBeLessThan(3e-3);
  });

  test('error control passes a step in the field, and a conductivity that is set', async () => {
    const result = await run(
      bilayer({
        stages: [
          { run: { duration: '1 ps', every: '1 ps' }, set: { 'materials.lead.conductivity': 0 } },
          {
            run: { duration: '2 ps', every: '1 ps' },
            set: { 'materials.lead.conductivity': 1e7 },
            field: [{ expr: '100*step(t-1.7e-12)', unit: 'mT' }, 0, 0],
          },
        ],
      }),
      plugins,
    );
    figure('steps for a jump', result.steps.length);
    expect(figure('jump balance', imbalance(result))).toBeLessThan(2e-3);
  });
});

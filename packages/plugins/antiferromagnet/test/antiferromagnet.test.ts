import { antiferromagnet } from '@spinloom/antiferromagnet';
import { strayField } from '@spinloom/stray-field';
import { fieldOf, oscillationFrequency, simulate, strongestFrequency } from '@spinloom/testing';
import {
  BA,
  BE,
  hertz,
  material,
  physics,
  skyrmionRadius,
} from '../../../../test/support/two-lattices.js';
import { cell, expectBelow, expectNear, NM, PS, ringing } from '../../../../test/support/scaled.js';
import { simulateExample } from '../../../../test/support/example.js';

const run = (stages, changes = {}, more = {}) =>
  simulate(
    {
      mesh: cell,
      materials: { all: { ...material, ...changes } },
      physics,
      initial: { m: [1e-3, 0, 1], m2: [0, 0, -1] },
      stages,
      ...more,
    },
    [antiferromagnet],
  );
const example = (name) => simulateExample(__dirname, name, [antiferromagnet, strayField]);
const along = (B) => [0, 0, `${B} T`];
const GAP = Math.sqrt(BA * (2 * BE + BA));

describe('resonance', () => {
  test('the example has the two frequencies of its header', async () => {
    const { samples: rows } = await example('afm-resonance');
    expectNear(strongestFrequency(rows, 'mx', 200e9, 297e9), 268.9e9, 1e-3);
    expectNear(strongestFrequency(rows, 'mx', 297e9, 400e9), 324.88e9, 1e-3);
  });

  test.each([
    [20, 324.835e9],
    [50, 324.598e9],
    [200, 320.477e9],
  ])('a step of %i fs gives the frequency of the trapezoidal rule', async (step, expected) => {
    const { samples } = await run(
      [{ run: { duration: 200 * PS, every: 0.2 * PS }, field: along(1) }],
      {},
      { solver: { step: `${step} fs` }, initial: { m: [1e-5, 0, 1], m2: [0, 0, -1] } },
    );
    expectNear(strongestFrequency(samples, 'mx', 297e9, 400e9), expected, 1e-5);
  });

  const decayRate = 0.005 * material.gamma * (BE + BA);
  const damped = async (solver) => {
    const { samples } = await run(
      [{ run: { duration: 20 * PS, every: 0.2 * PS } }],
      { alpha: 0.005 },
      { solver, initial: { m: [1e-3, 0, 1] } },
    );
    return ringing(
      samples.map(({ neel_x }) => neel_x),
      0.2 * PS,
    );
  };
  test('at zero field it is γ√(BA (2BE + BA)), and decays at αγ(BE + BA)', async () => {
    const { frequency, decay } = await damped({});
    expectNear(Math.hypot(frequency, decay / (2 * Math.PI)), hertz(GAP), 3e-4);
    expectNear(decay, decayRate, 1e-3);
  });
  test('antiferromagnet-tps decays too slowly by the share of its step in 35.8 fs', async () => {
    const { decay } = await damped({ scheme: 'antiferromagnet-tps', step: '2 fs' });
    expectNear(decay, 5.887e10, 2e-3);
  });

  test('a spin wave feels A and A12', async () => {
    const [q, A12] = [Math.PI / (10 * NM), -4e-12];
    const { snapshots } = await run(
      [{ run: { duration: 10 * PS, every: 10 * PS, snapshots: 0.05 * PS } }],
      { A12 },
      {
        mesh: { box: ['10 nm', '0.3 nm', '0.2 nm'], cells: [50, 1, 1] },
        initial: { m: { expr: [`1e-3*cos(${q}*x)`, 0, 1] } },
      },
    );
    const samples = snapshots.map((each) => ({ t: each.t, x: fieldOf(each, 'neel')[0] }));
    const [P, Q] = [
      BE + BA + (2 * material.A * q * q) / material.Ms,
      BE + (A12 * q * q) / material.Ms,
    ];
    expectNear(oscillationFrequency(samples, 'x'), hertz(Math.sqrt(P * P - Q * Q)), 5e-4);
  });

  test('a ferrimagnet with every parameter per lattice has its two modes', async () => {
    const second = { Ms2: 300e3, gamma2: 1.5e11, Ku2: 60e3 };
    const { samples } = await run(
      [{ run: { duration: 100 * PS, every: 0.1 * PS }, field: along(0.5) }],
      second,
    );
    // (a − L ω)(b + L2 ω) = J², with L = Ms/γ.
    const J = BE * material.Ms;
    const [a, b] = [J + 2 * material.Ku + 0.5 * material.Ms, J + 2 * second.Ku2 - 0.5 * second.Ms2];
    const [L, L2] = [material.Ms / material.gamma, second.Ms2 / second.gamma2];
    const half = (a * L2 - b * L) / (2 * L * L2);
    for (const sign of [1, -1]) {
      const f =
        Math.abs(half + sign * Math.sqrt(half ** 2 + (a * b - J * J) / (L * L2))) / (2 * Math.PI);
      expectNear(strongestFrequency(samples, 'mx', 0.8 * f, 1.2 * f), f, 5e-4);
    }
  });
});

describe('equilibria', () => {
  const sweep = async (fields, initial) =>
    (
      await run(
        fields.map((B) => ({ relax: {}, field: along(B) })),
        {},
        { initial },
      )
    ).samples;
  const flopped = { m: [1, 0, 0.08], m2: [-1, 0, 0.08] };

  test('the antiparallel state flops at √(BA (2BE + BA))', async () => {
    const tilted = { m: [1e-3, 0, 1], m2: [-0.86e-3, 0, -1] };
    expectNear((await sweep([GAP * 0.9995], tilted))[0].neel_z, 1, 1e-6);
    const [above] = await sweep([GAP * 1.0005], tilted);
    expectNear(above.mz, (GAP * 1.0005) / (2 * BE - BA), 1e-5);
    expectNear(above.m2z, above.mz, 1e-4);
  });
  test('the flopped state has the same energy at √(BA (2BE − BA))', async () => {
    const B = Math.sqrt(BA * (2 * BE - BA));
    const [[a], [b]] = [await sweep([B], flopped), await sweep([B], { m: [0, 0, 1] })];
    expect(Math.abs(a.neel_x)).toBeGreaterThan(0.99);
    expectBelow(Math.abs(a.E_total - b.E_total) / a.E_anisotropy, 1e-9);
  });
  test('and lasts down to (2BE − BA)√(BA/(2BE + BA))', async () => {
    const B = (2 * BE - BA) * Math.sqrt(BA / (2 * BE + BA));
    const tilted = { m: [1, 0, 0.076], m2: [-1, 0, 0.074] };
    expectBelow(Math.abs((await sweep([B * 1.0005], tilted))[0].neel_z), 1e-3);
    expectNear(Math.abs((await sweep([B * 0.9995], tilted))[0].neel_z), 1, 1e-6);
  });
  test('a transverse field cants the lattices by B/(2BE + BA), about any axis', async () => {
    const { last } = await run(
      [{ relax: {}, field: ['80 mT', '-60 mT', 0] }],
      { easyAxis: [3, 4, 5] },
      { initial: { m: [3, 4, 5] } },
    );
    expectNear((0.8 * last.Mnet_x - 0.6 * last.Mnet_y) / material.Ms, 0.2 / (2 * BE + BA), 1e-5);
  });

  async function wallEnergy(cells, changes = {}, coupling = 'lumped') {
    const { last } = await run([{ relax: { torque: 1e-5 } }], changes, {
      mesh: { box: ['120 nm', '1 nm', '2 nm'], cells: [cells, 1, 1], periodic: ['y', 'z'] },
      physics: { antiferromagnet: { coupling } },
      initial: { m: { expr: [0, 1, '(x - 60e-9)/6e-9'] } },
    });
    return (last.E_total + BE * material.Ms * 240 * NM ** 3) / (2 * NM ** 2);
  }
  test('a wall has the energy 4√((A + A2 − A12)(Ku + Ku2))', async () => {
    expectNear(await wallEnergy(240), 4 * Math.sqrt(4 * material.A * material.Ku), 5e-4);
    expectNear(
      await wallEnergy(240, { A2: 5e-12, A12: -3e-12, Ku2: 100e3 }),
      4 * Math.sqrt(14.59e-12 * 250e3),
      1e-3,
    );
  });
  test('the consistent product stiffens it on a 2 nm mesh', async () => {
    expectNear(await wallEnergy(60), 7.923e-3, 1e-3);
    expectNear(await wallEnergy(60, {}, 'consistent'), 12.13e-3, 2e-3);
  });

  test('the skyrmion of the example has the radius of the radial solution', async () => {
    const snapshot = (await example('afm-skyrmion')).snapshots.at(-1);
    expectNear(skyrmionRadius(snapshot), 16.05 * NM, 0.05);
  });
});

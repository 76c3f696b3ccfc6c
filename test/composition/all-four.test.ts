import { convergenceOrders, largestGap } from '@spinloom/testing';
import { loadSimulation } from 'spinloom';
import { peak, root } from '../support/command.js';

/** The parameters of each coupling in the example. */
const COUPLINGS = {
  antiferromagnet: ['Ms2', 'A0', 'latticeConstant'],
  inertial: ['inertia'],
  eddyCurrent: ['conductivity'],
  magnetostriction: ['density', 'youngsModulus', 'poissonRatio', 'lambdaS'],
};
const NAMES = Object.keys(COUPLINGS);

async function rowsWith(set) {
  const simulation = await loadSimulation(`${root}/examples/all-four.yaml`, {
    set: { 'solver.threads': 1, ...set },
  });
  const rows = [];
  simulation.samples$.subscribe((row) => rows.push(row));
  await simulation.run();
  return rows;
}

test.each(Array.from({ length: 16 }, (_, bits) => [NAMES.filter((_, i) => (bits >> i) & 1)]))(
  '%j run together and keep their energy balance',
  async (on) => {
    const removed = NAMES.filter((name) => !on.includes(name)).flatMap((name) => [
      `physics.${name}`,
      ...COUPLINGS[name].map((key) => `materials.all.${key}`),
    ]);
    const rows = await rowsWith({
      ...Object.fromEntries(removed.map((key) => [key, null])),
      'stages.0.run.duration': '2 ps',
    });
    expect(['m2x', 'E_inertia', 'P_joule', 'E_elastic'].map((column) => column in rows[0])).toEqual(
      NAMES.map((name) => on.includes(name)),
    );
    expect(peak(rows, 'E_balance')).toBeLessThan(0.01 * rows.at(-1).W_dissipated);
  },
);

test('all-four converges at second order over steps of 20, 10 and 5 fs', async () => {
  const series = [];
  for (const step of ['20 fs', '10 fs', '5 fs'])
    series.push(
      (await rowsWith({ 'solver.step': step, 'stages.0.run.duration': '4 ps' })).flatMap(
        ({ mx, my, mz }) => [mx, my, mz],
      ),
    );
  expect(
    convergenceOrders([largestGap(series[0], series[1]), largestGap(series[1], series[2])])[0],
  ).toBeGreaterThan(1.7);
});

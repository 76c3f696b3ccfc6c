import { solitons } from '@spinloom/solitons';
import { simulate } from '@spinloom/testing';
import { skyrmionRadius } from '../../../../test/support/two-lattices.js';
import { expectNear } from '../../../../test/support/scaled.js';
import { A, dmiFor, film, NM, THICKNESS } from './soliton-support.js';

// The exact values solve the radial Euler-Lagrange equation, in √(A/K) = 5 nm and 8πA·thickness.
test.each([
  [0.7, 60, 0.96495, 0.788536],
  [0.9, 90, 2.45907, 0.471085],
])(
  'a relaxed skyrmion at κ = %s approaches the exact radius',
  async (kappa, side, radius, energy) => {
    const found = [];
    for (const cells of [50, 100]) {
      const centre = (side / 2) * NM;
      const scenario = film(
        side,
        cells,
        { Dinterface: dmiFor(kappa) },
        { centre: [centre, centre, 0] },
        { stages: [{ relax: { torque: '1e-5 T' } }] },
      );
      const {
        snapshots: [{ mesh, fields }],
        last,
      } = await simulate(scenario, [solitons]);
      const points = mesh.points.map((x) => x - centre);
      found.push({
        radius: skyrmionRadius({ mesh: { points, tetrahedra: mesh.tetrahedra }, fields }),
        energy: last.E_total,
      });
    }
    const [coarse, fine] = found;
    expectNear(coarse.radius, radius * 5 * NM, 0.08);
    expectNear(fine.radius, radius * 5 * NM, 0.02);
    expectNear((4 * fine.radius - coarse.radius) / 3, radius * 5 * NM, 0.005);
    expectNear(fine.energy, energy * 8 * Math.PI * A * THICKNESS, 0.015);
  },
);

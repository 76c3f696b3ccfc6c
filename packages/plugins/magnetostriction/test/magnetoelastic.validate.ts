import { join } from 'node:path';
import { createMesh, ellipsoid, boundaryFaces, faceNodes } from '@spinloom/mesh';
import { magnetostriction } from '@spinloom/magnetostriction';
import { simulate, strongestFrequency } from '@spinloom/testing';
import { createSimulation } from 'spinloom';
import { scratch } from '../../../../test/support/command.js';
import { ELL, FECOSIB, field, normington } from '../../../../test/support/fecosib.js';
import { writeGmsh } from '../../../../test/support/gmsh.js';

const solid = { all: { ...FECOSIB, lambdaS: 0 } };

test('quadratic elements give the first bending mode on 10×3×3 cells within 1% of its limit', async () => {
  const frequency = async (cells, order) => {
    const { samples } = await simulate(
      {
        mesh: { box: [20 * ELL, 6 * ELL, 6 * ELL], cells },
        materials: solid,
        physics: { magnetostriction: { order, boundaries: { xmin: { displacement: [0, 0, 0] } } } },
        initial: {
          m: [1, 0, 0],
          uVelocity: { expr: [0, `(x/${20 * ELL})^2`, `(x/${20 * ELL})^2`] },
        },
        solver: { step: '4 ps', threads: 2 },
        stages: [{ run: { duration: '2 ns', every: '8 ps' } }],
      },
      [magnetostriction],
    );
    // Undo the trapezoidal rule's known shift.
    return (
      Math.tan(Math.PI * 4e-12 * strongestFrequency(samples, 'uy', 2e9, 5e9)) / (Math.PI * 4e-12)
    );
  };
  const [coarse, middle, fine] = [
    await frequency([10, 3, 3], 2),
    await frequency([20, 6, 6], 2),
    await frequency([30, 9, 9], 2),
  ];
  // The clamped edge is singular, so the limit is bounded by extrapolating at order 1.
  const limit = fine - 2 * (middle - fine);
  const linear = await frequency([10, 3, 3], 1);
  process.stderr.write(
    `Bending mode, GHz: ${[linear, coarse, middle, fine, limit].map((f) => (f / 1e9).toFixed(4))}\n`,
  );
  expect(coarse / limit - 1).toBeLessThan(0.01);
  expect(linear / limit - 1).toBeGreaterThan(0.1);
});

test('layers swallow a surface pulse that absorbing faces alone reflect in part', async () => {
  const remainder = async (absorbing) => {
    const { samples, last } = await simulate(
      {
        mesh: { box: ['900 nm', '15 nm', '450 nm'], cells: [60, 1, 30], periodic: ['y'] },
        materials: solid,
        physics: {
          magnetostriction: {
            order: 2,
            boundaries: {
              xmin: { absorbing },
              xmax: { absorbing },
              zmin: { absorbing },
              zmax: {
                pressure: {
                  expr: 'exp(-((x - 450e-9)/25e-9)^2 - (t/3e-11 - 3)^2)*sin(1.6e11*(t - 9e-11))',
                  unit: 'MPa',
                },
              },
            },
          },
        },
        initial: { m: [1, 0, 0] },
        solver: { step: '1 ps', threads: 2 },
        stages: [{ run: { duration: '400 ps', every: '20 ps' } }],
      },
      [magnetostriction],
    );
    return last.E_total / Math.max(...samples.map(({ W_external }) => W_external));
  };
  const [faces, layers] = [await remainder(true), await remainder({ thickness: '300 nm' })];
  process.stderr.write(`Energy left by faces and by layers: ${faces}, ${layers}\n`);
  expect(layers).toBeLessThan(1e-3);
  expect(layers).toBeLessThan(faces / 10);
});

test('in a clamped hemisphere, stronger magnetostriction slows the decay and adds nutation', async () => {
  const ball = ellipsoid([1, 1, 1], 1 / 3);
  const tetrahedra = ball.tetrahedra.filter((_, k) =>
    [0, 1, 2, 3].every((a) => ball.point(ball.tetrahedra[(k & ~3) + a])[0] >= 0),
  );
  const half = createMesh({ points: ball.points, tetrahedra });
  const triangles = boundaryFaces(half)
    .map(({ face }) => faceNodes(half, face))
    .filter((nodes) => nodes.every((node) => half.point(node)[0] === 0))
    .flat();
  const file = writeGmsh(
    join(scratch(), 'half.msh'),
    createMesh({ ...half, surfaces: [{ id: 1, name: 'xmin', triangles }] }),
  );
  const results = [];
  for (const factor of [0, 20, 50, 100]) {
    const scenario = normington({
      sides: [],
      m: [0.9, 0.2, 0],
      step: 4e-15,
      material: { alpha: 0.1, lambdaS: factor * 30e-6 },
      stage: { run: { duration: 4e-11, every: 4e-14 }, field: field([1, 0, 0]) },
    });
    const simulation = await createSimulation({
      ...scenario,
      mesh: { file, unit: ELL },
      physics: { ...scenario.physics, strayField: false },
    });
    const mx = [];
    simulation.samples$.subscribe((sample) => mx.push(sample.mx));
    await simulation.run();
    results.push({
      rise: mx.at(-1) - mx[0],
      ripple: Math.max(...mx.slice(2).map((value, i) => Math.abs(value - 2 * mx[i + 1] + mx[i]))),
    });
  }
  for (const [i, { rise, ripple }] of results.slice(1).entries()) {
    expect(rise).toBeLessThan(results[i].rise);
    expect(ripple).toBeGreaterThan(2 * results[i].ripple);
  }
});

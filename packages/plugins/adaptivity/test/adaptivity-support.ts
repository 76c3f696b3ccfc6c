// Experiments of Karch's thesis on slabs and bars, in SI units.
import { adaptivity } from '@spinloom/adaptivity';
import { definePlugin, MU0 } from '@spinloom/core';
import { cross, vectorAt } from '@spinloom/mesh';

const [Ms, gamma] = [8e5, 1.76e11];
/** The units of length, field and time. */
export const [L, B, T] = [1e-7, MU0 * Ms, 1 / (gamma * MU0 * Ms)];

export const material = (ell, alpha) => ({ Ms, gamma, alpha, A: (MU0 * (Ms * ell * L) ** 2) / 2 });

/** X4's exact m, in the thesis's units. */
function bump(x, y, t) {
  const e = Math.exp(-200 * ((x - t - 0.3) ** 2 + (y - t - 0.3) ** 2));
  return [0, Math.sqrt(1 - (e * e) / 2), e * Math.SQRT1_2];
}

const H = 1e-4;
const central = (f) => f(H).map((above, c) => (above - f(-H)[c]) / (2 * H));

/** The field f = m_t + m × m_t − Δm that moves the bump. */
const forcing = definePlugin({
  name: 'forcing',
  apiVersion: 1,
  description: '',
  enabled: 'always',
  setup: ({ magnet: { moment, lattices } }) => ({
    torques: [
      {
        name: 'forcing',
        add({ t }, gradient) {
          moment.forEach((weight, spin) => {
            const [x, y] = vectorAt(lattices[0].space.points, spin).map((each) => each / L);
            const at = (dx, dy, dt = 0) => bump(x + dx, y + dy, t / T + dt);
            const [m, rate] = [at(0, 0), central((s) => at(0, 0, s))];
            const around = [at(H, 0), at(-H, 0), at(0, H), at(0, -H)];
            cross(m, rate).forEach((turn, c) => {
              const laplacian = around.reduce((sum, other) => sum + other[c] - m[c], 0) / H ** 2;
              gradient[3 * spin + c] -= weight * B * (rate[c] + turn - laplacian);
            });
          });
        },
      },
    ],
  }),
});

export const bumpPlugins = [adaptivity, forcing];

/** X4 on a slab of n × n × 1 cubes. */
export function movingBump(n, options, duration, more = {}) {
  const e = `exp(-200*((x/${L} - 0.3)^2 + (y/${L} - 0.3)^2))`;
  return {
    mesh: { box: [L, L, L / n], cells: [n, n, 1] },
    materials: { all: material(1, 1) },
    physics: { adaptivity: options },
    initial: { m: { expr: [0, `sqrt(2 - ${e}^2)`, e] } },
    stages: [
      { run: { duration: duration * T, every: (duration * T) / 4, snapshots: (duration * T) / 4 } },
    ],
    ...more,
  };
}

/** ‖∇(m − exact)‖ and ‖∇m‖ of a bump on the unit square, by a rule of degree 2. */
export function bumpError(mesh, m, t) {
  const gradients = new Float64Array(12);
  const thickness = mesh.bounds().high[2];
  let [error, size] = [0, 0];
  mesh.volumes.forEach((volume, element) => {
    mesh.gradients(element, gradients);
    const nodes = [...mesh.tetrahedra.subarray(4 * element, 4 * element + 4)];
    const slopes = [0, 1, 2].flatMap((d) =>
      [0, 1, 2].map((c) =>
        nodes.reduce((sum, node, a) => sum + L * gradients[3 * a + d] * m[3 * node + c], 0),
      ),
    );
    const weight = volume / (4 * L * L * thickness);
    for (const near of nodes) {
      const [x, y] = [0, 1].map((d) =>
        nodes.reduce(
          (sum, node) =>
            sum + ((node === near ? 0.5854102 : 0.1381966) * mesh.points[3 * node + d]) / L,
          0,
        ),
      );
      const exact = [
        ...central((s) => bump(x + s, y, t / T)),
        ...central((s) => bump(x, y + s, t / T)),
        0,
        0,
        0,
      ];
      error += weight * slopes.reduce((sum, slope, k) => sum + (slope - exact[k]) ** 2, 0);
      size += weight * slopes.reduce((sum, slope) => sum + slope ** 2, 0);
    }
  });
  return { error: Math.sqrt(error), size: Math.sqrt(size) };
}

/** The mean place of the nodes that refinement has added, in units of L. */
export function centreOfRefinement(mesh) {
  const added = mesh.points.subarray(mesh.descent.coarse.points.length);
  return [0, 1].map(
    (d) => (3 * added.reduce((sum, x, i) => sum + (i % 3 === d ? x : 0), 0)) / (L * added.length),
  );
}

/** A wall of width 6 nm in a bar of 8 nm cubes, without the stray field. */
export const wall = (options, more = {}, extra = {}) => ({
  mesh: { box: ['96 nm', '8 nm', '8 nm'], size: '8 nm' },
  materials: {
    all: { Ms: 490e3, A: 9e-12, alpha: 1, gamma, Ku: 250e3, easyAxis: [1, 0, 0], ...extra },
  },
  initial: { m: { expr: ['-tanh((x - 36e-9)/6e-9)', '1/cosh((x - 36e-9)/6e-9)', 0] } },
  stages: [{ run: { duration: '0.15 ns', every: '10 ps' }, field: ['400 mT', 0, 0] }],
  ...more,
  physics: { adaptivity: options, ...more.physics },
});

/** Its speed γ Δ B α/(1 + α²), after Schryer and Walker. */
export const WALL_SPEED = (gamma * 6e-9 * 0.4) / 2;

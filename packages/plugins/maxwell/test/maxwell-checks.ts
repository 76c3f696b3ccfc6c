// A ball in units with a = c = ωM = 1, and the closed forms of its response.
import { definePlugin, MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { maxwell } from '@spinloom/maxwell';
import { createMesh, ellipsoid } from '@spinloom/mesh';
import {
  dampingOf,
  inspect,
  meanOf,
  Ms,
  OMEGA_M,
  push,
  radiusOf,
  run,
  valuesOf,
} from '../../../../test/support/conductors.js';

export const LIGHT = 299_792_458;
export const LENGTH = LIGHT / OMEGA_M;

/** n³ cells on (−1, 1)³, mirrored by octant and mapped by x → x |x|∞/|x|₂. */
export function ballMesh(n) {
  const { tetrahedra } = ellipsoid([1, 1, 1], 2 / n);
  const points = Array.from({ length: (n + 1) ** 3 }, (_, node) => {
    const x = [0, 1, 2].map((d) => (2 * (Math.floor(node / (n + 1) ** d) % (n + 1))) / n - 1);
    return x.map(
      (value) => value && (LENGTH * value * Math.max(...x.map(Math.abs))) / Math.hypot(...x),
    );
  });
  return { points: points.flat(), tetrahedra };
}
export const volumeRadius = (n) => radiusOf(createMesh(ballMesh(n))) / LENGTH;

export const ball = (n, k, { sigma = 0, field = 'total', ...material } = {}) => ({
  mesh: ballMesh(n),
  materials: { all: { Ms, alpha: 0, conductivity: sigma / (MU0 * LIGHT * LENGTH), ...material } },
  physics: { maxwell: { field } },
  initial: { m: [0, 0, 1] },
  solver: { step: k / OMEGA_M },
});

/** −⟨H⟩/δM after each of some steps, of which the first has a jump of M. */
export const response = (scenario, steps = 1) =>
  inspect(scenario, [maxwell], (model) =>
    Array.from({ length: steps }, (_, i) => {
      push(model, scenario.solver.step, () => [Number(i === 0), 0, 0]);
      return -meanOf(model.mesh, valuesOf(model, 'H_maxwell'), 0) / Ms;
    }),
  );

/** The exact −⟨H⟩/M at the real Laplace variable s. */
export function exactResponse(s, sigma = 0, permittivity = 1) {
  const y = Math.sqrt(s * (permittivity * s + sigma));
  return 1 - 2 / ((y * y) / (y / Math.tanh(y) - 1) + (s * s) / (1 + s));
}

/** The damping over its closed form, and the last Joule power, with maxwell and with eddyCurrent. */
export async function conductingSphere(cells) {
  const results = [];
  for (const physics of [{ maxwell: {} }, { eddyCurrent: { airGrowth: 1 + 2.4 / cells } }]) {
    const scenario = {
      mesh: { sphere: { radius: '50 nm' }, size: 1e-7 / cells },
      materials: { all: { Ms, A: 5e-11, alpha: 0, conductivity: 5e8 } },
      physics,
      initial: { m: [0.02, 0, 1] },
      solver: { step: '0.25 ps' },
      stages: [{ run: { duration: '20 ps', every: '1 ps' }, field: [0, 0, '500 mT'] }],
    };
    const { samples, last, mesh } = await run(scenario, [maxwell, eddyCurrent]);
    const exact = (2 / 45) * OMEGA_M * MU0 * 5e8 * radiusOf(mesh) ** 2;
    results.push({ damping: dampingOf(samples, 3e-12) / exact, power: last.P_joule });
  }
  return results;
}

const add = (...terms) => [0, 1].map((i) => terms.reduce((sum, z) => sum + z[i], 0));
const mul = (...factors) => factors.reduce(([a, b], [c, d]) => [a * c - b * d, a * d + b * c]);
const inverse = ([a, b]) => [a / (a * a + b * b), -b / (a * a + b * b)];
const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
const times = (x, z) => [x * z[0], x * z[1]];

/**
 * The rate λ of the precession in a field h, from τs² + (α + i)s + h + N(s) − 1/3 = 0. With a
 * step k, it is that of the scheme: LLG by the trapezoidal rule, and N by backward Euler, extrapolated.
 */
export function precessionRoot({ alpha, tau, radius, field = 1, k = 1e-6 }) {
  const residual = (rate) => {
    const back = exp(times(-k, rate));
    const euler = times(1 / k, add([1, 0], times(-1, back)));
    const lag = times(2, mul(back, add([2, 0], times(-1, back)), inverse(add([1, 0], back))));
    const s = times(2, mul(euler, inverse(add([1, 0], back))));
    const x = times(radius, euler);
    const tail = mul(add([1, 0], x), add([1, 0], x), exp(times(-2, x)));
    const N = add([2 / 3, 0], times(-1, mul(add(mul(x, x), [-1, 0], tail), inverse(mul(x, x, x)))));
    return add(times(tau, mul(s, s)), mul([alpha, 1], s), [field, 0], mul(lag, N));
  };
  let rate = [-0.06, 0.7];
  for (let i = 0; i < 30; i++) {
    const slope = times(1e3, add(residual(add(rate, [1e-3, 0])), times(-1, residual(rate))));
    rate = add(rate, times(-1, mul(residual(rate), inverse(slope))));
  }
  return rate;
}

/** The term τ m × ∂²m/∂t², through the public interface, with τ in seconds. */
export const inertia = (tau) =>
  definePlugin({
    name: 'testInertia',
    apiVersion: 1,
    description: 'Inertia',
    enabled: 'always',
    setup({ magnet }) {
      const w = new Float64Array(3 * magnet.size);
      const mass = (i) => tau * magnet.angularMomentum[Math.floor(i / 3)];
      const add = (k, drag, load) =>
        w.forEach((value, i) => {
          drag[Math.floor(i / 3)] += mass(i) * (2 / (3 * k) + (k * value ** 2) / 2);
          load[i] += (2 * mass(i) * value) / k;
        });
      const advance = ({ from, to, velocity }) => {
        for (let i = 0; i < w.length; i += 3) {
          const t = [0, 1, 2].map((d) => 2 * velocity[i + d] - w[i + d]);
          const [normal, turn] = [t, from.subarray(i, i + 3)].map((v) =>
            v.reduce((sum, x, d) => sum + x * to[i + d], 0),
          );
          w.set(
            t.map((x, d) => x - (normal / turn) * from[i + d]),
            i,
          );
        }
        return {};
      };
      return {
        terms: [
          {
            name: 'inertia',
            evaluate: () => w.reduce((sum, x, i) => sum + (mass(i) * x * x) / 2, 0),
          },
        ],
        systemChanges: [{ add }],
        subsystems: [{ state: { w }, equilibrate: () => w.fill(0), advance }],
      };
    },
  });

/** The cube of Kitengeso and Zheng, with ε = 1.1 and µ = 1.2, over T = 1/8 in this many steps. */
export function cube(cells, steps) {
  const L = LENGTH * Math.sqrt(1.1 * 1.2);
  const T = 0.125 / OMEGA_M;
  const [x, y, z] = ['x', 'y', 'z'].map((axis) => `(pi*${axis}/${L})`);
  return {
    mesh: { box: [L, L, L], cells: [cells, cells, cells] },
    materials: {
      all: {
        Ms,
        alpha: 1.4,
        A: 0.75 * MU0 * (Ms * L) ** 2,
        conductivity: (1.3 * 1.2) / (MU0 * OMEGA_M * L * L),
      },
    },
    physics: { maxwell: { field: 'total', horizon: T, currentDensity: [(100 * Ms) / L, 0, 0] } },
    initial: { m: { expr: [`sin${x}*cos${y}*cos${z}`, `-cos${x}*sin${y}*cos${z}`, 'cos(pi/12)'] } },
    solver: { step: T / steps },
    stages: [{ run: { duration: T, every: T / 4, snapshots: T / 4 } }],
  };
}

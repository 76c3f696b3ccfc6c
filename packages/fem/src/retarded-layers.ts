import { DEGREE_4 } from '@spinloom/kernels';
import { cross, dot, norm, subtract, type Vector } from '@spinloom/mesh';
import { MOMENTS, RetardedPotential, sourceOf } from './retarded-potential.js';
import type { SurfaceCurrents } from './surface-currents.js';

/**
 * Dense symmetric Galerkin matrices of a kernel G, one after another for several kernels:
 * A = ∬ G w·u and K = ∬ w·(∇ₓG × u) between currents, and D = ∬ G between triangles.
 */
export type LayerMatrices = Record<'A' | 'D' | 'K', Float64Array>;

/**
 * The weights of backward-Euler convolution quadrature for exp(−sr/c)/(4πr), with κ = c k, and
 * the matrices of the static kernel. The last level takes all later ones with it, so the levels
 * sum to the static matrices to round-off, on which slow motion depends.
 */
export function retardedLayers(
  { triangles, size }: SurfaceCurrents,
  kappa: number,
  levels: number,
  allocate: (length: number) => Float64Array,
): { weights: LayerMatrices; statics: LayerMatrices } {
  const count = triangles.length;
  const orders = { A: size, D: count, K: size };
  const create = (n: number, make: (length: number) => Float64Array): LayerMatrices => ({
    A: make(n * size ** 2),
    D: make(n * count ** 2),
    K: make(n * size ** 2),
  });
  const weights = create(levels, allocate);
  const statics = create(1, (length) => new Float64Array(length));
  const potential = new RetardedPotential(kappa, levels - 1);
  const { moments } = potential;
  const sources = triangles.map(sourceOf);
  const at = (corners: Vector[], [a, b, c]: number[]): Vector =>
    corners[0].map((x, d) => a * x + b * corners[1][d] + c * corners[2][d]) as Vector;
  const centres = triangles.map(({ corners }) => at(corners, [1 / 3, 1 / 3, 1 / 3]));
  const radii = triangles.map(({ corners }, i) =>
    Math.max(...corners.map((x) => norm(subtract(x, centres[i])))),
  );
  /** Beyond this distance every level but the last is below round-off. */
  const reach = kappa * (levels + 10 * Math.sqrt(levels) + 40);
  /** For one pair of triangles and each kernel: 9 of A, 9 of K, 1 of D. */
  const local = new Float64Array(19 * levels);

  triangles.forEach((test, i) => {
    const points = DEGREE_4.map((point) => at(test.corners, point));
    const armsOf = points.map((x) => test.corners.map((corner) => subtract(x, corner)));
    triangles.forEach((trial, j) => {
      const active =
        norm(subtract(centres[i], centres[j])) - radii[i] - radii[j] > reach ? 0 : levels - 1;
      local.fill(0, 0, 19 * (active + 1));
      points.forEach((x, q) => {
        potential.evaluate(sources[j], x, active);
        const weight = DEGREE_4[q][3] / (4 * Math.PI);
        for (let l = 0; l <= active; l++)
          local[19 * l + 18] += weight * test.area * moments[MOMENTS * l];
        for (let b = 0; b < 3; b++) {
          const u = subtract(x, trial.corners[b]);
          for (let a = 0; a < 3; a++) {
            const w = armsOf[q][a];
            // ∇ₓG × (y − corner) = ∇ₓG × (x − corner), as ∇ₓG lies along x − y.
            const turn = cross(u, w),
              along = dot(u, w);
            const factor = (weight * test.signs[a] * trial.signs[b]) / (4 * trial.area);
            for (let l = 0, k = 0; l <= active; l++, k += MOMENTS) {
              local[19 * l + 3 * a + b] +=
                factor *
                (along * moments[k] +
                  w[0] * moments[k + 1] +
                  w[1] * moments[k + 2] +
                  w[2] * moments[k + 3]);
              local[19 * l + 9 + 3 * a + b] +=
                factor *
                (turn[0] * moments[k + 4] + turn[1] * moments[k + 5] + turn[2] * moments[k + 6]);
            }
          }
        }
      });
      for (let l = 0; l <= active; l++) {
        const { A, D, K } = l === 0 ? statics : weights;
        const level = Math.max(0, l - 1);
        D[(level * count + i) * count + j] = local[19 * l + 18];
        for (let k = 0; k < 9; k++) {
          const place =
            (level * size + test.currents[Math.floor(k / 3)]) * size + trial.currents[k % 3];
          A[place] += local[19 * l + k];
          K[place] += local[19 * l + 9 + k];
        }
      }
    });
  });

  for (const name of ['A', 'D', 'K'] as const) {
    const n = orders[name];
    const last = weights[name].subarray((levels - 1) * n * n);
    last.set(symmetrise(statics[name], n));
    for (let l = 0; l < levels - 1; l++) {
      const level = symmetrise(weights[name].subarray(l * n * n), n);
      for (let k = 0; k < last.length; k++) last[k] -= level[k];
    }
  }
  return { weights, statics };
}

function symmetrise(matrix: Float64Array, n: number): Float64Array {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++)
      matrix[i * n + j] = matrix[j * n + i] = (matrix[i * n + j] + matrix[j * n + i]) / 2;
  }
  return matrix;
}

import { DEGREE_4 } from '@spinloom/kernels';
import { cross, dot, norm, subtract, type Vector } from '@spinloom/mesh';
import { MOMENTS, RetardedPotential, sourceOf } from './retarded-potential.js';
import type { SurfaceCurrents } from './surface-currents.js';

/** Double integrals per pair of triangles and kernel: of G, x·y G, x G, y G, ∇ₓG and x × ∇ₓG. */
const SUMS = 14;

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
  const sums = new Float64Array(SUMS * levels);

  triangles.forEach((test, i) => {
    const points = DEGREE_4.map((point) => at(test.corners, point));
    const relative = (x: Vector): Vector => subtract(x, centres[i]);
    const [arms, tips] = [points.map(relative), test.corners.map(relative)];
    triangles.forEach((trial, j) => {
      const active =
        norm(subtract(centres[i], centres[j])) - radii[i] - radii[j] > reach ? 0 : levels - 1;
      sums.fill(0, 0, SUMS * (active + 1));
      points.forEach((x, q) => {
        potential.evaluate(sources[j], x, active);
        addMoments(sums, moments, active + 1, arms[q], DEGREE_4[q][3] / (4 * Math.PI));
      });
      statics.D[i * count + j] = test.area * sums[0];
      for (let l = 0; l < active; l++)
        weights.D[(l * count + i) * count + j] = test.area * sums[SUMS * (l + 1)];
      // The currents are x − t and y − c. ∇ₓG × (y − c) = ∇ₓG × (x − c), as ∇ₓG lies along x − y.
      trial.corners.map(relative).forEach((c, b) =>
        tips.forEach((t, a) => {
          const factor = (test.signs[a] * trial.signs[b]) / (4 * trial.area);
          const place = test.currents[a] * size + trial.currents[b];
          const [[cx, cy, cz], [tx, ty, tz], [nx, ny, nz], along] = [c, t, cross(c, t), dot(c, t)];
          for (let l = 0, k = 0; l <= active; l++, k += SUMS) {
            const { A, K } = l === 0 ? statics : weights;
            const entry = Math.max(0, l - 1) * size * size + place;
            A[entry] +=
              factor *
              (along * sums[k] +
                sums[k + 1] -
                cx * sums[k + 2] -
                cy * sums[k + 3] -
                cz * sums[k + 4] -
                tx * sums[k + 5] -
                ty * sums[k + 6] -
                tz * sums[k + 7]);
            K[entry] +=
              factor *
              (nx * sums[k + 8] +
                ny * sums[k + 9] +
                nz * sums[k + 10] +
                (tx - cx) * sums[k + 11] +
                (ty - cy) * sums[k + 12] +
                (tz - cz) * sums[k + 13]);
          }
        }),
      );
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

/** Adds the moments at x, which is measured from the centre of its triangle, as y is. */
function addMoments(
  sums: Float64Array,
  moments: Float64Array,
  kernels: number,
  [x, y, z]: Vector,
  weight: number,
): void {
  for (let k = 0, m = 0; k < SUMS * kernels; k += SUMS, m += MOMENTS) {
    const G = weight * moments[m];
    const yx = weight * moments[m + 1] + x * G,
      yy = weight * moments[m + 2] + y * G,
      yz = weight * moments[m + 3] + z * G;
    const gx = weight * moments[m + 4],
      gy = weight * moments[m + 5],
      gz = weight * moments[m + 6];
    sums[k] += G;
    sums[k + 1] += x * yx + y * yy + z * yz;
    sums[k + 2] += x * G;
    sums[k + 3] += y * G;
    sums[k + 4] += z * G;
    sums[k + 5] += yx;
    sums[k + 6] += yy;
    sums[k + 7] += yz;
    sums[k + 8] += gx;
    sums[k + 9] += gy;
    sums[k + 10] += gz;
    sums[k + 11] += y * gz - z * gy;
    sums[k + 12] += z * gx - x * gz;
    sums[k + 13] += x * gy - y * gx;
  }
}

function symmetrise(matrix: Float64Array, n: number): Float64Array {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++)
      matrix[i * n + j] = matrix[j * n + i] = (matrix[i * n + j] + matrix[j * n + i]) / 2;
  }
  return matrix;
}

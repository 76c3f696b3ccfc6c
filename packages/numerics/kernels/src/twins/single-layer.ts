// The Galerkin matrix V_ij = ∫_i ∫_j 1/(4π|x − y|) of charges that are constant on each triangle.
// `points` holds, for each triangle, 6 x, 6 y and 6 z: the rule of degree 4, from the centroid and in radii.
import { nearIntegral } from './near-integral.js';
import { TRIANGLE_WIDTH } from './triangle-potential.js';
import { DEGREE_4 } from './triangle-rules.js';

/** Numbers per triangle: centroid, radius, area, and the second moments xx, yy, zz, yz, xz, xy. */
export const SUMMARY_WIDTH = 11;
// Distances between centroids, in sums of the two radii, beyond which a cheaper rule holds 1e-5.
const APART = 1.71;
const FAR = 9.01;

export function singleLayerEntry(
  shapes: Float64Array,
  s: Float64Array,
  points: Float32Array,
  i: number,
  j: number,
): number {
  const a = SUMMARY_WIDTH * i,
    b = SUMMARY_WIDTH * j;
  const x = s[a] - s[b],
    y = s[a + 1] - s[b + 1],
    z = s[a + 2] - s[b + 2];
  const square = x * x + y * y + z * z;
  const distance = Math.sqrt(square);
  const own = s[a + 3],
    other = s[b + 3];
  if (distance < APART * (own + other)) {
    const [small, large] = own < other || (own === other && i < j) ? [i, j] : [j, i];
    return nearIntegral(shapes, TRIANGLE_WIDTH * small, TRIANGLE_WIDTH * large) / (4 * Math.PI);
  }
  const scale = (s[a + 4] * s[b + 4]) / (4 * Math.PI);
  if (distance < FAR * (own + other)) {
    let sum = 0;
    for (let k = 0, p = 18 * i; k < 6; k++, p++) {
      for (let l = 0, q = 18 * j; l < 6; l++, q++) {
        const dx = x + own * points[p] - other * points[q];
        const dy = y + own * points[p + 6] - other * points[q + 6];
        const dz = z + own * points[p + 12] - other * points[q + 12];
        sum += (DEGREE_4[k][3] * DEGREE_4[l][3]) / Math.sqrt(dx * dx + dy * dy + dz * dz);
      }
    }
    return scale * sum;
  }
  // Monopoles with the quadrupole correction.
  const xx = s[a + 5] + s[b + 5],
    yy = s[a + 6] + s[b + 6],
    zz = s[a + 7] + s[b + 7];
  const mixed =
    (s[a + 8] + s[b + 8]) * y * z + (s[a + 9] + s[b + 9]) * x * z + (s[a + 10] + s[b + 10]) * x * y;
  const along = (xx * x * x + yy * y * y + zz * z * z + 2 * mixed) / square;
  return (scale / distance) * (1 + (3 * along - xx - yy - zz) / (2 * square));
}

/**
 * A block of `rows` rows of the matrix with its triangles in `order`, column by column. With `lower`
 * it leaves out what lies above the block's diagonal. An item is an entry.
 */
export function singleLayerBlock(
  begin: number,
  end: number,
  shapes: Float64Array,
  summaries: Float64Array,
  points: Float32Array,
  order: Int32Array,
  row: number,
  rows: number,
  column: number,
  lower: number,
  out: Float64Array,
): void {
  for (let k = begin; k < end; k++) {
    const i = k % rows,
      j = (k - i) / rows;
    if (!lower || i >= j)
      out[k] = singleLayerEntry(shapes, summaries, points, order[row + i], order[column + j]);
  }
}

import type { Space } from '@spinloom/fem';
import { subtract, type Vector } from '@spinloom/mesh';

/** A piece is integrated once it lies this many of its longest edges from the point. */
const APART = 5;
/** The rule of degree 2 has a point towards each corner, with these barycentric coordinates. */
const OTHER = (5 - Math.sqrt(5)) / 20;
const OWN = 1 - 3 * OTHER;

/** A corner of a piece: its offset from the point, then its four barycentric coordinates in the tetrahedron. */
type Corner = number[];

/**
 * M at the sites → H at a point outside the magnet. It sums the dipole fields of the piecewise
 * linear M, halving the tetrahedra near the point, so it has no error from a discrete potential.
 */
export function outsideField(sites: Space, point: Vector): (M: Float64Array) => number[] {
  /** A symmetric 3×3 block for each site. */
  const weights = new Float64Array(9 * sites.size);
  const at = new Float64Array(7);

  function addDipoles(element: number, corners: Corner[], volume: number): void {
    for (const own of corners) {
      for (let k = 0; k < 7; k++)
        at[k] =
          OTHER * (corners[0][k] + corners[1][k] + corners[2][k] + corners[3][k]) +
          (OWN - OTHER) * own[k];
      const square = at[0] ** 2 + at[1] ** 2 + at[2] ** 2;
      const scale = volume / (16 * Math.PI * square * square * Math.sqrt(square));
      for (let a = 0; a < 4; a++) {
        const start = 9 * sites.unknown(element, a);
        for (let i = 0; i < 3; i++) {
          for (let j = 0; j < 3; j++)
            weights[start + 3 * i + j] +=
              scale * at[3 + a] * (3 * at[i] * at[j] - (i === j ? square : 0));
        }
      }
    }
  }

  function add(element: number, corners: Corner[], volume: number): void {
    let [longest, p, q, distance] = [0, 0, 0, 0];
    for (let a = 1; a < 4; a++) {
      for (let b = 0; b < a; b++) {
        let square = 0;
        for (let d = 0; d < 3; d++) square += (corners[a][d] - corners[b][d]) ** 2;
        if (square > longest) [longest, p, q] = [square, a, b];
      }
    }
    for (let d = 0; d < 3; d++)
      distance += ((corners[0][d] + corners[1][d] + corners[2][d] + corners[3][d]) / 4) ** 2;
    if (distance > APART ** 2 * longest) return addDipoles(element, corners, volume);
    const middle = corners[p].map((x, k) => (x + corners[q][k]) / 2);
    add(element, corners.with(p, middle), volume / 2);
    add(element, corners.with(q, middle), volume / 2);
  }

  for (const element of sites.elements) {
    const corners = [0, 1, 2, 3].map((a) => [
      ...subtract(sites.nodePoint(element, a), point),
      ...[0, 1, 2, 3].map((b) => Number(a === b)),
    ]);
    add(element, corners, sites.mesh.volumes[element]);
  }
  return (M) =>
    [0, 1, 2].map((i) => M.reduce((sum, value, k) => sum + weights[3 * k + i] * value, 0));
}

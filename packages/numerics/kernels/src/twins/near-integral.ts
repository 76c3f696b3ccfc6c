// ∫∫ 1/|x − y| over two triangles that touch or lie close: the inner integral in closed form, the
// outer one adaptively. Triangles are offsets into an array of `describeTriangle` records.
import { trianglePotential } from './triangle-potential.js';
import { DEGREE_4, DEGREE_5 } from './triangle-rules.js';

/** Bounds the gap between two rules; the better one, which is kept, is closer still. */
const TOLERANCE = 4e-6;
const DEEPEST = 9;
const LOW = Float64Array.from(DEGREE_4.flat());
const HIGH = Float64Array.from(DEGREE_5.flat());
/** Gauss-Legendre on [−1, 1], as point and weight. */
const GAUSS = [
  [0, 128 / 225],
  ...[-1, 1].flatMap((branch) => {
    const point = Math.sqrt(5 + 2 * branch * Math.sqrt(10 / 7)) / 3;
    const weight = (322 - 13 * branch * Math.sqrt(70)) / 900;
    return [
      [point, weight],
      [-point, weight],
    ];
  }),
];

export function nearIntegral(t: Float64Array, first: number, second: number): number {
  if (first === second) {
    const lengths = t.subarray(first + 21, first + 24);
    const perimeter = lengths[0] + lengths[1] + lengths[2];
    return (
      (t[first + 24] ** 2 / 3) *
      lengths.reduce((sum, l) => sum + Math.log(perimeter / (perimeter - 2 * l)) / l, 0)
    );
  }
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      const p = first + 3 * a,
        q = second + 3 * b;
      if (t[p] !== t[q] || t[p + 1] !== t[q + 1] || t[p + 2] !== t[q + 2]) continue;
      // The integral is homogeneous of degree 3 about a common corner, so by Euler's theorem it
      // equals a sum over the two opposite edges.
      return (
        (t[first + 24] * edgeMean(t, first, a, second) +
          t[second + 24] * edgeMean(t, second, b, first)) /
        3
      );
    }
  }
  const corners = Array.from(t.subarray(first, first + 9));
  return (t[first + 24] / 2) * triangleMean(t, corners, second, 0);
}

/** The mean potential of `source` along the edge of `triangle` that lies opposite `corner`. */
function edgeMean(t: Float64Array, triangle: number, corner: number, source: number): number {
  const p = triangle + 3 * ((corner + 1) % 3),
    q = triangle + 3 * ((corner + 2) % 3);
  const gauss = (centre: number, half: number): number => {
    let sum = 0;
    for (const [point, weight] of GAUSS) {
      // s = u²(3 − 2u) smooths the s·ln s at the ends.
      const u = centre + half * point;
      const s = u * u * (3 - 2 * u),
        r = 1 - s;
      sum +=
        weight *
        6 *
        u *
        (1 - u) *
        trianglePotential(
          t,
          source,
          r * t[p] + s * t[q],
          r * t[p + 1] + s * t[q + 1],
          r * t[p + 2] + s * t[q + 2],
        );
    }
    return half * sum;
  };
  const whole = gauss(0.5, 0.5);
  const refine = (centre: number, half: number, coarse: number, depth: number): number => {
    const left = gauss(centre - half / 2, half / 2),
      right = gauss(centre + half / 2, half / 2);
    if (Math.abs(left + right - coarse) <= TOLERANCE * whole || depth === DEEPEST)
      return left + right;
    return (
      refine(centre - half / 2, half / 2, left, depth + 1) +
      refine(centre + half / 2, half / 2, right, depth + 1)
    );
  };
  return refine(0.5, 0.5, whole, 0);
}

/** The mean potential of `source` over the triangle with the nine coordinates `c`. */
function triangleMean(t: Float64Array, c: number[], source: number, depth: number): number {
  const high = applyRule(t, c, source, HIGH);
  if (
    Math.abs(high - applyRule(t, c, source, LOW)) <= TOLERANCE * 2 ** depth * high ||
    depth === DEEPEST
  )
    return high;
  const middles = c.map((x, k) => (x + c[(k + 3) % 9]) / 2);
  let sum = triangleMean(t, middles, source, depth + 1);
  for (let corner = 0; corner < 9; corner += 3) {
    sum += triangleMean(
      t,
      c.map((x, k) => (x + c[corner + (k % 3)]) / 2),
      source,
      depth + 1,
    );
  }
  return sum / 4;
}

function applyRule(t: Float64Array, c: number[], source: number, rule: Float64Array): number {
  let sum = 0;
  for (let p = 0; p < rule.length; p += 4) {
    const u = rule[p],
      v = rule[p + 1],
      w = rule[p + 2];
    sum +=
      rule[p + 3] *
      trianglePotential(
        t,
        source,
        u * c[0] + v * c[3] + w * c[6],
        u * c[1] + v * c[4] + w * c[7],
        u * c[2] + v * c[5] + w * c[8],
      );
  }
  return sum;
}

/** Quadrature points as [λ0, λ1, λ2, weight], with weights that sum to 1. */
export type TriangleRule = number[][];

function orbit(a: number, weight: number): TriangleRule {
  return [0, 1, 2].map((i) => [...[0, 1, 2].map((j) => (i === j ? 1 - 2 * a : a)), weight]);
}

/** 6 points, exact to degree 4. */
export const DEGREE_4: TriangleRule = [
  ...orbit(0.445948490915965, 0.223381589678011),
  ...orbit(0.091576213509771, 1 / 3 - 0.223381589678011),
];

/** Radon's 7 points, exact to degree 5. */
export const DEGREE_5: TriangleRule = [
  [1 / 3, 1 / 3, 1 / 3, 9 / 40],
  ...orbit((6 - Math.sqrt(15)) / 21, (155 - Math.sqrt(15)) / 1200),
  ...orbit((6 + Math.sqrt(15)) / 21, (155 + Math.sqrt(15)) / 1200),
];

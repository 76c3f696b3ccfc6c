/** Numbers per triangle: 3 corners, the normal, 3 outward edge normals, 3 edge lengths, twice the area. */
export const TRIANGLE_WIDTH = 25;

/** Set by `viewTriangle`: the distances of the corners, the height of the plane, and the solid angle. */
export const view = { a: 0.5, b: 0.5, c: 0.5, height: 0.5, solidAngle: 0.5 };

/** Sets `view` to the triangle described at t[k…] as it is seen from (x, y, z). */
export function viewTriangle(t: Float64Array, k: number, x: number, y: number, z: number): void {
  const ax = t[k] - x,
    ay = t[k + 1] - y,
    az = t[k + 2] - z;
  const bx = t[k + 3] - x,
    by = t[k + 4] - y,
    bz = t[k + 5] - z;
  const cx = t[k + 6] - x,
    cy = t[k + 7] - y,
    cz = t[k + 8] - z;
  const a = (view.a = Math.sqrt(ax * ax + ay * ay + az * az));
  const b = (view.b = Math.sqrt(bx * bx + by * by + bz * bz));
  const c = (view.c = Math.sqrt(cx * cx + cy * cy + cz * cz));
  view.height = t[k + 9] * ax + t[k + 10] * ay + t[k + 11] * az;
  const denominator =
    a * b * c +
    a * (bx * cx + by * cy + bz * cz) +
    b * (cx * ax + cy * ay + cz * az) +
    c * (ax * bx + ay * by + az * bz);
  view.solidAngle = 2 * Math.atan2(t[k + 24] * view.height, denominator);
}

/** d·ln((R₁ + R₂ + s)/(R₁ + R₂ − s)), whose limit on the edge itself is 0. */
function edgeTerm(distance: number, radii: number, length: number): number {
  return radii - length <= 1e-14 * length
    ? 0
    : distance * Math.log((radii + length) / (radii - length));
}

/** ∫ dy/|p − y| over the triangle described at t[k…], in closed form, for p = (x, y, z). */
export function trianglePotential(
  t: Float64Array,
  k: number,
  x: number,
  y: number,
  z: number,
): number {
  viewTriangle(t, k, x, y, z);
  const { a, b, c, height, solidAngle } = view;
  return (
    edgeTerm(
      t[k + 12] * (t[k + 3] - x) + t[k + 13] * (t[k + 4] - y) + t[k + 14] * (t[k + 5] - z),
      b + c,
      t[k + 21],
    ) +
    edgeTerm(
      t[k + 15] * (t[k + 6] - x) + t[k + 16] * (t[k + 7] - y) + t[k + 17] * (t[k + 8] - z),
      c + a,
      t[k + 22],
    ) +
    edgeTerm(
      t[k + 18] * (t[k] - x) + t[k + 19] * (t[k + 1] - y) + t[k + 20] * (t[k + 2] - z),
      a + b,
      t[k + 23],
    ) -
    height * solidAngle
  );
}

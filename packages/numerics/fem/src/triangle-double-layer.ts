import { view, viewTriangle } from '@spinloom/kernels';

/** ln((R₁ + R₂ + s)/(R₁ + R₂ − s)) = ∫ ds/R along an edge. */
const edgeLog = (radii: number, length: number): number =>
  Math.log1p((2 * length) / (radii - length));

/**
 * Writes ∫ φ_i ∂G/∂n_y dy for the three corners of the triangle that `describeTriangle` put at
 * t[k…], with G = 1/(4π|p − y|) and p = (x, y, z). They sum to −1/(4π) times the solid angle, and
 * vanish in the triangle's plane.
 */
export function triangleDoubleLayer(
  t: Float64Array,
  k: number,
  x: number,
  y: number,
  z: number,
  out: Float64Array,
): void {
  viewTriangle(t, k, x, y, z);
  const { a, b, c, height, solidAngle } = view;
  // The height carries the round-off of the coordinates.
  if (Math.abs(height) < 1e-13 * (10 * t[k + 21] + Math.abs(x) + Math.abs(y) + Math.abs(z))) {
    out[0] = out[1] = out[2] = 0;
    return;
  }
  const p = height * edgeLog(b + c, t[k + 21]),
    q = height * edgeLog(c + a, t[k + 22]),
    r = height * edgeLog(a + b, t[k + 23]);
  const gx = p * t[k + 12] + q * t[k + 15] + r * t[k + 18];
  const gy = p * t[k + 13] + q * t[k + 16] + r * t[k + 19];
  const gz = p * t[k + 14] + q * t[k + 17] + r * t[k + 20];
  for (let i = 0; i < 3; i++) {
    const normal = k + 12 + 3 * i,
      next = k + 3 * ((i + 1) % 3);
    out[i] =
      (-t[k + 21 + i] / (4 * Math.PI * t[k + 24])) *
      (t[normal] * ((t[next] - x) * solidAngle + gx) +
        t[normal + 1] * ((t[next + 1] - y) * solidAngle + gy) +
        t[normal + 2] * ((t[next + 2] - z) * solidAngle + gz));
  }
}

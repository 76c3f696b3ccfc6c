// The interaction of two uniformly magnetised cuboids with the same base: V_target·N, with
// H = −N M. Components are xx, yy, zz, yz, xz, xy. After Newell, Williams and Dunlop, "A generalization
// of the demagnetizing tensor for nonuniform magnetization".
import type { Vector } from '@spinloom/mesh';

/** Distances in longest cell sides. The closed form cancels as distance⁶, and the rules beyond hold 1e-6. */
const CLOSED_FORM = 6;
const THREE_POINTS = 20;
const TWO_POINTS = 500;

/** a·asinh(b/c), and a·atan(b/c): where c vanishes, so does a. */
const timesAsinh = (a: number, b: number, c: number): number =>
  a === 0 || c === 0 ? 0 : a * Math.asinh(b / c);
const timesAtan = (a: number, b: number, c: number): number =>
  a === 0 || c === 0 ? 0 : a * Math.atan(b / c);

function f(x: number, y: number, z: number): number {
  const [xx, yy, zz] = [x * x, y * y, z * z];
  const r = Math.sqrt(xx + yy + zz);
  return (
    timesAsinh((y * (zz - xx)) / 2, y, Math.sqrt(xx + zz)) +
    timesAsinh((z * (yy - xx)) / 2, z, Math.sqrt(xx + yy)) -
    timesAtan(x * y * z, y * z, x * r) +
    ((2 * xx - yy - zz) * r) / 6
  );
}

function g(x: number, y: number, z: number): number {
  const [xx, yy, zz] = [x * x, y * y, z * z];
  const r = Math.sqrt(xx + yy + zz);
  const logs =
    timesAsinh(x * y * z, z, Math.sqrt(xx + yy)) +
    timesAsinh((y * (3 * zz - yy)) / 6, x, Math.sqrt(yy + zz)) +
    timesAsinh((x * (3 * zz - xx)) / 6, y, Math.sqrt(xx + zz));
  const angles =
    timesAtan((z * zz) / 6, x * y, z * r) +
    timesAtan((z * yy) / 2, x * z, y * r) +
    timesAtan((z * xx) / 2, y * z, x * r);
  return logs - angles - (x * y * r) / 3;
}

/** Shifts along an axis with their weights, as one flat list of pairs. */
type Rule = number[];

export class CellPair {
  private readonly longest: number;
  /** From near to far, a rule for each axis. */
  private readonly rules: Rule[][];

  constructor(target: Vector, source: Vector) {
    this.longest = Math.max(...target, ...source);
    const sides = target.map((a, axis) => [a, source[axis]]);
    const differences = sides.map(([a, b]) => [
      (a + b) / 2,
      -1,
      -(a + b) / 2,
      -1,
      ...(a === b ? [0, 2] : [(a - b) / 2, 1, (b - a) / 2, 1]),
    ]);
    // Gauss rules for the distance between two points of the cells, from its second and fourth moments.
    const gauss = [3, 2, 1].map((points) =>
      sides.map(([a, b]) => {
        const [second, fourth] = [(a * a + b * b) / 12, (a ** 4 + b ** 4) / 80 + (a * b) ** 2 / 24];
        const [shift, share] =
          points === 3
            ? [Math.sqrt(fourth / second), second ** 2 / (2 * fourth)]
            : [Math.sqrt(second), 0.5];
        return points === 1
          ? [0, a * b]
          : [
              shift,
              share * a * b,
              -shift,
              share * a * b,
              ...(points === 3 ? [0, (1 - 2 * share) * a * b] : []),
            ];
      }),
    );
    this.rules = [differences, ...gauss];
  }

  /** Adds the tensor for a target whose centre lies at (X, Y, Z) from the source's. */
  add(X: number, Y: number, Z: number, out: Float64Array): void {
    const distance = Math.sqrt(X * X + Y * Y + Z * Z) / this.longest;
    const range =
      Number(distance > CLOSED_FORM) +
      Number(distance > THREE_POINTS) +
      Number(distance > TWO_POINTS);
    const [p, q, r] = this.rules[range];
    const term = range === 0 ? addClosedForm : addDipole;
    for (let i = 0; i < p.length; i += 2) {
      for (let j = 0; j < q.length; j += 2) {
        for (let k = 0; k < r.length; k += 2)
          term(X + p[i], Y + q[j], Z + r[k], (p[i + 1] * q[j + 1] * r[k + 1]) / (4 * Math.PI), out);
      }
    }
  }
}

function addClosedForm(x: number, y: number, z: number, weight: number, out: Float64Array): void {
  [f(x, y, z), f(y, x, z), f(z, y, x), g(y, z, x), g(x, z, y), g(x, y, z)].forEach(
    (value, c) => (out[c] += weight * value),
  );
}

function addDipole(x: number, y: number, z: number, weight: number, out: Float64Array): void {
  const square = x * x + y * y + z * z;
  const scale = weight / (square * square * Math.sqrt(square));
  out[0] += scale * (square - 3 * x * x);
  out[1] += scale * (square - 3 * y * y);
  out[2] += scale * (square - 3 * z * z);
  out[3] -= 3 * scale * y * z;
  out[4] -= 3 * scale * x * z;
  out[5] -= 3 * scale * x * y;
}

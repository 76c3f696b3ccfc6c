/** x, y, z. */
export type Vector = [number, number, number];

/** Vector i of an array of interleaved components. */
export function vectorAt(array: ArrayLike<number>, i: number): Vector {
  return [array[3 * i], array[3 * i + 1], array[3 * i + 2]];
}

/** a − b. */
export function subtract(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** factor·a. */
export function scale(a: Vector, factor: number): Vector {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

/** a·b. */
export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** a × b. */
export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** |a|. */
export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

/** a/|a|. */
export function normalise(a: Vector): Vector {
  return scale(a, 1 / norm(a));
}

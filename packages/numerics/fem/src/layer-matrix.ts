import { DEGREE_5, TRIANGLE_WIDTH, trianglePotential, type TriangleRule } from '@spinloom/kernels';
import type { RectangularKernel } from '@spinloom/linalg';
import { norm, subtract, vectorAt, type Vector } from '@spinloom/mesh';
import { triangleDoubleLayer } from './triangle-double-layer.js';
import { describeTriangle } from './triangle-shape.js';

/**
 * What a row takes of a function f on the surface: its value at a node, or over some triangles the
 * sum of weights[a]·(the mean of φ_a f).
 */
export type LayerRow = number | { triangle: number; weights: number[] }[];

/** Closer than this many sums of their radii, two triangles get the finer outer rule. */
const NEAR = 1.71;
const CACHED_PAIRS = 2 ** 15;

/** The rule of degree 5 on each quarter of a triangle. */
const QUARTERED: TriangleRule = DEGREE_5.flatMap(([u, v, w, weight]) => [
  [(1 - u) / 2, (1 - v) / 2, (1 - w) / 2, weight / 4],
  ...[0, 1, 2].map((a) => [...[u, v, w].map((x, b) => (x + Number(a === b)) / 2), weight / 4]),
]);
const RULES = [DEGREE_5, QUARTERED].map((rule) => Float64Array.from(rule.flat()));

/**
 * A layer potential on the triangles, whose nodes index `points` anticlockwise seen from outside.
 * The single layer ∫ G w has a column for each triangle. The double layer ∫ v ∂G/∂n has one for each
 * node, and is the principal value, without its jump. The inner integrals are exact.
 */
export function layerMatrix(
  kind: 'single' | 'double',
  points: Float64Array,
  triangles: readonly number[][],
  rows: readonly LayerRow[],
): RectangularKernel {
  const cornersOf = (triangle: number): Vector[] =>
    triangles[triangle].map((node) => vectorAt(points, node));
  const pairs = new TrianglePairs(
    kind,
    triangles.map((_, t) => cornersOf(t)),
  );
  /** For each column, 3·triangle + corner of its parts. */
  const sources: number[][] =
    kind === 'single'
      ? triangles.map((_, t) => [3 * t])
      : Array.from({ length: points.length / 3 }, () => []);
  if (kind === 'double')
    triangles.forEach((nodes, t) => nodes.forEach((node, b) => sources[node].push(3 * t + b)));
  const columns = balls(
    sources.map((parts) => parts.flatMap((part) => cornersOf(Math.floor(part / 3)))),
  );
  return {
    rows: balls(
      rows.map((row) =>
        typeof row === 'number'
          ? [vectorAt(points, row)]
          : row.flatMap(({ triangle }) => cornersOf(triangle)),
      ),
    ),
    columns,
    columnScale: columns.radii.map((radius) => (kind === 'single' ? radius : 1)),
    entry(i, j) {
      const row = rows[i];
      const { moments } = pairs;
      let sum = 0;
      for (const part of sources[j]) {
        const source = (part / 3) | 0,
          b = part % 3;
        if (typeof row === 'number') {
          sum += pairs.at(source, points[3 * row], points[3 * row + 1], points[3 * row + 2])[b];
          continue;
        }
        for (const { triangle, weights } of row) {
          const k = pairs.find(triangle, source) + 3 * b;
          sum +=
            weights[0] * moments[k] + weights[1] * moments[k + 1] + weights[2] * moments[k + 2];
        }
      }
      return sum;
    },
  };
}

/** A ball about the mean of each set of points. */
function balls(sets: readonly Vector[][]): RectangularKernel['rows'] {
  const centres = sets.map(
    (set) => [0, 1, 2].map((d) => set.reduce((sum, p) => sum + p[d], 0) / set.length) as Vector,
  );
  return {
    centres: Float64Array.from(centres.flat()),
    radii: Float64Array.from(sets, (set, i) =>
      Math.max(...set.map((p) => norm(subtract(p, centres[i])))),
    ),
  };
}

/** Integrals over pairs of triangles. Up to nine entries share a pair, so the recent ones are kept. */
class TrianglePairs {
  /** The mean over the target of φ_a times the potential of the source's part b, at 3b + a. */
  readonly moments = new Float64Array(9 * CACHED_PAIRS);
  private readonly keys = new Float64Array(CACHED_PAIRS).fill(-1);
  private readonly values = new Float64Array(3);
  private readonly shapes: Float64Array;
  private readonly supports: RectangularKernel['rows'];

  constructor(
    private readonly kind: 'single' | 'double',
    triangles: Vector[][],
  ) {
    this.shapes = Float64Array.from(triangles.flatMap(describeTriangle));
    this.supports = balls(triangles);
  }

  /** The potentials of a triangle's parts at a point, valid until the next call. */
  at(source: number, x: number, y: number, z: number): Float64Array {
    const { shapes, values } = this;
    if (this.kind === 'double')
      triangleDoubleLayer(shapes, TRIANGLE_WIDTH * source, x, y, z, values);
    else values[0] = trianglePotential(shapes, TRIANGLE_WIDTH * source, x, y, z) / (4 * Math.PI);
    return values;
  }

  /** Where the pair's nine values start in `moments`. */
  find(target: number, source: number): number {
    const { moments, keys, shapes: t } = this;
    const { centres: c, radii } = this.supports;
    const slot = ((Math.imul(target, 0x9e3779b1) >>> 17) + source) % CACHED_PAIRS;
    const key = target * radii.length + source;
    const start = 9 * slot;
    if (keys[slot] === key) return start;
    keys[slot] = key;
    for (let k = 0; k < 9; k++) moments[start + k] = 0;
    let square = 0;
    for (let d = 0; d < 3; d++) square += (c[3 * target + d] - c[3 * source + d]) ** 2;
    const rule = RULES[Number(square < (NEAR * (radii[target] + radii[source])) ** 2)];
    const k = TRIANGLE_WIDTH * target;
    for (let p = 0; p < rule.length; p += 4) {
      const u = rule[p],
        v = rule[p + 1],
        w = rule[p + 2];
      const values = this.at(
        source,
        u * t[k] + v * t[k + 3] + w * t[k + 6],
        u * t[k + 1] + v * t[k + 4] + w * t[k + 7],
        u * t[k + 2] + v * t[k + 5] + w * t[k + 8],
      );
      for (let b = 0; b < 3; b++) {
        const value = rule[p + 3] * values[b];
        moments[start + 3 * b] += u * value;
        moments[start + 3 * b + 1] += v * value;
        moments[start + 3 * b + 2] += w * value;
      }
    }
    return start;
  }
}

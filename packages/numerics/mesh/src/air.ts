import { boundaryFaces, faceNodes } from './faces.js';
import { Mesh } from './mesh.js';
import { cross, dot, norm, normalise, subtract, type Vector } from './vector.js';

/** How much air surrounds a body, and how fast its cells grow. */
export interface AirOptions {
  /** The thickness of the air, in radii of the body. */
  extent: number;
  /** The ratio of the thicknesses of neighbouring shells near the body. */
  growth: number;
}

/** The least cosine between a face's normal and its ray, once the body is scaled to equal axes. */
const STEEPEST = 0.3;

type Matrix = Vector[];
const apply = (matrix: Matrix, v: Vector): Vector => matrix.map((row) => dot(row, v)) as Vector;

function invert([a, b, c]: Matrix): Matrix {
  const rows = [cross(b, c), cross(c, a), cross(a, b)];
  return [0, 1, 2].map((d) => rows.map((row) => row[d] / dot(a, rows[0])) as Vector);
}

/** The inverse square root of a positive definite matrix, by the iteration of Denman and Beavers. */
function inverseRoot(matrix: Matrix): Matrix {
  const mean = (p: Matrix, q: Matrix): Matrix =>
    p.map((row, i) => row.map((x, j) => (x + q[i][j]) / 2) as Vector);
  let root = matrix;
  let inverse = matrix.map((row, i) => row.map((_, j) => Number(i === j)) as Vector);
  for (let i = 0; i < 60; i++)
    [root, inverse] = [mean(root, invert(inverse)), mean(inverse, invert(root))];
  return inverse;
}

/** The centroid, and the map from the body to one with equal axes: a box goes to (−1, 1)³. */
function frameOf(mesh: Mesh): { centre: Vector; toUnit: Matrix } {
  const total = mesh.volumes.reduce((sum, volume) => sum + volume);
  const cornersOf = (element: number): Vector[] =>
    [0, 1, 2, 3].map((corner) => mesh.point(mesh.tetrahedra[4 * element + corner]));
  const centre: Vector = [0, 0, 0];
  mesh.volumes.forEach((volume, element) => {
    for (const corner of cornersOf(element))
      corner.forEach((x, d) => (centre[d] += (x * volume) / (4 * total)));
  });
  const moments = [0, 1, 2].map((): Vector => [0, 0, 0]);
  mesh.volumes.forEach((volume, element) => {
    const arms = cornersOf(element).map((corner) => subtract(corner, centre));
    arms.push(centre.map((_, d) => arms.reduce((sum, arm) => sum + arm[d], 0)) as Vector);
    for (const arm of arms)
      for (let k = 0; k < 9; k++)
        moments[k % 3][Math.floor(k / 3)] +=
          (0.15 * volume * arm[k % 3] * arm[Math.floor(k / 3)]) / total;
  });
  return { centre, toUnit: inverseRoot(moments) };
}

/** The mesh followed by more nodes and positively oriented tetrahedra, which form a last region. */
export function withAir(
  mesh: Mesh,
  points: readonly number[],
  tetrahedra: readonly number[],
): Mesh {
  const id = Math.max(...mesh.regions.map((region) => region.id)) + 1;
  const regionOf = new Int32Array(mesh.elementCount + tetrahedra.length / 4).fill(
    mesh.regions.length,
  );
  regionOf.set(mesh.regionOf);
  return new Mesh(
    Float64Array.from([...mesh.points, ...points]),
    Int32Array.from([...mesh.tetrahedra, ...tetrahedra]),
    regionOf,
    [...mesh.regions, { id, name: 'air' }],
    mesh.surfaces,
  );
}

/**
 * Wraps a convex mesh in graded shells. Each shell is an affine copy of the boundary with every
 * semi-axis longer by the same amount, so the air round a film is as thick as it is wide.
 * Returns nothing if the mesh is too far from convex.
 */
export function airShells(mesh: Mesh, { extent, growth }: AirOptions): Mesh | undefined {
  const triangles = boundaryFaces(mesh).map(({ face }) => faceNodes(mesh, face));
  const nodes = [...new Set(triangles.flat())];
  const rank = new Map(nodes.map((node, i) => [node, i]));
  const { centre, toUnit } = frameOf(mesh);
  const arms = nodes.map((node) => subtract(mesh.point(node), centre));
  const rays = arms.map((arm) => apply(toUnit, arm));
  let area = 0;
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((node) => rays[rank.get(node)!]);
    const middle = a.map((x, d) => x + b[d] + c[d]) as Vector;
    if (!(dot(normalise(cross(subtract(b, a), subtract(c, a))), normalise(middle)) > STEEPEST))
      return undefined;
    const [p, q, r] = triangle.map((node) => mesh.point(node));
    area += norm(cross(subtract(q, p), subtract(r, p))) / 2;
  }
  const radius = arms.reduce((longest, arm) => Math.max(longest, norm(arm)), 0);
  const thinnest = 1 / Math.max(...toUnit.map(norm));
  const first = Math.min(Math.sqrt(area / triangles.length) / 1.5, thinnest);

  // Uneven stretching can twist a prism. Rays that lean towards plain scaling then take over.
  for (const lean of [0, 0.1, 0.5, 1]) {
    const directions = rays.map(
      (ray, i) => ray.map((x, d) => (1 - lean) * x + (lean * arms[i][d]) / thinnest) as Vector,
    );
    const points: number[] = [];
    const tetrahedra: number[] = [];
    for (let shell = 0, depth = 0, thickness = first; depth < extent * radius; shell++) {
      depth += thickness;
      // Further out than the body's radius little energy is left.
      thickness *= depth < radius ? growth : growth ** 2;
      nodes.forEach((node, i) =>
        points.push(...mesh.point(node).map((x, d) => x + depth * directions[i][d])),
      );
      const at = (level: number, node: number): number =>
        level === 0 ? node : mesh.nodeCount + (level - 1) * nodes.length + rank.get(node)!;
      for (const triangle of triangles) {
        // Cutting each prism by the order of its nodes makes neighbours agree on their diagonals.
        const sorted = triangle.toSorted((p, q) => p - q);
        const even = triangle[(triangle.indexOf(sorted[0]) + 1) % 3] === sorted[1];
        const [a, b, c, d, e, f] = [shell, shell + 1].flatMap((level) =>
          sorted.map((node) => at(level, node)),
        );
        if (even) tetrahedra.push(a, b, c, f, a, b, f, e, a, d, e, f);
        else tetrahedra.push(b, a, c, f, b, a, f, e, d, a, e, f);
      }
    }
    const whole = withAir(mesh, points, tetrahedra);
    if (whole.volumes.every((volume) => volume > 0)) return whole;
  }
  return undefined;
}

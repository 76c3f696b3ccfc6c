import {
  airShells,
  bisect,
  boxMesh,
  layeredBox,
  makePeriodic,
  vectorAt,
  type Mesh,
} from '@spinloom/mesh';
import type { SparseMatrix } from '@spinloom/linalg';
import fc from 'fast-check';
import { EdgeSpace } from './edge-space.js';
import { massMatrix, stiffnessMatrix } from './forms.js';
import { Space } from './space.js';
import { Transfer } from './transfer.js';

const stack = layeredBox(
  [3, 2],
  [2, 1],
  [
    { name: 'lower', thickness: 0.7, cells: 1 },
    { name: 'upper', thickness: 0.4, cells: 1 },
  ],
);
const picks = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 3 })), {
  minLength: 1,
  maxLength: 4,
});
const quick = { seed: 11, numRuns: 8 };

function refined(mesh: Mesh, chosen: [number, number][]): Mesh {
  const marks = new Int8Array(mesh.elementCount);
  for (const [pick, mark] of chosen) marks[pick % marks.length] = mark;
  return bisect(mesh, marks);
}

const rough = (size: number): Float64Array => new Float64Array(size).map((_, i) => Math.sin(i * i));

function times(matrix: SparseMatrix, x: Float64Array): Float64Array {
  const y = new Float64Array(matrix.rows);
  matrix.forEach((i, j, k) => (y[i] += matrix.values[k] * x[j]));
  return y;
}
const square = (matrix: SparseMatrix, x: Float64Array): number =>
  times(matrix, x).reduce((sum, y, i) => sum + y * x[i], 0);
const gap = (a: Float64Array, b: ArrayLike<number>): number =>
  a.reduce((largest, x, i) => Math.max(largest, Math.abs(x - b[i])), 0);

function moved(
  kind: 'nodal' | 'elementwise',
  from: Space,
  to: Space,
  values: Float64Array,
): Float64Array {
  const target = new Float64Array(kind === 'nodal' ? to.size : to.elements.length);
  new Transfer(from.mesh, to.mesh)[kind](from, to, values, target);
  return target;
}

function movedEdges(
  from: EdgeSpace,
  to: EdgeSpace,
  values: Float64Array,
  meshes = [from.mesh, to.mesh],
): Float64Array {
  const target = new Float64Array(to.size);
  new Transfer(meshes[0], meshes[1]).edges(from, to, values, target);
  return target;
}

test.each([
  ['linear', stack, {}],
  ['quadratic', stack, { order: 2 as const }],
  ['broken', stack, { groups: [0, 1] }],
  ['partial', stack, { groups: [-1, 0] }],
  ['periodic', makePeriodic(stack, [0, 1]), {}],
])('refinement leaves a %s field unchanged, and coarsening gives it back', (_, coarse, options) => {
  const property = fc.property(picks, picks, (first, second) => {
    const middle = refined(coarse, first);
    const [from, to] = [middle, refined(middle, second)].map((mesh) => new Space(mesh, options));
    const values = rough(from.size);
    const fine = moved('nodal', from, to, values);
    for (const form of [massMatrix, stiffnessMatrix])
      expect(square(form(to), fine) / square(form(from), values)).toBeCloseTo(1, 12);
    expect(gap(values, moved('nodal', to, from, fine))).toBeLessThan(1e-14);
  });
  fc.assert(property, quick);
});

test('between any two meshes, affine and Whitney fields are exact, and integrals are kept', () => {
  const affine = ({ size, points }: Space): Float64Array =>
    new Float64Array(size).map(
      (_, i) => 1 + points[3 * i] - 2 * points[3 * i + 1] + 3 * points[3 * i + 2],
    );
  /** (1 − y, 2 + x, 3) along each edge. */
  const whirl = ({ size, ends, mesh }: EdgeSpace): Float64Array =>
    new Float64Array(size).map((_, edge) => {
      const [p, q] = [0, 1].map((end) => vectorAt(mesh.points, ends[2 * edge + end]));
      return (
        (1 - (p[1] + q[1]) / 2) * (q[0] - p[0]) +
        (2 + (p[0] + q[0]) / 2) * (q[1] - p[1]) +
        3 * (q[2] - p[2])
      );
    });
  const integral = ({ mesh, elements }: Space, values: Float64Array): number =>
    values.reduce((sum, value, i) => sum + value * mesh.volumes[elements[i]], 0);
  const property = fc.property(picks, picks, (...chosen) => {
    const meshes = chosen.map((each) => refined(refined(stack, each), each));
    const [from, to] = meshes.map((mesh) => new Space(mesh, { groups: [-1, 0] }));
    expect(gap(affine(to), moved('nodal', from, to, affine(from)))).toBeLessThan(1e-13);
    const values = rough(from.elements.length);
    expect(integral(to, moved('elementwise', from, to, values))).toBeCloseTo(
      integral(from, values),
      13,
    );
    const [a, b] = meshes.map((mesh) => new EdgeSpace(mesh));
    expect(gap(whirl(b), movedEdges(a, b, whirl(a)))).toBeLessThan(1e-13);
  });
  fc.assert(property, quick);
});

test('refinement leaves an edge field and its curl unchanged, and coarsening gives them back', () => {
  const property = fc.property(picks, (chosen) => {
    const [from, to] = [stack, refined(stack, chosen)].map((mesh) => new EdgeSpace(mesh));
    const values = rough(from.size);
    const fine = movedEdges(from, to, values);
    expect(square(to.massMatrix(), fine) / square(from.massMatrix(), values)).toBeCloseTo(1, 12);
    expect(
      square(
        to.curlCurlMatrix(() => 1),
        fine,
      ) /
        square(
          from.curlCurlMatrix(() => 1),
          values,
        ),
    ).toBeCloseTo(1, 12);
    expect(gap(values, movedEdges(to, from, fine))).toBeLessThan(1e-14);
  });
  fc.assert(property, quick);
});

test('an edge field goes on without curl into air that was generated anew', () => {
  const body = boxMesh([1, 1, 1], [2, 2, 2]);
  const meshes = [body, refined(body, [[0, 3]])];
  const [from, to] = meshes.map(
    (mesh) => new EdgeSpace(airShells(mesh, { extent: 2, growth: 2 })!),
  );
  // A gradient, and a current round the edges from the body's one inner node.
  const potential = rough(from.mesh.nodeCount);
  const values = rough(from.size).map((loop, edge) => {
    const [p, q] = from.ends.subarray(2 * edge, 2 * edge + 2);
    return potential[q] - potential[p] + (p === 13 || q === 13 ? loop : 0);
  });
  const fine = movedEdges(from, to, values, meshes);
  const curl = times(to.curlMatrix(), fine);
  expect(
    gap(
      curl.subarray(3 * meshes[1].elementCount),
      curl.map(() => 0),
    ),
  ).toBeLessThan(1e-11);
  expect(
    square(
      to.curlCurlMatrix(() => 1),
      fine,
    ) /
      square(
        from.curlCurlMatrix(() => 1),
        values,
      ),
  ).toBeCloseTo(1, 10);
});

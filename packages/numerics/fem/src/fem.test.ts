import { trianglePotential } from '@spinloom/kernels';
import { boxMesh, layeredBox, makePeriodic, vectorAt } from '@spinloom/mesh';
import {
  elasticityMatrix,
  faceElement,
  gradientMatrix,
  lumpedMass,
  massMatrix,
  singleLayerMatrix,
  Space,
  stiffnessMatrix,
} from './index.js';
import { describeTriangle } from './triangle-shape.js';

const mesh = layeredBox(
  [2, 3],
  [2, 2],
  [
    { name: 'a', thickness: 1, cells: 1 },
    { name: 'b', thickness: 0.5, cells: 2 },
  ],
);
const interpolate = (space, f) =>
  Array.from({ length: space.size }, (_, i) => f(...vectorAt(space.points, i))).flat();

function form(matrix, left, right = left) {
  let sum = 0;
  matrix.forEachScalar((i, j, place) => (sum += left[i] * matrix.values[place] * right[j]));
  return sum;
}

describe.each([1, 2])('order %d integrates its own polynomials exactly', (order) => {
  const space = new Space(mesh, { order });
  const power = interpolate(space, (x) => x ** order);
  const weight = (r) => [1, 4][r];
  // ∫ weight dy dz = 9, and ∫ x^n dx = 2^(n+1)/(n+1).
  const moment = (n) => (9 * 2 ** (n + 1)) / (n + 1);

  test('mass', () => {
    expect(form(massMatrix(space, weight), power)).toBeCloseTo(moment(2 * order), 10);
    expect(lumpedMass(space, weight).reduce((sum, w, i) => sum + w * power[i], 0)).toBeCloseTo(
      moment(order),
      10,
    );
  });

  test('stiffness', () =>
    expect(form(stiffnessMatrix(space, weight), power)).toBeCloseTo(
      order ** 2 * moment(2 * order - 2),
      10,
    ));

  test('gradient', () => {
    const linear = new Space(mesh);
    expect(
      form(
        gradientMatrix(linear, space, weight),
        interpolate(linear, (x) => [x, 5, 7]),
        power,
      ),
    ).toBeCloseTo(order * moment(order), 10);
  });

  test('elasticity: a shear stores μγ², a rotation nothing', () => {
    const isotropic = Float64Array.from({ length: 81 }, (_, n) => {
      const [i, j, k, l] = [27, 9, 3, 1].map((stride) => Math.floor(n / stride) % 3);
      return (
        5 * Number(i === j && k === l) +
        2 * (Number(i === k && j === l) + Number(i === l && j === k))
      );
    });
    const matrix = elasticityMatrix(space, () => isotropic);
    expect(
      form(
        matrix,
        interpolate(space, (x) => [0, x ** order, 0]),
      ),
    ).toBeCloseTo(order ** 2 * moment(2 * order - 2), 10);
    expect(
      form(
        matrix,
        interpolate(space, (x, y, z) => [y - 2 * z, -x, 2 * x]),
      ),
    ).toBeCloseTo(0, 10);
  });

  test('face mass', () =>
    expect(
      faceElement(space, 2)
        .mass.flat()
        .reduce((a, b) => a + b),
    ).toBeCloseTo(1, 14));

  test('a torus of one cell has order³ unknowns', () => {
    expect(new Space(makePeriodic(boxMesh([1, 2, 3], [1, 1, 1]), [0, 1, 2]), { order }).size).toBe(
      order ** 3,
    );
  });
});

test('groups split the nodes of their interface, and are bodies of their own', () => {
  const split = new Space(mesh, { groups: [0, 1] });
  expect([split.size, new Set(split.bodies()).size]).toEqual([mesh.nodeCount + 9, 2]);
  expect(
    new Space(mesh).locateIn(new Space(mesh, { groups: [0, -1] })).filter((i) => i >= 0),
  ).toHaveLength(18);
});

test.each([
  [[0.2, 0.3, 0.5], 0.06664446453],
  [[1.5, -0.4, -0.7], 0.026222077253],
  [[0, 0, 0], 0.099189377628],
])('the potential of a triangle at %j', (point, value) => {
  const triangle = Float64Array.from(
    describeTriangle([
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
    ]),
  );
  expect(trianglePotential(triangle, 0, ...point) / (4 * Math.PI)).toBeCloseTo(value, 11);
});

test.each([1, 16])('the self-energy of a charged square in %d² pieces is the closed form', (n) => {
  const triangles = Array.from({ length: 2 * n * n }, (_, k) => {
    const [x, y] = [(k >> 1) % n, Math.floor(k / 2 / n)];
    return [[x, y], k % 2 ? [x + 1, y] : [x, y + 1], [x + 1, y + 1]].map(([p, q]) => [
      p / n,
      (0.6 * q) / n,
      (0.8 * q) / n,
    ]);
  });
  const matrix = singleLayerMatrix(triangles);
  const sum = triangles.reduce(
    (total, _, i) => triangles.reduce((row, _, j) => row + matrix.entry(i, j), total),
    0,
  );
  expect((4 * Math.PI * sum) / (4 * Math.asinh(1) - (4 / 3) * (Math.SQRT2 - 1))).toBeCloseTo(1, 5);
});

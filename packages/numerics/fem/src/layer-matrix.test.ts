import { createJsBackend } from '@spinloom/kernels';
import { RectangularHierarchicalMatrix } from '@spinloom/linalg';
import { boundaryFaces, boxMesh, faceNodes } from '@spinloom/mesh';
import { layerMatrix } from './index.js';
import { triangleDoubleLayer } from './triangle-double-layer.js';
import { describeTriangle } from './triangle-shape.js';

function surface(sides, cells, place = (p) => p) {
  const mesh = boxMesh(sides, cells);
  const faces = boundaryFaces(mesh).map(({ face }) => faceNodes(mesh, face));
  const nodes = [...new Set(faces.flat())];
  return {
    points: Float64Array.from(nodes.flatMap((node) => place(mesh.point(node)))),
    triangles: faces.map((face) => face.map((node) => nodes.indexOf(node))),
    rows: nodes.map((_, z) => z),
  };
}

// The values were checked by Gauss quadrature.
test.each([
  [
    [0.2, 0.3, 0.5],
    [0.037901167812, 0.028340594739, 0.03213635627],
  ],
  [
    [1.5, -0.4, -0.7],
    [-0.002593366986, -0.004002872066, -0.002144204475],
  ],
  [
    [0, 0, 0],
    [0, 0, 0],
  ],
])('the double layer of a triangle at %j', (point, expected) => {
  const out = new Float64Array(3);
  triangleDoubleLayer(
    Float64Array.from(
      describeTriangle([
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ]),
    ),
    0,
    ...point,
    out,
  );
  expected.forEach((value, i) => expect(out[i]).toBeCloseTo(value, 11));
});

test("on a box the layers give the solid angles, and obey Green's identity", () => {
  const sides = [3, 2, 1];
  const { points, triangles, rows } = surface(sides, [3, 4, 2]);
  const [V, K] = ['single', 'double'].map((kind) => layerMatrix(kind, points, triangles, rows));
  const linear = (z) => points[3 * z] - 2 * points[3 * z + 1] + 3 * points[3 * z + 2];
  const slopes = triangles.map((nodes) => {
    const [x, y, z] = describeTriangle(
      nodes.map((i) => [...points.subarray(3 * i, 3 * i + 3)]),
    ).slice(9);
    return x - 2 * y + 3 * z;
  });
  for (const z of rows) {
    const angle = 0.5 ** sides.filter((side, d) => [0, side].includes(points[3 * z + d])).length;
    expect(rows.reduce((sum, j) => sum + K.entry(z, j), 0)).toBeCloseTo(-angle, 12);
    expect(rows.reduce((sum, j) => sum + K.entry(z, j) * linear(j), angle * linear(z))).toBeCloseTo(
      slopes.reduce((sum, slope, t) => sum + slope * V.entry(z, t), 0),
      11,
    );
  }
});

test('on a fine cube, whose clusters reach round its edges, compression keeps the solid angles', () => {
  const { points, triangles, rows } = surface([1, 1, 1], [20, 20, 20]);
  const backend = createJsBackend();
  const sums = backend.f64(rows.length);
  new RectangularHierarchicalMatrix(
    backend,
    layerMatrix('double', points, triangles, rows),
    1e-5,
  ).apply(backend.f64(rows.length).fill(1), sums);
  const angle = (z) => 0.5 ** [0, 1, 2].filter((d) => [0, 1].includes(points[3 * z + d])).length;
  expect(Math.max(...sums.map((sum, z) => Math.abs(sum + angle(z))))).toBeLessThan(1e-5);
});

const turned = ([x, y, z]) => [
  0.6 * x - 0.8 * y,
  0.48 * x + 0.36 * y - 0.8 * z,
  0.64 * x + 0.48 * y + 0.6 * z,
];

test.each([
  ['double', 'a turned film', [4e-7, 1e-7, 3e-9], [40, 10, 1], turned],
  ['single', 'a film', [4e-7, 1e-7, 3e-9], [30, 10, 1], undefined],
])(
  'the compressed %s layer of %s misses no block between flat faces',
  (kind, _, sides, cells, place) => {
    const { points, triangles, rows } = surface(sides, cells, place);
    const kernel = layerMatrix(kind, points, triangles, rows);
    const backend = createJsBackend();
    const matrix = new RectangularHierarchicalMatrix(backend, kernel, 1e-5);
    const [m, n] = [rows.length, kernel.columnScale.length];
    expect(matrix.entries).toBeLessThan(0.8 * m * n);
    const [x, y] = [n, m].map((size) => backend.f64(size).map((_, i) => 1 + Math.sin(i * i)));
    const [Kx, Kty] = [backend.f64(m), backend.f64(n)];
    matrix.apply(x, Kx);
    matrix.applyTransposed(y, Kty);
    const exact = [new Float64Array(m), new Float64Array(n)];
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < n; j++) {
        const entry = kernel.entry(i, j);
        exact[0][i] += entry * x[j];
        exact[1][j] += entry * y[i];
      }
    }
    [Kx, Kty].forEach((found, k) =>
      expect(Math.max(...found.map((value, i) => Math.abs(value / exact[k][i] - 1)))).toBeLessThan(
        1e-5,
      ),
    );
  },
);

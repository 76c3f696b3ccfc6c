import { createJsBackend } from '@spinloom/kernels';
import { CholeskyFactor, CholeskyPlan, galerkinProduct, sparseProduct } from '@spinloom/linalg';
import {
  airShells,
  boundaryFaces,
  boxMesh,
  createMesh,
  cross,
  cylinder,
  dot,
  ellipsoid,
  subtract,
} from '@spinloom/mesh';
import fc from 'fast-check';
import { EdgeSpace, Space, treeCotreeBasis } from './index.js';

const times = (matrix, x) => {
  const y = new Float64Array(matrix.rows);
  matrix.forEach((i, j, k) => (y[i] += matrix.values[k] * x[j]));
  return y;
};
const inner = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const vector = fc.tuple(...[0, 1, 2].map(() => fc.double({ min: -1, max: 1, noNaN: true })));

test('edge elements hold a + b × x exactly, with its curl, mass and load', () => {
  const mesh = boxMesh([1, 2, 3], [2, 3, 2]);
  const edges = new EdgeSpace(mesh);
  const space = new Space(mesh);
  const [mass, curlCurl, curl] = [
    edges.massMatrix(),
    edges.curlCurlMatrix(() => 3),
    edges.curlMatrix(),
  ];
  const load = edges.loadMatrix([{ space, offset: 0, c: () => 2 }]);
  fc.assert(
    fc.property(vector, vector, (a, b) => {
      const field = (x) => cross(b, subtract(x, [0.5, 1, 1.5])).map((value, d) => value + a[d]);
      const H = Float64Array.from({ length: edges.size }, (_, edge) => {
        const [p, q] = [0, 1].map((end) => mesh.point(edges.ends[2 * edge + end]));
        return dot(field(p), subtract(q, p));
      });
      const square = 6 * (dot(a, a) + (13 * b[0] ** 2 + 10 * b[1] ** 2 + 5 * b[2] ** 2) / 12);
      const nodal = Array.from({ length: space.size }, (_, node) => field(mesh.point(node))).flat();
      expect(inner(H, times(mass, H))).toBeCloseTo(square, 10);
      expect(inner(H, times(load, nodal))).toBeCloseTo(2 * square, 10);
      expect(inner(H, times(curlCurl, H))).toBeCloseTo(3 * 6 * 4 * dot(b, b), 10);
      expect(largest(times(curl, H).map((x, i) => x - 2 * b[i % 3]))).toBeLessThan(1e-12);
    }),
  );
});

/** The rank of a matrix, by elimination. */
function rank(matrix) {
  const rows = Array.from({ length: matrix.rows }, () => new Float64Array(matrix.columns));
  matrix.forEach((i, j, k) => (rows[i][j] = matrix.values[k]));
  let count = 0;
  for (const row of rows) {
    const size = largest(row);
    if (size < 1e-8) continue;
    const pivot = row.findIndex((x) => Math.abs(x) === size);
    for (const other of rows) {
      const factor = other === row ? 0 : other[pivot] / row[pivot];
      if (factor !== 0) for (let j = 0; j < row.length; j++) other[j] -= factor * row[j];
    }
    count++;
  }
  return count;
}

test('the tree-cotree basis spans exactly the fields without curl in any set of tetrahedra', () => {
  const mesh = boxMesh([1, 1.5, 2], [3, 3, 3]);
  const edges = new EdgeSpace(mesh);
  const [mass, curl] = [edges.massMatrix(), edges.curlMatrix()];
  fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 162, maxLength: 162 }), (chosen) => {
      const curlFree = chosen.flatMap((is, element) => (is ? [element] : []));
      const { all, gradients, points } = treeCotreeBasis(edges, { curlFree });
      const inside = curl.zeroLike().add(curl);
      inside.forEach((i, _, k) => (inside.values[k] *= Number(chosen[Math.floor(i / 3)])));
      expect(largest(sparseProduct(inside, all).values)).toBeLessThan(1e-10);
      expect(largest(sparseProduct(curl, gradients).values)).toBeLessThan(1e-10);
      expect(all.columns).toBe(edges.size - rank(inside));
      const gram = galerkinProduct(mass, all);
      expect(
        () => new CholeskyFactor(createJsBackend(), new CholeskyPlan(gram, points), gram),
      ).not.toThrow();
    }),
    { numRuns: 12 },
  );
});

describe('shells of air', () => {
  const options = { extent: 5, growth: 1.5 };
  const film = boxMesh([50, 12, 0.3], [10, 4, 1]);
  const turned = createMesh({
    tetrahedra: film.tetrahedra,
    points: Array.from({ length: film.nodeCount }, (_, node) => {
      const [x, y, z] = film.point(node);
      return [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z];
    }).flat(),
  });
  const check = (mesh) => {
    const whole = airShells(mesh, options);
    const [inside, outside] = [mesh, whole].map((each) => {
      const { low, high } = each.bounds();
      return subtract(high, low);
    });
    expect(whole.volumes.every((volume) => volume > 0)).toBe(true);
    expect(boundaryFaces(whole)).toHaveLength(boundaryFaces(mesh).length);
    expect(Math.min(...outside)).toBeGreaterThan(0.8 * options.extent * Math.max(...inside));
  };

  test('fit a turned film', () => check(turned));

  test('fit every built-in shape, however flat or long', () => {
    const side = fc.double({ min: 0.05, max: 8, noNaN: true });
    fc.assert(
      fc.property(side, side, side, (a, b, c) => {
        check(boxMesh([a, b, c], [3, 2, 1]));
        check(cylinder(a, b, Math.max(a, b) / 4));
        check(ellipsoid([a, b, c], Math.max(a, b, c) / 3));
      }),
    );
  });
});

import { DEGREE_4, singleLayerEntry, SUMMARY_WIDTH, TRIANGLE_WIDTH } from '@spinloom/kernels';
import type { KernelMatrix } from '@spinloom/linalg';
import { norm, subtract, type Vector } from '@spinloom/mesh';
import { describeTriangle } from './triangle-shape.js';

const MOMENTS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];

/** The Galerkin matrix V_ij = ∫_i ∫_j 1/(4π|x − y|) of charges that are constant on each triangle. */
export function singleLayerMatrix(triangles: readonly Vector[][]): KernelMatrix {
  const n = triangles.length;
  const centres = new Float64Array(3 * n);
  const radii = new Float64Array(n);
  const shapes = new Float64Array(TRIANGLE_WIDTH * n);
  const summaries = new Float64Array(SUMMARY_WIDTH * n);
  const points = new Float32Array(18 * n);
  triangles.forEach((corners, i) => {
    const centre = corners[0].map((x, d) => (x + corners[1][d] + corners[2][d]) / 3) as Vector;
    const [a, b, c] = corners.map((corner) => subtract(corner, centre));
    const shape = describeTriangle(corners);
    centres.set(centre, 3 * i);
    radii[i] = Math.max(norm(a), norm(b), norm(c));
    shapes.set(shape, TRIANGLE_WIDTH * i);
    const moments = MOMENTS.map(([p, q]) => (a[p] * a[q] + b[p] * b[q] + c[p] * c[q]) / 12);
    summaries.set([...centre, radii[i], shape.at(-1)! / 2, ...moments], SUMMARY_WIDTH * i);
    DEGREE_4.forEach(([u, v, w], k) => {
      for (let d = 0; d < 3; d++)
        points[18 * i + 6 * d + k] = (u * a[d] + v * b[d] + w * c[d]) / radii[i];
    });
  });
  return {
    centres,
    radii,
    entry: (i, j) => singleLayerEntry(shapes, summaries, points, i, j),
    reader(backend, order) {
      const tables = [
        backend.f64(shapes),
        backend.f64(summaries),
        backend.f32(points),
        backend.i32(order),
      ] as const;
      let out = backend.f64(n);
      return (row, rows, column, columns, lower) => {
        if (out.length < rows * columns) out = backend.f64(rows * columns);
        backend.kernels.singleLayerBlock(
          rows * columns,
          tables[0],
          tables[1],
          tables[2],
          tables[3],
          row,
          rows,
          column,
          Number(lower),
          out,
        );
        return out;
      };
    },
  };
}

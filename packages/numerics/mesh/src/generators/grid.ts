import { boundaryFaces, faceNodes } from '../faces.js';
import { createMesh, MeshError, type Mesh, type MeshData } from '../mesh.js';
import type { Vector } from '../vector.js';

const MAX_TETRAHEDRA = 10_000_000;
const AXIS_ORDERS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

export function checkCount(tetrahedra: number): void {
  if (tetrahedra <= MAX_TETRAHEDRA) return;
  throw new MeshError(
    `The mesh would have ${tetrahedra.toPrecision(2)} tetrahedra; the limit is ${MAX_TETRAHEDRA.toPrecision(2)}.`,
    'Use larger cells, and check the units: a bare number is in metres.',
  );
}

/**
 * A grid whose cells are each cut into six tetrahedra about a diagonal (Kuhn). The diagonal is
 * (1, 1, 1), mirrored along each axis in the cells below index `mirror`.
 */
export function kuhnGrid(
  cells: Vector,
  place: (index: Vector) => Vector,
  mirror: Vector = [0, 0, 0],
): { points: number[]; tetrahedra: number[] } {
  const [nx, ny, nz] = cells;
  checkCount(6 * nx * ny * nz);
  const stride = [1, nx + 1, (nx + 1) * (ny + 1)];
  const points: number[] = [];
  const tetrahedra: number[] = [];
  for (let k = 0; k <= nz; k++) {
    for (let j = 0; j <= ny; j++) {
      for (let i = 0; i <= nx; i++) {
        points.push(...place([i, j, k]));
        if (i === nx || j === ny || k === nz) continue;
        const flipped = [i, j, k].map((index, d) => index < mirror[d]);
        const start = [i, j, k].reduce(
          (sum, index, d) => sum + (index + Number(flipped[d])) * stride[d],
          0,
        );
        for (const axes of AXIS_ORDERS) {
          let node = start;
          tetrahedra.push(node);
          for (const d of axes) tetrahedra.push((node += flipped[d] ? -stride[d] : stride[d]));
        }
      }
    }
  }
  return { points, tetrahedra };
}

/** Builds the mesh, and puts each boundary face into the first surface whose test all its corners pass. */
export function withSurfaces(
  data: MeshData,
  tests: Record<string, (point: Vector) => boolean>,
): Mesh {
  const mesh = createMesh(data);
  const surfaces = Object.keys(tests).map((name, i) => ({
    id: i + 1,
    name,
    triangles: [] as number[],
  }));
  // Bit s of a node says that it passes the test of surface s.
  const passed = new Int32Array(mesh.nodeCount);
  Object.values(tests).forEach((test, s) => {
    for (let node = 0; node < passed.length; node++)
      if (test(mesh.point(node))) passed[node] |= 1 << s;
  });
  for (const { face } of boundaryFaces(mesh)) {
    const [a, b, c] = faceNodes(mesh, face);
    const common = passed[a] & passed[b] & passed[c];
    if (common) surfaces[31 - Math.clz32(common & -common)].triangles.push(a, b, c);
  }
  return createMesh({ ...data, surfaces });
}

/** The fewest cells no longer than `size`. */
export function cellsFor(length: number, size: number): number {
  return Math.max(1, Math.ceil((length / size) * (1 - 1e-9)));
}

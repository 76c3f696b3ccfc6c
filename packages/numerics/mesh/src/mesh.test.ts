import fc from 'fast-check';
import {
  boundaryFaces,
  boxMesh,
  createMesh,
  cylinder,
  ellipsoid,
  faceNodes,
  layeredBox,
  makePeriodic,
  MeshError,
  norm,
  surfaceFaces,
} from './index.js';

const volume = (mesh, region) =>
  mesh.volumes.reduce(
    (sum, v, e) => sum + (region === undefined || mesh.regionOf[e] === region ? v : 0),
    0,
  );
const length = fc.double({ min: 1, max: 8, noNaN: true });
const cells = fc.integer({ min: 1, max: 4 });

/** The boundary is one closed surface (Euler characteristic 2), and the named surfaces cover it. */
function expectBall(mesh) {
  const faces = boundaryFaces(mesh).map(({ face }) => face);
  expect(new Set(faces.flatMap((face) => faceNodes(mesh, face))).size - faces.length / 2).toBe(2);
  expect(mesh.surfaces.flatMap((surface) => surfaceFaces(mesh, surface).flat()).sort()).toEqual(
    faces.sort(),
  );
}

test('a box has six tetrahedra a cell, its volume, and six named faces', () => {
  fc.assert(
    fc.property(
      fc.tuple(length, length, length),
      fc.tuple(cells, cells, cells),
      ([x, y, z], [nx, ny, nz]) => {
        const mesh = boxMesh([x, y, z], [nx, ny, nz]);
        expect(mesh.elementCount).toBe(6 * nx * ny * nz);
        expect(volume(mesh) / (x * y * z)).toBeCloseTo(1, 12);
        expect(mesh.surfaces.map(({ triangles }) => triangles.length / 6)).toEqual([
          ny * nz,
          ny * nz,
          nx * nz,
          nx * nz,
          nx * ny,
          nx * ny,
        ]);
        expectBall(mesh);
      },
    ),
  );
});

test('layers stack upwards, and those of one name are one region', () => {
  const mesh = layeredBox(
    [2, 3],
    [2, 1],
    [
      { name: 'a', thickness: 1, cells: 2 },
      { name: 'b', thickness: 0.5, cells: 1 },
      { name: 'a', thickness: 3, cells: 1 },
    ],
  );
  expect(mesh.regions).toEqual([
    { id: 1, name: 'a' },
    { id: 2, name: 'b' },
  ]);
  expect(volume(mesh, 0)).toBeCloseTo(24, 12);
  expect(volume(mesh, 1)).toBeCloseTo(3, 12);
  expect(boundaryFaces(mesh, [-1, 0]).filter(({ twin }) => twin >= 0)).toHaveLength(8);
});

test('a cylinder is a conforming prism over a regular polygon', () => {
  fc.assert(
    fc.property(length, length, (diameter, thickness) => {
      const mesh = cylinder(diameter, thickness, 1.01);
      const sides = 6 * Math.ceil((diameter / 2.02) * (1 - 1e-9));
      expect(volume(mesh)).toBeCloseTo(
        (thickness * sides * diameter ** 2 * Math.sin((2 * Math.PI) / sides)) / 8,
        9,
      );
      expectBall(mesh);
    }),
  );
});

test('an ellipsoid is untangled, with its boundary nodes on the surface', () => {
  fc.assert(
    fc.property(fc.tuple(length, length, length), (axes) => {
      const mesh = ellipsoid(axes, 1.5);
      expectBall(mesh);
      const radii = [...mesh.surfaces[0].triangles].map((node) =>
        norm(mesh.point(node).map((x, d) => x / axes[d])),
      );
      expect(radii.every((radius) => Math.abs(radius - 1) < 1e-12)).toBe(true);
    }),
  );
  expectBall(ellipsoid([40, 3, 1], 1));
});

test("a sphere's volume converges at second order", () => {
  const [coarse, fine] = [4, 8].map(
    (n) => 1 - volume(ellipsoid([1, 1, 1], 1 / n)) / ((4 * Math.PI) / 3),
  );
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

const points = [9, 9, 9, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0, 0.1, 0.1, 2];

test('unused nodes go, and either orientation is taken', () => {
  const mesh = createMesh({ points, tetrahedra: [1, 3, 2, 4] }, 2);
  expect([mesh.nodeCount, volume(mesh)]).toEqual([4, 8 / 6]);
});

test.each([
  [/no tetrahedra/, () => createMesh({ points, tetrahedra: [] })],
  [/flat/, () => createMesh({ points, tetrahedra: [1, 2, 3, 5] })],
  [/overlap/, () => boundaryFaces(createMesh({ points, tetrahedra: [1, 2, 3, 4, 1, 2, 3, 6] }))],
  [/limit/, () => boxMesh([1, 1, 1], [1e9, 1e9, 1])],
  [/same triangles/, () => makePeriodic(cylinder(4, 1, 1), [0])],
])('a mesh is refused: %s', (message, build) => {
  expect(build).toThrow(MeshError);
  expect(build).toThrow(message);
});

test('a periodic box keeps one node per cell along its periods', () => {
  expect(new Set(makePeriodic(boxMesh([3, 2, 1], [4, 3, 2]), [0, 2]).periodic.image).size).toBe(
    4 * 4 * 2,
  );
});

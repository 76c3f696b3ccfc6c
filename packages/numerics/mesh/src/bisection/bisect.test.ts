import fc from 'fast-check';
import { boundaryFaces, faceNodes, surfaceFaces } from '../faces.js';
import { boxMesh, layeredBox } from '../generators/box.js';
import { ellipsoid } from '../generators/ellipsoid.js';
import { createMesh, type Mesh } from '../mesh.js';
import { makePeriodic } from '../periodic.js';
import { cross, norm, subtract } from '../vector.js';
import { bisect, forEachOverlap, bisectionLevels, withLevels } from './bisect.js';

const stack = layeredBox(
  [3, 2],
  [2, 1],
  [
    { name: 'lower', thickness: 0.7, cells: 1 },
    { name: 'upper', thickness: 0.4, cells: 1 },
  ],
);
/** Its longest edges follow no pattern, as in an imported mesh. */
const skewed = createMesh({
  points: stack.points.map((x, i) => x * [0.2, 0.3, 1][i % 3] + 0.07 * Math.sin(7 * i * i)),
  tetrahedra: stack.tetrahedra,
  regionIds: stack.regionOf,
  surfaces: stack.surfaces,
});
const meshes: Record<string, Mesh> = {
  stack,
  skewed,
  ellipsoid: ellipsoid([1, 0.8, 0.5], 0.9),
  periodic: makePeriodic(stack, [0, 1]),
  'one periodic cell': makePeriodic(boxMesh([1, 1, 1], [1, 1, 1]), [0, 1, 2]),
};

const area = (mesh: Mesh, faces: number[]): number =>
  faces.reduce((sum, face) => {
    const [a, b, c] = faceNodes(mesh, face).map((node) => mesh.point(node));
    return sum + norm(cross(subtract(b, a), subtract(c, a))) / 2;
  }, 0);

/** A hanging node would leave faces without a twin inside the body, and so add to the outer area. */
const measures = (mesh: Mesh): number[] => [
  area(
    mesh,
    boundaryFaces(mesh).map(({ face }) => face),
  ),
  ...mesh.regions.map((_, r) =>
    mesh.volumes.reduce((s, v, e) => s + (mesh.regionOf[e] === r ? v : 0), 0),
  ),
  ...mesh.surfaces.map((surface) =>
    area(
      mesh,
      surfaceFaces(mesh, surface).map(([face]) => face),
    ),
  ),
];

/** Volume over the cube of the longest edge. */
function worstShape(mesh: Mesh): number {
  return mesh.volumes.reduce((worst, volume, element) => {
    const corner = (i: number) => mesh.point(mesh.tetrahedra[4 * element + i]);
    const [a, b, c] = [1, 2, 3].map((i) => subtract(corner(i), corner(0)));
    const edges = [a, b, c, subtract(a, b), subtract(a, c), subtract(b, c)];
    return Math.min(worst, volume / Math.max(...edges.map(norm)) ** 3);
  }, Infinity);
}

const everywhere = (mesh: Mesh, mark: number): Mesh =>
  bisect(mesh, new Int8Array(mesh.elementCount).fill(mark));

const round = fc.record({
  others: fc.integer({ min: -3, max: 0 }),
  picks: fc.array(fc.tuple(fc.nat(), fc.integer({ min: -3, max: 3 })), { maxLength: 6 }),
});

describe.each(Object.entries(meshes))('bisection of the mesh "%s"', (_, coarse) => {
  it('stays conforming, with its regions, surfaces and periods, in any sequence of marks', () => {
    const expected = measures(coarse);
    const property = fc.property(fc.array(round, { maxLength: 6 }), (rounds) => {
      let mesh = coarse;
      for (const { others, picks } of rounds) {
        const marks = new Int8Array(mesh.elementCount).fill(others);
        for (const [pick, mark] of picks) marks[pick % marks.length] = mark;
        const next = bisect(mesh, marks);
        const covered = new Float64Array(marks.length);
        let tooCoarse = 0;
        forEachOverlap(mesh, next, (old, element, finer) => {
          covered[old] += Math.min(mesh.volumes[old], next.volumes[element]) / mesh.volumes[old];
          tooCoarse += Number(finer < marks[old]);
        });
        expect(tooCoarse).toBe(0);
        expect(covered.every((share) => Math.abs(share - 1) < 1e-9)).toBe(true);
        mesh = next;
      }
      measures(mesh).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 10));
      expect(Math.min(...mesh.volumes)).toBeGreaterThan(0);
      if (mesh.periodic)
        expect(mesh.periodic.image).toEqual(makePeriodic(mesh, mesh.periodic.axes).periodic!.image);
      if (mesh !== coarse)
        expect(withLevels(coarse, bisectionLevels(mesh)).tetrahedra).toEqual(mesh.tetrahedra);
      expect(everywhere(mesh, -99).points).toEqual(coarse.points);
    });
    fc.assert(property, { seed: 11, numRuns: 8 });
  });

  it('makes no shape in 24 levels that is worse than those of the first six', () => {
    let bound = Infinity;
    for (let level = 0; level <= 6; level++)
      bound = Math.min(bound, worstShape(everywhere(coarse, level)));
    let mesh = coarse;
    for (let i = 0; i < 8; i++) {
      const levels = bisectionLevels(mesh);
      const deepest = levels.indexOf(Math.max(...levels));
      mesh = bisect(
        mesh,
        levels.map((_, element) => (element === deepest ? 3 : 0)),
      );
    }
    expect(Math.max(...bisectionLevels(mesh))).toBeGreaterThanOrEqual(24);
    expect(worstShape(mesh)).toBeGreaterThan(0.999 * bound);
    expect(bound).toBeGreaterThan(worstShape(coarse) / 8);
  });
});

it('halves the cells of a box in three bisections', () => {
  const fine = everywhere(boxMesh([3, 2, 1], [2, 2, 1]), 3);
  expect([fine.nodeCount, fine.elementCount]).toEqual([5 * 5 * 3, 6 * 32]);
});

import { faceElement, faceGeometry, Space } from '@spinloom/fem';
import { boundaryFaces, boxMesh, createMesh } from '@spinloom/mesh';
import fc from 'fast-check';
import { findContacts } from './facing.js';

/** A 6 × 4 slab, and 1 above it a second of the given width and shift, both turned about two axes. */
function twoSlabs(lowCells, highCells, width, shift, angle) {
  const [low, high] = [
    boxMesh([6, 4, 1], [...lowCells, 1]),
    boxMesh([width, 4, 2], [...highCells, 1]),
  ];
  const flat = [...low.points, ...high.points.map((x, i) => x + [shift, 0, 2][i % 3])];
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const points = [];
  for (let i = 0; i < flat.length; i += 3) {
    const [x, y, z] = [c * flat[i] - s * flat[i + 2], flat[i + 1], s * flat[i] + c * flat[i + 2]];
    points.push(c * x - s * y, s * x + c * y, z);
  }
  const space = new Space(
    createMesh({
      points,
      tetrahedra: [...low.tetrahedra, ...high.tetrahedra.map((node) => node + low.nodeCount)],
      regionIds: [...low.regionOf.map(() => 1), ...high.regionOf.map(() => 2)],
    }),
  );
  const contacts = findContacts(space, [0], [1], 1.5).map(({ ends, area }) => ({
    nodes: ends.map((end) => space.unknown(...end)),
    area,
  }));
  return { space, flat, contacts };
}

const count = fc.integer({ min: 1, max: 5 });
const cells = fc.tuple(count, count);
const angle = fc.double({ min: 0, max: 6, noNaN: true });

test('on matching meshes a node meets only the one opposite', () =>
  fc.assert(
    fc.property(cells, angle, (both, turn) => {
      const { flat, contacts } = twoSlabs(both, both, 6, 0, turn);
      expect(contacts).toHaveLength(6 * both[0] * both[1]);
      for (const { nodes } of contacts)
        expect([0, 1, 2].map((d) => flat[3 * nodes[1] + d] - flat[3 * nodes[0] + d])).toEqual([
          0, 0, 1,
        ]);
    }),
  ));

test('on any two meshes each node gets a third of its triangles', () =>
  fc.assert(
    fc.property(cells, cells, angle, (low, high, turn) => {
      const { space, flat, contacts } = twoSlabs(low, high, 6, 0, turn);
      const left = new Float64Array(space.size);
      for (const { face } of boundaryFaces(space.mesh)) {
        const { unknowns } = faceElement(space, face);
        if (!unknowns.every((i) => [1, 2].includes(flat[3 * i + 2]))) continue;
        for (const i of unknowns) left[i] += faceGeometry(space.mesh, face).area / 3;
      }
      for (const { nodes, area } of contacts) for (const i of nodes) left[i] -= area;
      expect(Math.max(...left.map(Math.abs))).toBeLessThan(1e-8);
    }),
  ));

test('slabs that overlap in part are coupled over that part', () => {
  const { contacts } = twoSlabs([3, 2], [4, 3], 5, 3.7, 0.4);
  expect(contacts.reduce((sum, { area }) => sum + area, 0)).toBeCloseTo(2.3 * 4, 9);
});

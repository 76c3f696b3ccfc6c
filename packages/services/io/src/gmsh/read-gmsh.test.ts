import { createMesh, MeshError } from '@spinloom/mesh';
import fc from 'fast-check';
import { readGmsh } from './read-gmsh.js';

// Two tetrahedra with gaps in the tags, a parametric and an unused node, and a group without a name.
const TEXT = `$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
2
2 7 "the base"
3 7 "core"
$EndPhysicalNames
$Entities
0 0 1 2
1 0 0 0 1 1 0 1 7 0
1 0 0 0 1 1 1 1 7 1 1
2 0 0 -2 1 1 0 1 3 1 -1
$EndEntities
$Comments
anything
$EndComments
$Nodes
2 6 10 99
2 1 1 3
10
20
30
0 0 0 0.5 0.5
1 0 0 0.5 0.5
0 1 0 0.5 0.5
3 1 0 3
99
41
40
5 5 5
0 0 -2
0 0 1
$EndNodes
$Elements
3 3 1 3
2 1 2 1
1 10 20 30
3 1 4 1
2 10 20 30 40
3 2 4 1
3 10 20 30 41
$EndElements
`;
const read = (text) => createMesh(readGmsh(Buffer.from(text)));

test.each([TEXT, `\ufeff${TEXT.replaceAll('\n', '\r\n')}`, TEXT.replaceAll('\n', ' \n\n').trim()])(
  'regions, surfaces and volumes are read (form %#)',
  (text) => {
    const mesh = read(text);
    expect(mesh.regions).toEqual([
      { id: 3, name: '3' },
      { id: 7, name: 'core' },
    ]);
    expect([mesh.nodeCount, ...mesh.regionOf, ...mesh.volumes]).toEqual([5, 1, 0, 1 / 6, 1 / 3]);
    expect(mesh.surfaces).toEqual([{ id: 7, name: 'the base', triangles: Int32Array.of(0, 1, 2) }]);
  },
);

test.each([
  ['4.1 0 8', '4 0 8', /format 4, not 2.2 or 4.1/, 2],
  ['3 2 4 1', '3 2 5 1', /type 5/, 41],
  ['30 41', '30 42', /node 42/, 42],
  ['0 0 -2\n', '0 0 -2,5\n', /"-2,5"/, 32],
  ['3 1 0 3', '3 1 0 3000000000', /3000000000 nodes; the limit/, 27],
  ['3 1 0 3', '3 1 0 300000', /ends before/, 27],
])('%j changed to %j is refused', (from, to, message, line) => {
  expect(() => read(TEXT.replace(from, to))).toThrow(
    expect.objectContaining({ message: expect.stringMatching(message), line }),
  );
});

test('a file cut off anywhere is refused', () => {
  for (let length = 0; length < TEXT.length - 1; length++)
    expect(() => read(TEXT.slice(0, length))).toThrow(MeshError);
});

test('a mutated file gives a mesh or a clean error', () => {
  fc.assert(
    fc.property(fc.nat(TEXT.length), fc.stringMatching(/^[0-9 $e.\n-]{0,3}$/), (at, insert) => {
      try {
        return read(TEXT.slice(0, at) + insert + TEXT.slice(at + 1)).elementCount > 0;
      } catch (error) {
        return error instanceof MeshError;
      }
    }),
    { numRuns: 2000 },
  );
});

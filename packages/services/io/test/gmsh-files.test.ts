import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readMeshFile } from '@spinloom/io';
import { boundaryFaces, createMesh, surfaceFaces } from '@spinloom/mesh';
import { describeFile } from 'spinloom';
import { refusal, runWith, save } from '../../../../test/support/files.js';
import { bin, scratch } from '../../../../test/support/command.js';
import { testWith } from '../../../../test/support/optional.js';

const read = (file) => createMesh(readMeshFile(file));
const volume = (mesh, r) =>
  mesh.volumes.reduce((sum, v, e) => sum + (r === undefined || mesh.regionOf[e] === r ? v : 0), 0);

const GEOMETRY = `SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 4, 3, 2}; Box(2) = {1, 1, 2, 2, 1, 1};
BooleanFragments{Volume{1, 2}; Delete;}{}
Physical Volume("base", 5) = {1}; Physical Volume("dot", 2) = {2};
Physical Surface("floor") = Surface In BoundingBox{-1, -1, -1, 5, 4, 0.1};
`;

const testWithGmsh = testWith('gmsh', 'gmsh', '--version');

for (const flags of [
  ...['', '-bin', '-order 2', '-bin -part 3', '-save_parametric -save_all'].map(
    (more) => `msh41 ${more}`,
  ),
  ...['', '-bin -order 3', '-part 3', '-bin -save_parametric'].map((more) => `msh22 ${more}`),
]) {
  testWithGmsh(`a mesh from gmsh -3 -format ${flags}`, () => {
    const folder = scratch();
    writeFileSync(join(folder, 'a.geo'), GEOMETRY);
    execFileSync('gmsh', `a.geo -3 -o a.msh -format ${flags}`.trim().split(' '), {
      cwd: folder,
    });
    const mesh = read(join(folder, 'a.msh'));
    expect(mesh.regions.map(({ id, name }, r) => [id, name, volume(mesh, r)])).toEqual([
      [2, 'dot', expect.closeTo(2, 9)],
      [5, 'base', expect.closeTo(24, 9)],
    ]);
    const floor = boundaryFaces(mesh).filter(({ face }) =>
      [0, 1, 2, 3]
        .filter((a) => a !== (face & 3))
        .every((a) => mesh.point(mesh.tetrahedra[(face & ~3) + a])[2] < 1e-9),
    );
    expect(
      mesh.surfaces.map((surface) => [surface.name, surfaceFaces(mesh, surface).length]),
    ).toEqual([['floor', floor.length]]);
  });
}

const volumes = (file) =>
  describeFile(file).regions.map(({ name, volume }) => [name, Number(volume.toPrecision(9))]);

for (const format of ['msh22', 'msh41', 'inp']) {
  testWithGmsh(`groups that overlap, as ${format}`, () => {
    const file = save('both.geo', `${GEOMETRY}Physical Volume("both", 7) = {1, 2};\n`);
    execFileSync('gmsh', [file, '-3', '-order', '2', '-format', format, '-o', `${file}.out`]);
    expect(describeFile(`${file}.out`).volume).toBeCloseTo(26, 9);
    expect(volumes(`${file}.out`)).toEqual(
      expect.arrayContaining([
        ['dot', 2],
        ['base', 24],
        ['both', 26],
      ]),
    );
  });
}

testWithGmsh('a .geo file is meshed, and its faults are passed on', () => {
  expect(volumes(save('a.GEO', GEOMETRY))).toEqual([
    ['dot', 2],
    ['base', 24],
  ]);
  expect(() => volumes(save('b.geo', `${GEOMETRY}Bxo(3) = {};\n`))).toThrow(
    refusal(/Gmsh could not mesh it: .*line 6/),
  );
  const loose = describeFile(save('c.geo', GEOMETRY.replace(/Boolean.*/, '')));
  expect(loose.warnings).toEqual([expect.stringMatching(/"base" and "dot" touch/)]);
});

const SIZE = 'Mesh.CharacteristicLengthMin = 2; Mesh.CharacteristicLengthFromPoints = 0;\n';
const BOTH = [
  ['dot', 2],
  ['base', 24],
];

for (const ending of [
  'Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 1;',
  'Mesh.Format = 39; Mesh.Binary = 1; General.Terminal = 0;',
  'Mesh 3; Save "own.msh"; Exit;',
  'Mesh 2; // Exit;\nIf (1) Exit; EndIf\nBox(9) = {9, 9, 9, 1, 1, 1};',
  'Mesh 3; PartitionMesh 2; Mesh.PartitionSplitMeshFiles = 1;',
]) {
  testWithGmsh(`a .geo file keeps its regions after ${JSON.stringify(ending)}`, () => {
    save('shape1.geo', SIZE + GEOMETRY);
    const file = save('ending.geo', `Include Sprintf("shape%g.geo", 1);\n${ending}\n`);
    expect([volumes(file), describeFile(file).warnings]).toEqual([BOTH, []]);
  });
}

testWithGmsh('a .geo file may be in UTF-16', () =>
  expect(volumes(save('wide.geo', Buffer.from(`\ufeff${SIZE}${GEOMETRY}`, 'utf16le')))).toEqual(
    BOTH,
  ),
);

testWithGmsh('a volume in no group is region 0, with a warning', () => {
  const file = save('half.geo', SIZE + GEOMETRY.replace('Physical Volume("dot", 2) = {2};', ''));
  expect(volumes(file)).toEqual([
    ['0', 2],
    ['base', 24],
  ]);
  expect(describeFile(file).warnings).toEqual([
    expect.stringMatching(/volume\(s\) 2, .* region 0/),
  ]);
});

testWithGmsh('a script that meshes itself keeps its mesh, which must be whole', () => {
  const count = (ending) => read(save('own.geo', `${SIZE}${GEOMETRY}${ending}\n`)).elementCount;
  const plain = count('');
  expect(count('Mesh 3; RefineMesh;')).toBe(8 * plain);
  expect(count('Mesh 3; RefineMesh; Physical Volume("all of it") = {1, 2}; Exit;')).toBe(8 * plain);
  const late = 'Mesh 3; Box(9) = {9, 9, 9, 1, 1, 1}; Physical Volume("late") = {9};\n';
  expect(() => volumes(save('late.geo', SIZE + GEOMETRY + late))).toThrow(
    refusal(/no tetrahedra in volume\(s\) 9.\s+Put "Mesh 3;" after/),
  );
});

testWithGmsh(
  'the files that a script draws on count as its input, and those that it writes do not',
  async () => {
    const make = save(
      'make.geo',
      'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 3, 2}; Save "part.brep";\n',
    );
    execFileSync('gmsh', [make, '-']);
    save('size1.geo', `${SIZE}Merge "more.geo";\n`);
    save('more.geo', '// "make.geo"\n');
    save('saved.msh', '');
    const script = `SetFactory("OpenCASCADE"); Include Sprintf("size%g.geo", 1);
v() = ShapeFromFile("part.brep"); Mesh 3; Save "saved.msh";\n`;
    for (const ending of ['', 'Exit;\n']) {
      const mesh = { file: save('whole.geo', script + ending), unit: 'nm' };
      const { inputs } = (await runWith({ mesh })).summary;
      expect(
        Object.keys(inputs)
          .map((name) => basename(name))
          .sort(),
      ).toEqual(['more.geo', 'part.brep', 'size1.geo', 'whole.geo']);
    }
  },
);

test('a .geo file without Gmsh says what to do', () => {
  const { status, stderr } = spawnSync(process.execPath, [bin, 'info', save('a.geo', GEOMETRY)], {
    env: { PATH: scratch() },
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/not on the PATH.\n.*Install it/)]);
});

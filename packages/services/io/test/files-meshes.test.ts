import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readFieldFile, readMeshFile } from '@spinloom/io';
import { boxMesh, ellipsoid, importMesh, layeredBox } from '@spinloom/mesh';
import { describeFile } from 'spinloom';
import { folder, near, refusal, runWith, save } from '../../../../test/support/files.js';
import { modelOf, writers } from './files-writers.js';
import { spinloom } from '../../../../test/support/command.js';
import { testWith } from '../../../../test/support/optional.js';

const layer = (name) => ({ name, thickness: 1, cells: 1 });
const STACK = modelOf(layeredBox([3, 2], [3, 2], [layer('a'), layer('b')]));
const TEXTS = Object.keys(writers).filter((name) => name.startsWith('text'));
const info = (name, content) => describeFile(save(name, content));
const sample = (name) => writers[name](STACK).toString();

describe.each(TEXTS)('%s', (name) => {
  const text = sample(name);
  test.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['upper case', text.toUpperCase()],
    ['lower case', text.toLowerCase()],
    ['no last line end', text.trimEnd()],
    ['gzip', gzipSync(text)],
  ])('with %s', (_, content) => {
    expect(info('other.name', content)).toEqual(info(name, text));
  });

  test('a flat tetrahedron is refused', () => {
    const points = STACK.points.map(([x, y, z]) => [x, y, Math.min(z, 1)]);
    expect(() => info(name, writers[name]({ ...STACK, points }))).toThrow(refusal(/is flat/));
  });
});

test.each(Object.keys(writers))('%s: a file that is cut off is refused', (name) => {
  const bytes = writers[name](modelOf(boxMesh([2, 1, 1], [2, 1, 1])));
  const whole = info(name, bytes);
  // A file that stops just after a complete list cannot be told from a shorter one, in these formats.
  const open = /vtk|inp/.test(name);
  let passed = 0;
  for (let length = 0; length < bytes.length - 3; length += 3) {
    try {
      const { tetrahedra } = info(name, bytes.subarray(0, length));
      expect(tetrahedra === whole.tetrahedra || name.endsWith('inp')).toBe(true);
      passed++;
    } catch (error) {
      expect(error).toEqual(refusal(/\n {2}\S/));
    }
  }
  expect(passed).toBeLessThanOrEqual(open ? 12 : 0);
});

test('an Abaqus file that stops between two elements is refused or warned of', () => {
  const lines = writers['text.inp'](modelOf(ellipsoid([3, 3, 3], 1.5)))
    .toString()
    .split('\n');
  for (const share of [0.5, 0.7, 0.9]) {
    const text = lines.slice(0, Math.round(share * lines.length)).join('\n');
    const outcome = () => {
      throw new Error(info('cut.inp', text).warnings.join());
    };
    expect(outcome).toThrow(/cut off/);
  }
});

test.each([
  ['text2.msh', '\n2 4 2 ', '\n2 5 2 ', /text2.msh:\d+: .*not tetrahedra: hexahedra/],
  ['text.vol', '\n1 4 1 ', '\n1 6 1 2 1 ', /text.vol:7: .*not tetrahedra/],
  ['text.neutral', '\n72\n1 ', '\n72\n1 1 2 ', /text.neutral:39: .*not tetrahedra/],
  ['text.vtk', '\n10\n', '\n13\n', /not tetrahedra: wedges/],
  ['text.vtu', '\n10 10', '\n12 10', /not tetrahedra: hexahedra/],
  ['text.inp', 'C3D4', 'C3D8R', /text.inp:40: .*not tetrahedra: C3D8R/],
  ['text.mphtxt', '3 tet', '5 prism', /not tetrahedra: "prism"/],
  ['text.inp', /C3D4/g, 'S4', /no tetrahedra/],
  ['text.vtk', /^10$/gm, '9', /no tetrahedra/],
  ['text.vtk', 'UNSTRUCTURED_GRID', 'POLYDATA', /POLYDATA, which has no tetrahedra/],
  ['text.mphtxt', '3 # sdim', '2 # sdim', /no tetrahedra/],
  ['text.vol', '\n1 0 0\n', '\n1,0 0 0\n', /"1,0".*\n.*decimal comma/],
  ['text.inp', '5, 1, 0, 0', '5, 1,5, 0, 0', /text.inp:5: .*\n.*decimal comma/],
  ['text.inp', '*Node', '*System\n1, 0, 0\n*Node', /SYSTEM/],
])('%s with %s as %j is refused', (name, from, to, message) => {
  expect(() => info(name, sample(name).replace(from, to))).toThrow(refusal(message));
});

test('Netgen: names, boundary conditions and second order', () => {
  const { regions, surfaces, nodes } = info(
    'a.vol',
    `mesh3d\ndimension\n3\nsurfaceelementsuv\n1\n1 7 1 0 6 1 2 3 5 5 5 0 0 0 1 1 0 0 0 0 0 0 0
volumeelements\n1\n2 10 1 2 3 4 5 5 5 5 5 5\npoints\n5\n0 0 0\n1 0 0\n0 1 0\n0 0 6\n9 9 9
materials\n2\n1 air\n2 soft iron\nbcnames\n1\n7\tfloor\ncd2names\n1\n1 points\nendmesh\ncsgsurfaces 0`,
  );
  expect([nodes, regions, surfaces]).toEqual([
    4,
    [{ id: 2, name: 'soft iron', tetrahedra: 1, volume: 1 }],
    [{ id: 7, name: 'floor', triangles: 1 }],
  ]);
});

test.each([
  [
    '2 # version\n3\n4 # number of mesh points\n1 # lowest mesh point index',
    1,
    '3 # number of parameter values per element\n1 # number of parameters\n0 0 0 0 0 0\n',
    '1 # number of up/down pairs\n0 1\n',
  ],
  [
    '8 # version\n3\n1\n4 # Number of geometric entities per dimension\n0\n0\n1\n1\n0 # Voids are labeled\n4 # number of mesh vertices',
    0,
    '',
    '',
  ],
  ['8 # version\n3\n0\n4', 0, '', ''],
])('COMSOL: other versions (%#)', (head, first, parameters, pairs) => {
  const corners = (count) => Array.from({ length: count }, (_, i) => i + first).join(' ');
  const { regions, surfaces } = info(
    'a.mphtxt',
    `0 1\n2\n5 mesh1\n4 sel1\n2\n3 obj\n3 obj\n0 0 1\n4 Mesh\n${head}\n0 0 0\n1 0 0\n0 1 0\n0 0 6\n2
3 tri\n3\n1\n${corners(3)}\n${parameters}1\n4\n${pairs}3 tet\n4\n1\n${corners(4)}\n${parameters}1\n3\n${pairs}
0 0 1\n9 Selection\n0\n8 Fläche 1 # Label\n5 mesh1\n2\n1\n4\n`,
  );
  expect([regions[0], surfaces.map(({ name, triangles }) => [name, triangles])]).toEqual([
    { id: 3, name: '3', tetrahedra: 1, volume: 1 },
    [
      ['5', 1],
      ['Fläche 1', 1],
    ],
  ]);
});

test('Abaqus: parts, placed instances, included files, sets and surfaces', () => {
  save('nodes.inp', '1, 0., 0., 0.\n2, 1.D0, 0., 0.\n3, 0., 2., 0.\n4, , , 3.\n');
  const file = save(
    'assembly.inp',
    `** a comment\n*Part, name="My part"\n*Node\n*Include, input=nodes.inp\n*Element, type=C3D4H
7, 1, 2,\n3, 4\n*Elset, elset=Metal, generate\n1, 9, 2\n*End Part\n*Assembly, name=A
*Instance, name=One, part="my part"\n*End Instance
*Instance, name=Two, part="My part"\n10., 0., 0.\n10., 0., 0., 10., 0., 1., 90.\n*End Instance
*Elset, elset=Far\ntwo.METAL\n*Elset, elset=_s, internal, instance=Two\n7,
*Surface, type=ELEMENT, name=Floor\n_s, S1\n*Nset, nset=Wall, instance=One\n1, 3, 4\n*End Assembly
*Step\n*Node Output\nU\n*End Step\n`,
  );
  const { mesh } = importMesh(readMeshFile(file));
  expect([...mesh.points.subarray(12)]).toEqual(near([10, 0, 0, 10, 1, 0, 8, 0, 0, 10, 0, 3]));
  expect(describeFile(file).regions.map(({ name, tetrahedra }) => [name, tetrahedra])).toEqual([
    ['Far', 1],
    ['Metal', 2],
  ]);
  expect(mesh.surfaces.map(({ name, triangles }) => [name, [...triangles].sort()])).toEqual([
    ['Floor', [4, 5, 6]],
    ['Wall', [0, 2, 3]],
  ]);
});

describe('groups that overlap', () => {
  const stack = modelOf(layeredBox([1, 1], [1, 1], ['a', 'b', 'c'].map(layer)));
  const sets = '*Elset, elset=low\nL1, L2\n*Elset, elset=high\nL2, L3\n';
  const mesh = () => ({
    file: save(
      'overlap.inp',
      `${writers['text.inp'](stack)}`.replaceAll('elset=', 'elset=L') + sets,
    ),
    unit: 'nm',
  });
  const run = (materials) =>
    runWith({
      mesh: mesh(),
      materials: { all: { Ms: 1e6, A: 1e-11, alpha: 1, easyAxis: [0, 0, 1] }, ...materials },
    });

  test('the narrower one overrides the wider, in any letter case', async () => {
    const energy = async (materials) => (await run(materials)).rows[0].E_total;
    const one = await energy({ 1: { Ku: 1e3 } });
    expect((await energy({ LOW: { Ku: 1e3 }, 2: { Ku: 5e3 } })) / one).toBeCloseTo(6, 9);
    expect((await energy({ low: { Ku: 1e3 }, high: { Ku: 1e3, alpha: 0.5 } })) / one).toBeCloseTo(
      3,
      9,
    );
  });

  test('two that disagree are refused', () =>
    expect(run({ low: { Ku: 1e3 }, high: { Ku: 2e3 } })).rejects.toEqual(
      refusal(/"low" and "high" overlap.*Ku/),
    ));
});

describe('warnings', () => {
  const beside = (gap) => {
    const [a, b] = [boxMesh([2, 2, 2], [2, 2, 2]), boxMesh([1, 1, 1], [3, 3, 3])].map((mesh) =>
      modelOf(mesh),
    );
    return writers['text2.msh']({
      points: [...a.points, ...b.points.map(([x, y, z]) => [x + 0.3, y + 0.3, z + 2 + gap])],
      tetrahedra: [
        ...a.tetrahedra,
        ...b.tetrahedra.map((nodes) => nodes.map((node) => node + a.points.length)),
      ],
      regions: [...a.regions, ...b.regions.map(() => 2)],
    });
  };
  const warnings = async (content, unit) =>
    (await runWith({ mesh: { file: save('w.msh', content), unit } })).summary.warnings.join('\n');

  test('of regions that touch or overlap without sharing nodes', async () => {
    expect(await warnings(beside(0), 'nm')).toMatch(
      /"1" and "2" touch or overlap without sharing nodes/,
    );
    expect(await warnings(beside(-1.5), 'nm')).toMatch(/without sharing nodes/);
    expect(await warnings(beside(0.01), 'nm')).toBe('');
  });

  test.each(['m', '10 µm', 'pm'])('of a size in the unit %s', async (unit) => {
    expect(await warnings(sample('text2.msh'), unit)).toMatch(/measures .* Check mesh.unit/);
  });

  test('of several arrays that could be the regions', () => {
    const text =
      sample('text.vtk').replace('mat_id', 'phase') +
      `SCALARS grain int\nLOOKUP_TABLE default\n${'7 '.repeat(72)}`;
    expect(info('two.vtk', text).warnings).toEqual([
      expect.stringMatching(/"phase", "grain".*mesh.regions/),
    ]);
    expect(describeFile(join(folder, 'two.vtk'), 'grain').regions.map(({ id }) => id)).toEqual([7]);
  });
});

testWith(
  'python3-vtk9',
  '/usr/bin/python3',
  '-c',
  'import vtk',
)('every encoding that VTK writes', () => {
  const model = modelOf(ellipsoid([4, 3, 2], 0.7));
  const source = save(
    'source.vtu',
    writers['text.vtu']({ ...model, pointData: { 'a v': model.points } }),
  );
  const script = `
import itertools, vtkmodules.vtkIOXML as xml, vtkmodules.vtkIOLegacy as old, vtkmodules.vtkCommonCore as core
reader = xml.vtkXMLUnstructuredGridReader(); reader.SetFileName('source.vtu'); reader.Update()
grid = reader.GetOutput()
grid.GetPointData().SetActiveVectors('a v'); grid.GetPoints().GetData().GetRange(-1)
note = core.vtkStringArray(); note.SetName('note'); note.InsertNextValue('x <y> ' * 20); grid.GetFieldData().AddArray(note)
def write(writer, name):
    writer.SetInputData(grid); writer.SetFileName(name); writer.Write(); print(name)
for n, (mode, packer) in enumerate(itertools.product(range(4), range(4))):
    writer = xml.vtkXMLUnstructuredGridWriter()
    writer.SetDataMode(min(mode, 2)); writer.SetEncodeAppendedData(mode == 2); writer.SetCompressorType(packer)
    writer.SetByteOrder(n % 3 == 0); writer.SetHeaderType([32, 64][(mode + packer) % 2])
    write(writer, f'{mode}-{packer}.vtu')
for kind, version in itertools.product([1, 2], [42, 51]):
    writer = old.vtkUnstructuredGridWriter(); writer.SetFileType(kind); writer.SetFileVersion(version)
    write(writer, f'{kind}-{version}.vtk')`;
  const names = execFileSync('/usr/bin/python3', ['-c', script], { cwd: folder, encoding: 'utf8' })
    .trim()
    .split('\n');
  const content = (file) => {
    const { points, tetrahedra, arrays } = readFieldFile(file);
    return [
      points,
      tetrahedra,
      ...['a v', 'region'].map((wanted) => arrays.find(({ name }) => name === wanted).values()),
    ].flatMap((values) => [...values]);
  };
  const expected = content(source);
  expect(names).toHaveLength(20);
  for (const name of names) {
    const found = content(join(folder, name));
    const error = found.reduce(
      (most, value, i) => Math.max(most, Math.abs(value - expected[i])),
      0,
    );
    expect([name, found.length, error < 1e-9]).toEqual([name, expected.length, true]);
  }
});

test('the pieces of a VTU file are joined', () => {
  const piece = (shift) =>
    /<Piece.*<\/Piece>/s.exec(
      writers['text.vtu']({ ...STACK, points: STACK.points.map(([x, y, z]) => [x + shift, y, z]) }),
    )[0];
  const { nodes, volume, warnings } = info(
    'two.vtu',
    sample('text.vtu').replace('</Piece>', `</Piece>${piece(3)}`),
  );
  expect([nodes, volume, warnings]).toEqual([63, expect.closeTo(24, 9), []]);
});

test('spinloom info prints JSON, or one message with exit code 2', () => {
  const good = spinloom(['info', save('a.vol', sample('text.vol')), '--json']);
  expect(JSON.parse(good.stdout)).toMatchObject({
    nodes: 36,
    tetrahedra: 72,
    regions: [{ id: 1 }, { id: 2 }],
    surfaces: [],
  });
  const { status, stderr } = spinloom(['info', save('b.vol', sample('text.vol').slice(0, 200))]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^error: .*b.vol:\d+: .*cut off.*\n {2}.*\n$/),
  ]);
});

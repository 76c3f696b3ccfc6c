// What other programs need of our files, and what they write into theirs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFieldFile } from '@spinloom/io';
import { exportResult } from 'spinloom';
import { folder, runWith, save } from '../../../../test/support/files.js';
import { readTable } from '../../../../test/support/command.js';
import { testWith } from '../../../../test/support/optional.js';

describe('an export', () => {
  const out = join(folder, 'coupled');
  const header = (file, key) =>
    new RegExp(`^# ${key}:(.*)`, 'm')
      .exec(readFileSync(join(out, 'export', file), 'latin1'))[1]
      .trim();
  beforeAll(async () => {
    await runWith(
      {
        materials: { all: { material: 'Ni', alpha: 0.1 } },
        physics: { strayField: false, magnetostriction: {} },
        probes: { My_tip: { region: 'body', fields: ['m'] } },
      },
      { out },
    );
    exportResult(out, { field: 'strain', format: 'text' });
  });

  test("has a table whose columns Ubermag finds by the prefixes of OOMMF's modules", () => {
    const [before, ...names] = header('table.odt', 'Columns')
      .split(/Oxs_|Anv_|Southampton_|My_|YY_|UHH_|Xf_/)
      .map((name) => name.replace(/[{}]/g, '').trim());
    const expected = Object.keys(readTable(join(out, 'table.csv'))[0]);
    expect([before, ...names]).toEqual(['', ...expected.map((name) => name.replace('My_', 'My-'))]);
    expect(header('table.odt', 'Units').split(/\s+/)).toHaveLength(names.length);
  });

  test('names the components of a tensor, in the order of its values', () => {
    const labels = header('strain-00000.ovf', 'valuelabels').split(' ');
    const { values } = readFieldFile(join(out, 'export/strain-00000.ovf'));
    const [row] = readTable(join(out, 'table.csv'));
    expect(labels.toSorted()).toEqual(
      ['xx', 'xy', 'xz', 'yy', 'yz', 'zz'].map((c) => `strain_${c}`),
    );
    labels.forEach((label, c) => expect(values[c]).toBeCloseTo(row[label], 9));
  });
});

const PYTHON = '/usr/bin/python3';
testWith(
  'python3-vtk9',
  PYTHON,
  '-c',
  'import vtk',
)('a legacy VTK array may name only some components', () => {
  const script = `
import sys, vtk
points = vtk.vtkPoints()
for point in [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]: points.InsertNextPoint(point)
grid = vtk.vtkUnstructuredGrid()
grid.SetPoints(points)
grid.InsertNextCell(vtk.VTK_TETRA, 4, range(4))
for named in range(3):
    array = vtk.vtkDoubleArray()
    array.SetName('a%d' % named)
    array.SetNumberOfComponents(3)
    array.SetComponentName(named, 'some name')
    for node in range(4): array.InsertNextTuple3(named, node, 7)
    array.GetRange(-1)
    grid.GetPointData().AddArray(array)
writer = vtk.vtkUnstructuredGridWriter()
writer.SetInputData(grid)
for kind, name in enumerate(sys.argv[1:]):
    writer.SetFileType(kind + 1)
    writer.SetFileName(name)
    writer.Write()
`;
  const files = ['text.vtk', 'binary.vtk'].map((name) => save(name, ''));
  execFileSync(PYTHON, ['-c', script, ...files]);
  for (const file of files)
    expect(
      readFieldFile(file).arrays.map(({ name, values }) => [name, ...values().slice(9)]),
    ).toEqual([0, 1, 2].map((named) => [`a${named}`, named, 3, 7]));
});

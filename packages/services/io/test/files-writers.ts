// Writers for the mesh formats, from their documentation. A model is {points, tetrahedra, regions}:
// lists of coordinates, of corners counted from 0, and of region numbers.
import { deflateSync } from 'node:zlib';

const text = (...lines) => Buffer.from(`${lines.flat(2).join('\n')}\n`);
const rows = (list, row) => list.map((item, i) => row(item, i).join(' '));
/** Node and element labels with gaps. */
const label = (index) => 3 * index + 2;
const idsOf = ({ regions }) => [...new Set(regions)];
const membersOf = ({ regions }, id) => [...regions.keys()].filter((e) => regions[e] === id);

/** Numbers as bytes. The type is a name of DataView's, such as Float64. */
export function pack(type, values, littleEndian = true) {
  const size = Number(/\d+/.exec(type)) / 8;
  const view = new DataView(new ArrayBuffer(size * values.length));
  const convert = type.startsWith('Big') ? BigInt : Number;
  values.forEach((value, i) => view[`set${type}`](size * i, convert(value), littleEndian));
  return Buffer.from(view.buffer);
}

function gmsh2({ points, tetrahedra, regions }) {
  return text(
    ['$MeshFormat', '2.2 0 8', '$EndMeshFormat', '$Nodes', points.length],
    rows(points, (point, i) => [label(i), ...point]),
    ['$EndNodes', '$Elements', tetrahedra.length],
    rows(tetrahedra, (nodes, e) => [label(e), 4, 2, regions[e], 1, ...nodes.map(label)]),
    '$EndElements',
  );
}

function gmsh2BigEndian({ points, tetrahedra, regions }) {
  const ints = (values) => pack('Int32', values, false);
  return Buffer.concat([
    ...[
      text('$MeshFormat', '2.2 1 8'),
      ints([1]),
      text('', '$EndMeshFormat', '$Nodes', points.length),
    ],
    ...points.flatMap((point, i) => [ints([label(i)]), pack('Float64', point, false)]),
    ...[text('', '$EndNodes', '$Elements', tetrahedra.length), ints([4, tetrahedra.length, 1])],
    ints(tetrahedra.flatMap((nodes, e) => [label(e), regions[e], ...nodes.map(label)])),
    text('', '$EndElements'),
  ]);
}

function gmsh4(model) {
  const { points, tetrahedra } = model;
  const ids = idsOf(model);
  return text(
    ['$MeshFormat', '4.1 0 8', '$EndMeshFormat', '$Entities', `0 0 0 ${ids.length}`],
    rows(ids, (id) => [id, '0 0 0 1 1 1 1', id, 0]),
    [
      '$EndEntities',
      '$Nodes',
      `1 ${points.length} 2 ${label(points.length - 1)}`,
      `3 1 0 ${points.length}`,
    ],
    points.map((_, i) => label(i)),
    rows(points, (point) => point),
    [
      '$EndNodes',
      '$Elements',
      `${ids.length} ${tetrahedra.length} 2 ${label(tetrahedra.length - 1)}`,
    ],
    ids.map((id) => [
      `3 ${id} 4 ${membersOf(model, id).length}`,
      ...rows(membersOf(model, id), (e) => [label(e), ...tetrahedra[e].map(label)]),
    ]),
    '$EndElements',
  );
}

const fromOne = (nodes) => nodes.map((node) => node + 1);

function vol({ points, tetrahedra, regions }) {
  return text(
    ['mesh3d', 'dimension', 3, '# matnr np p1 p2 p3 p4', 'volumeelements', tetrahedra.length],
    rows(tetrahedra, (nodes, e) => [regions[e], 4, ...fromOne(nodes)]),
    ['points', points.length],
    rows(points, (point) => point),
    'endmesh',
  );
}

function neutral({ points, tetrahedra, regions }) {
  return text(
    points.length,
    rows(points, (point) => point),
    tetrahedra.length,
    rows(tetrahedra, (nodes, e) => [regions[e], ...fromOne(nodes)]),
    0,
  );
}

function legacyVtk({ points, tetrahedra, regions }, binary = false) {
  const data = (type, list) =>
    binary
      ? Buffer.concat([pack(type, list.flat(), false), text('')])
      : text(rows(list, (row) => row));
  const count = tetrahedra.length;
  return Buffer.concat([
    text(
      '# vtk DataFile Version 3.0',
      '',
      binary ? 'BINARY' : 'ASCII',
      'DATASET UNSTRUCTURED_GRID',
    ),
    ...[text(`POINTS ${points.length} double`), data('Float64', points)],
    ...[
      text(`CELLS ${count} ${5 * count}`),
      data(
        'Int32',
        tetrahedra.map((nodes) => [4, ...nodes]),
      ),
    ],
    ...[
      text(`CELL_TYPES ${count}`),
      data(
        'Int32',
        tetrahedra.map(() => [10]),
      ),
    ],
    text(`CELL_DATA ${count}`, 'SCALARS mat_id int', 'LOOKUP_TABLE default'),
    data(
      'Int32',
      regions.map((id) => [id]),
    ),
  ]);
}

/** `pointData` and `cellData` map names to a list with a number or a vector for each. */
export function vtu(
  { points, tetrahedra, regions, pointData = {}, cellData = {} },
  compressed = false,
) {
  const array = (name, list, type = 'Float64') => {
    const values = list.flat();
    const head = `<DataArray type="${type}" Name="${name}" NumberOfComponents="${values.length / list.length}"`;
    if (!compressed) return `${head} format="ascii">\n${values.join(' ')}\n</DataArray>`;
    const plain = pack(type, values);
    const block = deflateSync(plain, { level: 1 });
    const header = pack('Uint32', [1, plain.length, 0, block.length]);
    return `${head} format="binary">${header.toString('base64')}${block.toString('base64')}</DataArray>`;
  };
  const arrays = (data) => Object.entries(data).map(([name, list]) => array(name, list));
  return text(
    `<VTKFile type="UnstructuredGrid" byte_order="LittleEndian"${compressed ? ' compressor="vtkZLibDataCompressor"' : ''}>`,
    `<UnstructuredGrid><Piece NumberOfPoints="${points.length}" NumberOfCells="${tetrahedra.length}">`,
    [
      '<Points>',
      array('Points', points),
      '</Points><Cells>',
      array('connectivity', tetrahedra.flat(), 'Int32'),
    ],
    array(
      'offsets',
      tetrahedra.map((_, e) => 4 * e + 4),
      'Int32',
    ),
    array(
      'types',
      tetrahedra.map(() => 10),
      'Int8',
    ),
    ['</Cells><PointData>', arrays(pointData), '</PointData><CellData>', arrays(cellData)],
    [array('region', regions, 'Int32'), '</CellData></Piece></UnstructuredGrid></VTKFile>'],
  );
}

function abaqus(model) {
  const commas = (list, row) => list.map((item, i) => row(item, i).join(', '));
  return text(
    ['*Heading', 'a model', '*Node'],
    commas(model.points, (point, i) => [label(i), ...point]),
    idsOf(model)
      .sort((a, b) => a - b)
      .map((id) => [
        `*Element, type=C3D4, elset=${id}`,
        ...commas(membersOf(model, id), (e) => [label(e), ...model.tetrahedra[e].map(label)]),
      ]),
  );
}

function comsol({ points, tetrahedra, regions }) {
  return text(
    [
      '# Major & minor version',
      '0 1',
      '1 # number of tags',
      '5 mesh1',
      1,
      '3 obj',
      '0 0 1',
      '4 Mesh # class',
    ],
    [
      '4 # version',
      '3 # sdim',
      `${points.length} # number of mesh vertices`,
      '0 # lowest mesh vertex index',
    ],
    rows(points, (point) => point),
    [
      '1 # number of element types',
      '3 tet # type name',
      4,
      `${tetrahedra.length} # number of elements`,
    ],
    rows(tetrahedra, (nodes) => nodes),
    [`${regions.length} # number of geometric entity indices`, regions],
  );
}

/** By file name. */
export const writers = {
  'text2.msh': gmsh2,
  'binary2.msh': gmsh2BigEndian,
  'text4.msh': gmsh4,
  'text.vol': vol,
  'text.neutral': neutral,
  'text.vtk': legacyVtk,
  'binary.vtk': (model) => legacyVtk(model, true),
  'text.vtu': vtu,
  'zlib.vtu': (model) => vtu(model, true),
  'text.inp': abaqus,
  'text.mphtxt': comsol,
};

/** A mesh as a model, with its lengths multiplied by `factor`. */
export function modelOf(mesh, factor = 1) {
  return {
    points: Array.from({ length: mesh.nodeCount }, (_, node) =>
      mesh.point(node).map((x) => x * factor),
    ),
    tetrahedra: Array.from(mesh.regionOf, (_, e) => [
      ...mesh.tetrahedra.subarray(4 * e, 4 * e + 4),
    ]),
    regions: Array.from(mesh.regionOf, (r) => mesh.regions[r].id),
  };
}

/** An OVF file of `value(x, y, z)` at the centres of the cells. */
export function ovf(cells, step, value, { version = 2, size = 0, unit = 'm' } = {}) {
  const values = Array.from({ length: cells[0] * cells[1] * cells[2] }, (_, i) =>
    value(
      ...[
        i % cells[0],
        Math.floor(i / cells[0]) % cells[1],
        Math.floor(i / cells[0] / cells[1]),
      ].map((k, d) => (k + 0.5) * step[d]),
    ),
  );
  const data = size ? `Data Binary ${size}` : 'Data Text';
  const check = size === 4 ? 1234567 : 123456789012345;
  return Buffer.concat([
    text(
      version === 2
        ? ['# OOMMF OVF 2.0', `# valuedim: ${values[0].length}`]
        : '# OOMMF: rectangular mesh v1.0',
      [
        '# Begin: Segment',
        '# Begin: Header',
        '# meshtype: rectangular ## a comment',
        `# meshunit: ${unit}`,
      ],
      [0, 1, 2].map((d) =>
        [`nodes: ${cells[d]}`, `stepsize: ${step[d]}`, `base: ${step[d] / 2}`].map(
          (line) => `# ${'xyz'[d]}${line}`,
        ),
      ),
      ['# End: Header', `# Begin: ${data}`],
    ),
    size
      ? pack(`Float${8 * size}`, [check, ...values.flat()], version === 2)
      : text(rows(values, (row) => row)),
    text('', `# End: ${data}`, '# End: Segment'),
  ]);
}

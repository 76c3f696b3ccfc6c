// Files written by other programs, with the values that independent readers found in them.
import { join } from 'node:path';
import { readFieldFile } from '@spinloom/io';
import { describeFile } from 'spinloom';
import { near, runWith } from '../../../../test/support/files.js';
import { outsideInputs, testWithOutsideInputs } from '../../../../test/support/optional.js';

const CUBES = [
  [1, '1', 350, 0.875],
  [2, '2', 170, 0.125],
];
const BOLT = 5.091166583e-7;

// Nodes, tetrahedra, boundary faces and volume; the regions; the triangles of each surface.
// prettier-ignore
const MESHES = {
  'gmsh41-ascii-ellipsoid.msh': [[167, 499, 274, 510.1685659], [[300, 'ellipsoid_volume', 499, 510.1685659]], { ellipsoid_surface: 274 }],
  'gmsh22-ascii-nested-cubes.msh': [[138, 520, 156, 1], CUBES, { 1: 26, 6: 26, 7: 14, 12: 14 }],
  'gmsh41-binary-periodic-cube.msh': [[131, 364, 240, 1], [[1, 'domain', 364, 1]], { boundary: 160 }],
  'gmsh22-binary-tet10-cylinder.msh': [[95, 288, 144, 123.424944], [[1, 'cylinder', 288, 123.424944]], { top: 24, bottom: 24, exterior: 96 }],
  'gmsh41-ascii-tet10-sphere.msh': [[214, 722, 322, 0.5053970589], [[0, '0', 722, 0.5053970589]]],
  'gmsh41-ascii-partitioned.msh': [[138, 520, 156, 1], CUBES, { 1: 26, 2: 26 }],
  'netgen-coil.vol': [[331, 1709, 100, 80], [[1, 'matcoil', 275, 0.286778375], [2, 'iron', 1434, 79.71322162]]],
  'netgen-bar.neutral': [[4110, 18745, 3458, 90000], [[1, '1', 18745, 90000]]],
  'vtk42-ascii-four-materials.vtk': [[2101, 10440, 1336, 0.0018225], [[1, '1', 4092, 7.262635898e-4], [2, '2', 84, 2.736410189e-6], [3, '3', 6138, 1.089395385e-3], [4, '4', 126, 4.104615283e-6]]],
  'vtk51-ascii-film.vtk': [[10269, 39246, 14010, 1e5], [[1, 'body', 39246, 1e5]]],
  'vtu-appended-raw-cube.vtu': [[69, 224, 96, 1], [[0, '0', 224, 1]]],
  'abaqus-c3d10-beam.inp': [[61, 120, 114, 1e4], [[1, 'Body1', 120, 1e4]], { NALL: 114, SUPPORT: 2, LOAD: 2 }],
  'comsol-busbar.mphtxt': [[232, 638, 438, 4.919808651e-5], [[1, '1', 438, 4.614338645e-5], ...[2, 3, 4, 5].map((id) => [id, `${id}`, 32, BOLT]), [6, '6', 41, 5.091167143e-7], [7, '7', 31, 5.091167143e-7]]],
};

for (const [
  name,
  [[nodes, tetrahedra, boundaryFaces, volume], regions, surfaces = {}],
] of Object.entries(MESHES)) {
  testWithOutsideInputs(name, () => {
    const info = describeFile(join(outsideInputs, 'public', name));
    expect(info).toMatchObject({ nodes, tetrahedra, boundaryFaces, warnings: [] });
    expect(info.volume / volume).toBeCloseTo(1, 8);
    expect(
      info.regions.map((own, r) => [own.id, own.name, own.tetrahedra, own.volume / regions[r][3]]),
    ).toEqual(regions.map((region) => region.with(3, expect.closeTo(1, 8))));
    expect(Object.fromEntries(info.surfaces.map((own) => [own.name, own.triangles]))).toMatchObject(
      surfaces,
    );
  });
}

testWithOutsideInputs("COMSOL's overlapping selections", () => {
  const { selections } = describeFile(join(outsideInputs, 'public/comsol-busbar.mphtxt'));
  expect(Object.fromEntries(selections.map(({ name, tetrahedra }) => [name, tetrahedra]))).toEqual({
    'Copper Piece': 438,
    'Ti Bolts': 200,
    'Single Bolt': 64,
  });
});

const VORTEX_MEAN = [0.06733685, 0.1219797, 0.07771009];
const VORTEX = [
  [24, 20, 2],
  8e5,
  VORTEX_MEAN.map((m) => 8e5 * m),
  0,
  [233964.238, -740992.18, 190240.175],
];

// The grid, the length of the vectors, their mean, and one cell with its value.
// prettier-ignore
const FIELDS = {
  'public/mumax3-ovf2-binary4.ovf': [[4, 4, 1], 1, [-0.0514364536, 0.0313891701, -0.243039763], 4, [0.596100271, -0.4495022, -0.665291131]],
  'public/mumax3-ovf2-text.ovf': [[24, 12, 4], 1, [0.9950372, 0.09950372, 0], 24, [0.9950372, 0.09950372, 0]],
  'public/oommf-ovf2-binary8.omf': [[200, 50, 1], 1, [0.96671598, 0.125749046, 0], 200, [0.752193965, 0.658941756, 0]],
  'public/oommf-ovf1-binary4.omf': [[15, 15, 15], 1, [0, 0, 0.344157555], 15, [0.712583244, -0.680738568, 0.169764876]],
  'public/oommf-ovf1-text.omf': [[25, 10, 1], 8e5, [23263.0324, -6177.86386, -11315.4066], 25, [769467.831, -53647.4347, -212229.109]],
  'oommf/vortex-text.ovf': VORTEX,
  'oommf/vortex-binary4.ovf': VORTEX,
  'oommf/vortex-binary8.ovf': VORTEX,
};

for (const [name, [grid, length, mean, cell, value]] of Object.entries(FIELDS)) {
  testWithOutsideInputs(name, () => {
    const file = join(outsideInputs, name);
    const info = describeFile(file);
    const unit = (vector) => [...vector].map((x) => x / length);
    expect([info.grid, unit(info.mean)]).toEqual([grid, near(unit(mean), 7)]);
    expect(unit(readFieldFile(file).values.subarray(3 * cell, 3 * cell + 3))).toEqual(
      near(unit(value), 7),
    );
  });
}

testWithOutsideInputs("OOMMF's vortex as the initial state has OOMMF's mean", async () => {
  const { rows } = await runWith({
    mesh: { box: ['120 nm', '80 nm', '10 nm'], cells: [48, 40, 1] },
    initial: { m: { file: join(outsideInputs, 'oommf/vortex-binary4.ovf') } },
  });
  expect([rows[0].mx, rows[0].my, rows[0].mz]).toEqual(near(VORTEX_MEAN, 2.5));
});

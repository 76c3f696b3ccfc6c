import { findSurface } from '@spinloom/core';
import { faceGeometry } from '@spinloom/fem';
import { boxMesh, createMesh, faceNodes, layeredBox, makePeriodic } from '@spinloom/mesh';
import { refusal, runWith, save } from '../support/files.js';

const box = boxMesh([6, 4, 2], [3, 2, 1]);
const rows = (array, width) =>
  Array.from({ length: array.length / width }, (_, i) => [
    ...array.slice(width * i, width * (i + 1)),
  ]);

/** The box as Netgen saves it: faces 1 (xmin) to 6 all called wall, and three domains along x. */
function netgenBox(domains = ['a', 'a', 'a']) {
  const section = (name, lines) => [name, lines.length, ...lines].join('\n');
  const fromOne = (nodes) => nodes.map((node) => node + 1).join(' ');
  const domainOf = (nodes) => 1 + Math.min(...nodes.map((node) => box.point(node)[0])) / 2;
  const text = [
    'mesh3d\ndimension\n3',
    section(
      'surfaceelements',
      box.surfaces.flatMap(({ triangles }, s) =>
        rows(triangles, 3).map((nodes) => `${s + 1} ${s + 1} 1 0 3 ${fromOne(nodes)}`),
      ),
    ),
    section(
      'volumeelements',
      rows(box.tetrahedra, 4).map((nodes) => `${domainOf(nodes)} 4 ${fromOne(nodes)}`),
    ),
    section(
      'points',
      rows(box.points, 3).map((point) => point.join(' ')),
    ),
    section(
      'materials',
      domains.map((name, i) => `${i + 1} ${name}`),
    ),
    section(
      'bcnames',
      box.surfaces.map((_, s) => `${s + 1} wall`),
    ),
    'endmesh\n',
  ].join('\n');
  return { file: save(`${domains.join('')}.vol`, text), unit: 'nm' };
}

const lastRow = async (physics, more) =>
  (
    await runWith({ mesh: netgenBox(), physics: { strayField: false, ...physics }, ...more })
  ).rows.at(-1);

describe('six faces with one name', () => {
  test('a number clamps one, and the name all', async () => {
    const strain = async (key, more) => {
      const boundaries = { [key]: { displacement: [0, 0, 0] } };
      const materials = { all: { material: 'Ni', alpha: 0.1 } };
      const physics = { magnetostriction: { mode: 'static', boundaries } };
      return (await lastRow(physics, { materials, ...more })).strain_xx;
    };
    const oneFace = await strain('xmin', { mesh: { box: [6e-9, 4e-9, 2e-9], cells: [3, 2, 1] } });
    expect(oneFace).toBeLessThan(-2e-5);
    expect((await strain('1')) / oneFace).toBeCloseTo(1, 6);
    expect(await strain('wall')).toBeCloseTo(0, 12);
  });

  test('the name makes magnetic walls of all', async () => {
    const loss = async (magneticWalls) => {
      const { P_joule } = await lastRow(
        { eddyCurrent: { air: false, magneticWalls } },
        {
          materials: { all: { Ms: 8e5, A: 13e-12, alpha: 0.01, conductivity: 1e9 } },
          stages: [{ run: { duration: '1 ps', every: '1 ps' }, field: [0, 0, '500 mT'] }],
        },
      );
      return P_joule;
    };
    const all = await loss([1, 2, 3, 4, 5, 6]);
    expect((await loss(['wall'])) / all).toBeCloseTo(1, 9);
    expect((await loss([1])) / all).toBeGreaterThan(2);
  });

  test.each([
    ['1', 8],
    ['wall', 88],
    ['WALL', 88],
    ['1/2', 8],
  ])('the anisotropy of "%s" covers %d nm²', async (key, area) => {
    const surfaces = { [key]: { Ks: 1e-3, easyAxis: [0, 0, 1] } };
    const row = await lastRow({ surfaceAnisotropy: { surfaces } });
    expect(row.E_surfaceAnisotropy / 1e-21).toBeCloseTo(area, 6);
  });

  test('a face may not absorb under its name and its number', async () => {
    const boundaries = { 1: { absorbing: true }, wall: { absorbing: true } };
    const materials = { all: { material: 'Ni', alpha: 0.1 } };
    await expect(lastRow({ magnetostriction: { boundaries } }, { materials })).rejects.toEqual(
      refusal(/"1" and "wall" share faces/),
    );
  });
});

test('an elastic body is clamped where it meets a region without stiffness', async () => {
  const strain = async (mesh, materials, key) => {
    const boundaries = { [key]: { displacement: [0, 0, 0] } };
    const physics = { magnetostriction: { mode: 'static', boundaries } };
    return (await lastRow(physics, { mesh, materials })).strain_xx;
  };
  const Ni = { material: 'Ni', alpha: 0.1 };
  const alone = await strain({ box: [4e-9, 4e-9, 2e-9], cells: [2, 2, 1] }, { all: Ni }, 'xmin');
  for (const key of ['holder/bar', 'bar / holder'])
    expect(
      (await strain(netgenBox(['holder', 'bar', 'bar']), { bar: Ni }, key)) / alone,
    ).toBeCloseTo(1, 6);
});

test('every region that is called air must be empty', async () => {
  const materials = { 2: { Ms: 8e5, A: 13e-12, alpha: 0.1 }, 3: { conductivity: 1e6 } };
  await expect(
    lastRow({ eddyCurrent: {} }, { mesh: netgenBox(['air', 'dot', 'air']), materials }),
  ).rejects.toEqual(refusal(/The air region "air" is a conductor/));
});

describe('an interface', () => {
  const stack = (...names) =>
    layeredBox(
      [3, 2],
      [2, 2],
      names.map((name) => ({ name, thickness: 1, cells: 1 })),
    );
  const area = (mesh, key) =>
    findSurface(mesh, key, []).reduce((sum, [face]) => sum + faceGeometry(mesh, face).area, 0);

  test('has the face of the first region first', () => {
    const mesh = stack('a', 'b');
    const normals = (key) =>
      findSurface(mesh, key, []).map(([face]) => faceGeometry(mesh, face).normal[2]);
    expect([normals('a/b'), normals('b/a')]).toEqual([Array(8).fill(1), Array(8).fill(-1)]);
  });

  test('goes on across a period', () => {
    expect(area(stack('a', 'b'), 'a/b')).toBeCloseTo(6, 12);
    expect(area(makePeriodic(stack('a', 'b'), [2]), 'a/b')).toBeCloseTo(12, 12);
  });

  test('may join regions with a slash in their names', () => {
    expect(area(stack('Si', 'Co/Pt'), 'Si/Co/Pt')).toBeCloseTo(6, 12);
    expect(() => area(stack('a', 'b/c', 'a/b', 'c'), 'a/b/c')).toThrow(/more than one way/);
  });

  test('of a group and one inside it is the same both ways', () => {
    const { points, tetrahedra, regionOf } = stack('a', 'b');
    const elements = [...regionOf.keys()];
    const groups = [
      { id: 1, name: 'whole', elements },
      { id: 2, name: 'top', elements: elements.filter((e) => regionOf[e] === 1) },
    ];
    const mesh = createMesh({ points, tetrahedra, groups });
    for (const key of ['whole/top', 'top/whole']) {
      const nodes = findSurface(mesh, key, []).flatMap(([face]) => faceNodes(mesh, face));
      expect(nodes.map((node) => mesh.point(node)[2])).toEqual(Array(24).fill(1));
    }
  });

  test('needs two regions that touch', () => {
    expect(() => area(stack('a', 'b', 'c'), 'a/c')).toThrow(/have no interface/);
    expect(() => area(stack('a', 'b'), 'a/a')).toThrow(/have no interface/);
    expect(() => area(stack('a', 'b'), 'a/x')).toThrow(/no region "x"/);
  });
});

// Initial states, maps of parameters, and the export.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFieldFile } from '@spinloom/io';
import { boxMesh, ellipsoid } from '@spinloom/mesh';
import { describeFile, exportResult } from 'spinloom';
import { folder, near, refusal, runWith, save } from '../../../../test/support/files.js';
import { modelOf, ovf, vtu } from './files-writers.js';
import { readTable, spinloom } from '../../../../test/support/command.js';
import { testWith } from '../../../../test/support/optional.js';

/** A unit vector that turns along all three axes; lengths in nm. */
function twist(x, y, z) {
  const [polar, azimuth] = [
    1 + 0.2 * Math.cos((Math.PI * z) / 2),
    Math.cos((Math.PI * x) / 8) + 0.5 * Math.cos((Math.PI * y) / 4),
  ];
  return [
    Math.sin(polar) * Math.cos(azimuth),
    Math.sin(polar) * Math.sin(azimuth),
    Math.cos(polar),
  ];
}
const worst = (m, exact = twist) =>
  Math.max(
    ...m.map(([point, value]) =>
      Math.hypot(...exact(...point.map((x) => 1e9 * x)).map((own, d) => own - value[d])),
    ),
  );
const start = async (m, changes) => (await runWith({ initial: { m }, ...changes })).m;
const gridOf = (n, value = twist, options = {}) =>
  ovf([4 * n, 2 * n, n], [2 / n, 2 / n, 2 / n], value, { unit: 'nm', ...options });
const centres = ({ points, tetrahedra }) =>
  tetrahedra.map((nodes) =>
    [0, 1, 2].map((d) => nodes.reduce((sum, node) => sum + points[node][d] / 4, 0)),
  );
const SPHERE = { mesh: { sphere: { radius: '3 nm' }, size: '1 nm' } };

describe('an initial state', () => {
  test.each([1, 2].flatMap((version) => [0, 4, 8].map((size) => [version, size])))(
    'from OVF %i with %i bytes converges at second order',
    async (version, size) => {
      const error = async (n) =>
        worst(await start({ file: save('m.ovf', gridOf(n, twist, { version, size })) }));
      const [coarse, fine] = [await error(4), await error(8)];
      expect(fine).toBeLessThan(0.01);
      expect(coarse / fine).toBeCloseTo(4, 0.5);
    },
  );

  test('from point data converges at second order, and from cell data at all', async () => {
    const error = async (n, key) => {
      const model = modelOf(boxMesh([8, 4, 2], [3 * n + 1, 2 * n + 1, n + 1]));
      const m = (key === 'pointData' ? model.points : centres(model)).map((point) =>
        twist(...point),
      );
      return worst(
        await start({
          file: save('m.vtu', vtu({ ...model, [key]: { mag: m } }, true)),
          lengthUnit: 'nm',
        }),
      );
    };
    expect((await error(2, 'pointData')) / (await error(6, 'pointData'))).toBeGreaterThan(5);
    expect(await error(6, 'cellData')).toBeLessThan(0.1);
  });

  test('on a curved body comes from a staircase of cells, or from another mesh', async () => {
    const tilt = (x) => [Math.sin(0.1 * x), 0, Math.cos(0.1 * x)];
    const ball = (...point) =>
      Math.hypot(...point.map((x) => x - 3)) < 3 ? tilt(point[0] - 3) : [0, 0, 0];
    const file = save('ball.ovf', ovf([12, 12, 12], [0.5, 0.5, 0.5], ball, { unit: 'nm' }));
    expect(worst(await start({ file, fit: 'centre' }, SPHERE), tilt)).toBeLessThan(0.05);
    await expect(start({ file }, SPHERE)).rejects.toEqual(
      refusal(/has no value at.*\n.*fit: centre/),
    );
    const model = modelOf(ellipsoid([3, 3, 3], 1.7));
    const other = save(
      'ball.vtu',
      vtu({ ...model, pointData: { m: model.points.map(([x]) => tilt(x)) } }),
    );
    expect(worst(await start({ file: other, lengthUnit: 'nm' }, SPHERE), tilt)).toBeLessThan(0.03);
  });

  test('keeps a sharp wall, and is stretched only on request', async () => {
    const file = save(
      'wall.ovf',
      ovf([2, 1, 1], [1, 1, 1], (x) => [0, 0, x < 1 ? 5 : -5]),
    );
    expect(worst(await start({ file, fit: 'stretch' }), (x) => [0, 0, x < 4.1 ? 1 : -1])).toBe(0);
    await expect(start({ file })).rejects.toEqual(
      refusal(/far larger than the mesh.*\n.*lengthUnit/),
    );
  });

  test('is refused where the file is empty', () =>
    expect(
      start({
        file: save(
          'half.ovf',
          gridOf(4, (x) => [Number(x < 4), 0, 0]),
        ),
      }),
    ).rejects.toEqual(refusal(/initial.m.file: .*no value at \(6 nm/)));

  test('from a snapshot is the state that was saved', async () => {
    const out = join(folder, 'saved');
    const first = await runWith({ ...SPHERE, initial: { m: { random: { seed: 1 } } } }, { out });
    const again = await start({ file: join(out, 'snapshot-00000.vtu') }, SPHERE);
    expect(again).toEqual(first.m.map(([point, m]) => [point, near(m, 13)]));
  });
});

describe('a map of a parameter', () => {
  const model = modelOf(boxMesh([8, 4, 2], [4, 2, 2]));
  const mapOf = (data, more) => ({
    file: save('map.vtu', vtu({ ...model, ...data })),
    lengthUnit: 'nm',
    ...more,
  });
  const common = {
    mesh: {
      box: ['8 nm', '4 nm'],
      cells: [4, 2],
      layers: ['a', 'b'].map((name) => ({ name, thickness: '1 nm', cells: 1 })),
    },
    initial: { m: { expr: [1, 'x*1e8', 'z*3e8'] } },
    physics: { magnetostriction: {} },
    stages: [{ run: { duration: '0.2 ps', every: '0.2 ps' } }],
    solver: { threads: 1, step: '0.05 ps' },
  };
  const all = {
    A: 1e-11,
    alpha: 0.1,
    Ku: 1e5,
    density: 8000,
    youngsModulus: 1e11,
    poissonRatio: 0.3,
    lambdaS: 1e-4,
  };

  test('gives the run of the same layers, and stays one region to the user', async () => {
    const below = centres(model).map(([, , z]) => z < 1);
    const map = mapOf({
      cellData: {
        Ms: below.map((low) => (low ? 800 : 500)),
        easyAxis: below.map((low) => (low ? [0, 0, 2] : [0, 1, 0])),
      },
    });
    const layered = await runWith({
      ...common,
      materials: { all, a: { Ms: 8e5, easyAxis: [0, 0, 1] }, b: { Ms: 5e5, easyAxis: [0, 1, 0] } },
    });
    const { rows, forecast, snapshots, summary } = await runWith({
      ...common,
      mesh: { box: ['8 nm', '4 nm', '2 nm'], cells: [4, 2, 2] },
      materials: { body: { ...all, Ms: { ...map, unit: 'kA/m' }, easyAxis: map } },
      probes: { whole: { region: 'body' }, border: { point: ['1 nm', '1 nm', '1 nm'] } },
    });
    for (const key of ['mx', 'my', 'mz', 'E_total', 'E_strayField', 'E_elastic'])
      expect(rows[1][key] / layered.rows[1][key]).toBeCloseTo(1, 8);
    expect(rows[1]['whole.mz']).toBeCloseTo(rows[1].mz, 12);
    expect(forecast.regions).toMatchObject([{ id: 1, name: 'body', tetrahedra: 96 }]);
    expect(snapshots[0].mesh.regions.map(({ id }) => id)).toEqual([1, 1]);
    expect(summary.scenario.materials.body.Ms).toMatchObject({ file: map.file, unit: 'kA/m' });
  });

  const ramp = () =>
    mapOf({
      pointData: { Ku: model.points.map(([x, y, z]) => 1e3 * (x + Math.PI * y + Math.E * z)) },
    });
  const withKu = (Ku, changes) =>
    runWith({
      materials: { all: { Ms: 8e5, A: 1e-11, alpha: 1, easyAxis: [0, 0, 1], Ku } },
      ...changes,
    });

  test('keeps its integral, with or without levels, and may be set by a stage', async () => {
    const uniform = (await withKu(1e3 * (4 + 2 * Math.PI + Math.E))).rows[0].E_total;
    const [exact, rounded] = [await withKu(ramp()), await withKu({ ...ramp(), levels: 3 })];
    const later = await withKu(1, {
      stages: [
        { run: { duration: '1 fs' } },
        { run: { duration: '1 fs' }, set: { 'materials.all.Ku': ramp() } },
      ],
    });
    expect(
      [exact.rows[0], rounded.rows[0], later.rows.at(-1)].map(({ E_total }) => E_total / uniform),
    ).toEqual(near([1, 1, 1]));
    expect([exact, rounded].map(({ snapshots }) => snapshots[0].mesh.regions.length)).toEqual([
      48, 3,
    ]);
  });

  test('is never rounded unasked, and has its values checked', async () => {
    const mesh = { box: ['8 nm', '4 nm', '2 nm'], cells: [16, 8, 6] };
    await expect(withKu(ramp(), { mesh })).rejects.toEqual(
      refusal(/materials.all.Ku: .*more than 4096 different values.*\n.*levels/),
    );
    await expect(withKu({ ...ramp(), unit: 'A/m' })).rejects.toEqual(refusal(/wrong unit/));
    await expect(withKu(mapOf({}))).rejects.toEqual(refusal(/no array "Ku"/));
    const Ms = mapOf({ cellData: { Ms: model.regions.map(() => -1) } });
    await expect(runWith({ materials: { all: { Ms } } })).rejects.toEqual(
      refusal(/map.vtu: -1 is out of range/),
    );
  });
});

describe('the export', () => {
  const out = join(folder, 'run');
  const layers = ['top', 'spacer', 'top'].map((name) => ({ name, thickness: '1 nm', cells: 1 }));
  let rows;
  beforeAll(async () => {
    const mesh = { box: ['8 nm', '4 nm'], cells: [8, 2], layers };
    const materials = { top: { Ms: 8e5, A: 1e-11, alpha: 1 } };
    ({ rows } = await runWith(
      { mesh, materials, initial: { m: { expr: ['cos(1e8*x)', 'sin(1e8*x)', 0] } } },
      { out },
    ));
  });

  test.each([
    ['binary8', 12],
    ['binary4', 6],
    ['text', 12],
  ])('as %s has m at the centres of the cells, and 0 outside the magnet', (format, digits) => {
    const { files } = exportResult(out, { format, force: true });
    expect(files).toEqual(['table.odt', 'm-00000.ovf', 'm-00001.ovf']);
    const { cells, step, values } = readFieldFile(join(out, 'export/m-00000.ovf'));
    expect([cells, step]).toEqual([
      [8, 2, 3],
      [1e-9, 2e-9, 1e-9],
    ]);
    const exact = (i) =>
      i >> 4 === 1 ? [0, 0, 0] : [Math.cos, Math.sin, () => 0].map((f) => f(0.1 * ((i % 8) + 0.5)));
    expect([...values]).toEqual(
      near(Array.from({ length: 48 }, (_, i) => exact(i)).flat(), digits),
    );
  });

  test('runs from the command, and replaces nothing unasked', () => {
    const args = ['export', out, '--field', 'M', '--size', '0.5nm', '--out', join(folder, 'oommf')];
    expect([spinloom(args).status, spinloom(args).status]).toEqual([0, 2]);
    const { grid, mean, unit } = describeFile(join(folder, 'oommf/magnetisation-00000.ovf'));
    expect([grid, unit, mean[1] / ((8e5 * 2) / 3)]).toEqual([
      [16, 8, 6],
      'A/m',
      expect.closeTo(rows[0].my, 2.5),
    ]);
  });

  testWith(
    'tcl',
    'sh',
    '-c',
    'command -v tclsh',
  )('gives a table that Tcl splits as OOMMF does', () => {
    exportResult(out, { force: true });
    const script = `set f [open export/table.odt]
while {[gets $f line] >= 0} {
  if {[regexp {^# (Columns|Units):(.*)} $line all key list]} {puts [join $list |]} elseif {[string index $line 0] ne "#"} {puts [join $line |]}
}`;
    const [names, units, ...data] = execFileSync('tclsh', {
      input: script,
      cwd: out,
      encoding: 'utf8',
    })
      .trim()
      .split('\n')
      .map((line) => line.split('|'));
    expect([units.length, ...units.slice(0, 6)]).toEqual([names.length, '', 's', '', '', '', 'T']);
    expect(
      data.map((row) =>
        Object.fromEntries(row.map((cell, c) => [names[c].replace(/^Oxs_/, ''), Number(cell)])),
      ),
    ).toEqual(readTable(join(out, 'table.csv')));
  });

  test('takes no path from a name in a file or from a field', () => {
    const file = join(out, 'summary.json');
    const before = readdirSync(folder);
    expect(() => exportResult(out, { field: '../../m' })).toThrow(refusal(/no field/));
    writeFileSync(file, readFileSync(file, 'utf8').replace('snapshot-00001', '../snapshot-00001'));
    expect(() => exportResult(out, { out: join(folder, 'new') })).toThrow(
      refusal(/not a snapshot of this folder/),
    );
    expect([existsSync(join(folder, 'new')), readdirSync(folder)]).toEqual([false, before]);
  });
});

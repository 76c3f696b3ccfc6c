import { InputError, MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { airShells, boxMesh, createMesh, ellipsoid } from '@spinloom/mesh';
import { strayField } from '@spinloom/stray-field';
import { sphere } from './eddy-checks.js';
import {
  carve,
  columnOf,
  figure,
  inspect,
  Ms,
  push,
  radiusOf,
  relative,
  run,
  valuesOf,
  volumeOf,
} from '../../../../test/support/conductors.js';
import { testWith } from '../../../../test/support/optional.js';

const withGmsh = testWith('gmsh', 'gmsh', '--version');
const plugins = [strayField, eddyCurrent];
const scenario = (
  mesh,
  options = {},
  materials = { body: { Ms, alpha: 0, conductivity: 5e6 } },
) => ({
  mesh,
  materials,
  physics: { eddyCurrent: options },
  initial: { m: [0, 0, 1] },
});
const airOf = (forecast) => forecast.plugins.find(({ name }) => name === 'eddyCurrent').notes[0];
/** The Joule power when m turns at 1e9/s along y. */
const turning = (model, forecast) => {
  push(model, 1e-12, () => [0, 1e-3, 0]);
  return { power: columnOf(model, 'P_joule'), air: airOf(forecast) };
};

/** A washer with the radii 40 and 60 nm, 20 nm high. */
function washer() {
  const around = 24;
  const grid = boxMesh([1, 1, 1], [2, around, 2]);
  const nodes = Array.from({ length: grid.nodeCount }, (_, node) => grid.point(node));
  return {
    points: nodes.flatMap(([r, turn, z]) =>
      [Math.cos, Math.sin].map((f) => (4e-8 + 2e-8 * r) * f(2 * Math.PI * turn)).concat(2e-8 * z),
    ),
    tetrahedra: grid.tetrahedra.map((node) => (nodes[node][1] === 1 ? node - 3 * around : node)),
  };
}

test('an air region of the mesh gives what the same air gives when generated', async () => {
  const body = ellipsoid([5e-8, 4e-8, 3e-8], 2.5e-8);
  const whole = airShells(body, { extent: 6, growth: 1.4 });
  const data = (name) => ({
    ...whole,
    regionIds: whole.regionOf,
    regionNames: new Map([
      [0, 'body'],
      [1, name],
    ]),
  });
  const generated = await inspect(
    scenario({ points: body.points, tetrahedra: body.tetrahedra }),
    plugins,
    turning,
  );
  expect(generated.air).toMatch(/graded shells/);
  for (const [name, options] of [
    ['air', {}],
    ['vacuum', { air: 'vacuum' }],
  ]) {
    const own = await inspect(scenario(data(name), options), plugins, turning);
    expect(own.air).toBe(`air: the region "${name}"`);
    expect(relative(own.power, generated.power)).toBeLessThan(1e-9);
  }
});

test('in generated air, a flat spheroid has the loss of its closed form', async () => {
  const [a, c] = [1e-7, 2e-8];
  const e = Math.sqrt((a / c) ** 2 - 1);
  const N = (1 - ((1 + e * e) / e ** 3) * (e - Math.atan(e))) / 2;
  const perVolume = (5e6 * (MU0 * (1 - N) * Ms * 1e9 * a * c) ** 2) / (5 * (a * a + c * c));
  const { points, tetrahedra } = ellipsoid([1, 1, 1], 1 / 4);
  const mesh = { points: points.map((x, i) => x * (i % 3 === 2 ? c : a)), tetrahedra };
  const { power } = await inspect(scenario(mesh), plugins, turning);
  expect(
    relative(figure('spheroid', power / (perVolume * volumeOf(createMesh(mesh)))), 1),
  ).toBeLessThan(0.05);
});

withGmsh('a current runs round a ring in air from Gmsh', () => {
  const stages = [{ run: { duration: 1e-11 }, field: { expr: [0, 0, '1e9*t'], unit: 'T' } }];
  return inspect({ ...scenario(washer()), stages }, plugins, (model, forecast) => {
    push(model, 1e-12);
    push(model, 1e-12);
    expect(airOf(forecast)).toMatch(/from Gmsh/);
    // E = −(r/2) ∂B/∂t, clockwise about z.
    const exact = (5e6 * 1e18 * Math.PI * 2e-8 * (6e-8 ** 4 - 4e-8 ** 4)) / 8;
    expect(relative(figure('ring', columnOf(model, 'P_joule') / exact), 1)).toBeLessThan(0.04);
    const [x, y] = model.mesh.point(model.mesh.tetrahedra[0]);
    const J = valuesOf(model, 'J');
    expect(relative((x * J[1] - y * J[0]) / Math.hypot(x, y), -5e6 * 1e9 * 2.25e-8)).toBeLessThan(
      0.15,
    );
  });
});

withGmsh('Gmsh fills the gap between two spheres, and a cavity', async () => {
  const { points, tetrahedra, nodeCount } = ellipsoid([5e-8, 5e-8, 5e-8], 1.7e-8);
  const pair = {
    points: [...points, ...points.map((x, i) => (i % 3 === 0 ? x + 4e-7 : x))],
    tetrahedra: [...tetrahedra, ...tetrahedra.map((node) => node + nodeCount)],
  };
  const one = createMesh({ points, tetrahedra });
  const exact = (2 / 45) * 5e6 * (MU0 * Ms * 1e9 * radiusOf(one)) ** 2 * volumeOf(one);
  const { power } = await inspect(scenario(pair), plugins, turning);
  expect(relative(figure('two spheres', power / (2 * exact)), 1)).toBeLessThan(0.06);

  const cube = boxMesh([5e-8, 5e-8, 5e-8], [5, 5, 5]);
  const inner = (point) => point.every((x) => Math.abs(x - 2.5e-8) < 1.5e-8);
  const [hollow, filled] = [undefined, 'core'].map((core) =>
    carve(cube, (point) => (inner(point) ? core : 'body')),
  );
  const powers = [];
  for (const mesh of [hollow, filled])
    powers.push((await inspect(scenario(mesh), plugins, turning)).power);
  expect(relative(figure('cavity', powers[0] / powers[1]), 1)).toBeLessThan(0.05);
});

test('without Gmsh, a mesh that is not convex is refused with the remedies', async () => {
  const { PATH } = process.env;
  process.env.PATH = '';
  try {
    await expect(inspect(scenario(washer()), plugins)).rejects.toThrow(
      /Install Gmsh.*region named "air"/,
    );
  } finally {
    process.env.PATH = PATH;
  }
});

describe('input', () => {
  const cube = { box: [1e-8, 1e-8, 1e-8], cells: [2, 2, 2] };
  const stack = {
    box: [1e-8, 1e-8],
    size: 5e-9,
    layers: ['body', 'air'].map((name) => ({ name, thickness: 1e-8 })),
  };
  const local = { expr: [0, 0, 'exp(-(z/3e-8)^2)'], unit: 'mT' };

  test.each([
    [
      {
        ...scenario({ ...cube, periodic: ['x'] }),
        physics: { strayField: false, eddyCurrent: {} },
      },
      'mesh.periodic',
      /periodic/,
    ],
    [scenario(cube, {}, { all: { Ms } }), 'materials', /No region has a conductivity/],
    [scenario(cube, { air: 'ari' }), 'physics.eddyCurrent.air', /no region "ari"/],
    [scenario(stack, { air: 'air' }), 'physics.eddyCurrent.air', /does not enclose "body"/],
    [
      scenario(stack, {}, { all: { conductivity: 1 }, body: { Ms } }),
      'materials.all.conductivity',
      /is a conductor/,
    ],
    [
      scenario(cube, { magneticWalls: ['zmin'] }),
      'physics.eddyCurrent.magneticWalls',
      /outer boundary/,
    ],
    [
      scenario(cube, { initialField: 'stray' }),
      'physics.eddyCurrent.initialField',
      /Only the scheme/,
    ],
    [
      { ...scenario(cube), solver: { scheme: 'le-page-praetorius-tran', step: 1e-13 } },
      'solver.scheme',
      /count twice/,
    ],
    [
      {
        ...scenario(cube, { air: false }),
        stages: [{ run: { duration: 1e-12 }, field: [{ expr: '1e9*t', unit: 'T' }, 0, 0] }],
      },
      'physics.eddyCurrent.induction',
      /touches the conducting wall/,
    ],
    [
      { ...sphere(4), stages: [{ relax: {}, field: local }] },
      'physics.eddyCurrent.induction',
      /divergence/,
    ],
  ])('is refused with its place (%#)', async (given, path, message) => {
    const error = await inspect(given, plugins).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.path.join('.')).toBe(path);
    expect(error.problem).toMatch(message);
  });

  test('induction: false lets any field act on the magnetisation alone', async () => {
    const stages = [
      {
        run: { duration: 1e-12, every: 1e-12 },
        field: { ...local, expr: [0, 0, `1e12*t*${local.expr[2]}`] },
      },
    ];
    const given = (induction) => ({
      ...scenario(cube),
      physics: { strayField: false, eddyCurrent: { induction } },
      stages,
    });
    expect((await run(given(false), plugins)).last.P_joule).toBe(0);
    await expect(run({ ...given(true), mesh: sphere(4).mesh }, plugins)).rejects.toThrow(
      /divergence/,
    );
  });

  test('a conductor of one cell draws a warning', async () => {
    const { warnings } = await run(scenario({ ...cube, cells: [2, 2, 1] }), plugins);
    expect(warnings.join()).toMatch(/one cell thick/);
  });
});

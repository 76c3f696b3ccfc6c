import { adaptivity } from '@spinloom/adaptivity';
import { definePlugin, Engine, meshFree, onElements } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { Space } from '@spinloom/fem';
import { bisectionLevels } from '@spinloom/mesh';
import { fieldOf, largestGap, simulate, withModel } from '@spinloom/testing';
import { layoutOf } from '../../../core/src/bus/layout.js';
import { bumpError, bumpPlugins, movingBump, wall, WALL_SPEED } from './adaptivity-support.js';
import { peak } from '../../../../test/support/rows.js';

const ROUGH = { tolerance: 0.25 };
const plugin = (name, setup) =>
  definePlugin({ name, apiVersion: 1, description: '', enabled: 'always', setup });
const estimate = (model) => Math.sqrt(model.meshControl.estimate(model).reduce((a, b) => a + b));

describe.each(['recovery', 'face', 'cell'])('the %s indicator', (indicator) => {
  const options = { indicator, tolerance: 1 };

  it('is near the error of an interpolated bump', async () => {
    await withModel(movingBump(30, options, 1), bumpPlugins, (model) => {
      const { error, size } = bumpError(model.mesh, model.magnet.m, 0);
      expect(Math.abs((estimate(model) * Math.hypot(size, 0.7)) / error - 1)).toBeLessThan(0.3);
    });
  });

  it('vanishes on a uniform state, and sees no seam in a periodic one', async () => {
    expect(
      await withModel(wall(options, { initial: { m: [1, 2, 3] } }), [adaptivity], estimate),
    ).toBe(0);
    const spiral = {
      mesh: { box: [96e-9, 8e-9, 6e-9], cells: [12, 1, 1], periodic: ['x', 'y', 'z'] },
      initial: { m: { expr: ['cos(2*pi*x/96e-9)', 'sin(2*pi*x/96e-9)', 0] } },
    };
    const squares = await withModel(wall(options, spiral), [adaptivity], (model) =>
      model.meshControl.estimate(model),
    );
    expect(largestGap(squares.slice(6), squares.slice(0, -6))).toBeLessThan(
      1e-6 * Math.max(...squares),
    );
  });
});

test('relax refines until a wall that starts far too wide has its energy 4√(AK)', async () => {
  const initial = { m: { expr: ['-tanh((x - 48e-9)/20e-9)', '1/cosh((x - 48e-9)/20e-9)', 0] } };
  const { last, outcome } = await simulate(
    wall({ tolerance: 0.15 }, { initial, stages: ['relax'] }),
    [adaptivity],
  );
  const exact = 4 * Math.sqrt(9e-12 * 250e3) * 64e-18;
  expect(Math.abs(last.E_total / exact - 1)).toBeLessThan(0.15 ** 2);
  expect(last.meshError).toBeLessThanOrEqual(0.15);
  expect(outcome.stages[0].meshChanges).toBeGreaterThan(0);
});

test('a wall keeps its speed and the balance across changes of mesh, which cost few steps', async () => {
  const { samples, last, outcome, warnings } = await simulate(wall({ tolerance: 0.16 }), [
    adaptivity,
  ]);
  expect(outcome.stages[0].meshChanges).toBeGreaterThan(1);
  expect(Math.abs((48e-9 * (last.mx - samples[0].mx)) / (WALL_SPEED * last.t) - 1)).toBeLessThan(
    0.02,
  );
  expect(peak(samples, 'meshError')).toBeLessThan(0.17);
  expect(peak(samples, 'E_balance')).toBeLessThan(1e-3 * last.W_dissipated);
  expect(peak(samples, 'W_mesh')).toBeGreaterThan(10 * peak(samples, 'E_balance'));
  expect(outcome.steps).toBeLessThan(600);
  expect(warnings).toEqual([]);
});

test('the limit of nodes holds, with a warning', async () => {
  const { samples, warnings } = await simulate(wall({ tolerance: 0.01, maxNodes: 150 }), [
    adaptivity,
  ]);
  expect(peak(samples, 'nodes')).toBeLessThanOrEqual(150);
  expect(Math.min(...samples.map(({ nodes }) => nodes))).toBeGreaterThan(100);
  expect(peak(samples, 'meshError')).toBeLessThan(0.4);
  expect(warnings.join()).toMatch(/has not always met adaptivity.tolerance/);
});

test("an outside plugin's fields move without code of its own, and its indicator counts", async () => {
  const dye = plugin('dye', ({ mesh }) => {
    const space = new Space(mesh);
    const [height, amount] = [space.size, mesh.elementCount].map((size) => new Float64Array(size));
    const field = { unit: '', components: [''], space };
    const equilibrate = () => {
      height.forEach((_, i) => (height[i] = space.points[3 * i] * 1e9));
      amount.forEach((_, e) => (amount[e] = 1 + Math.sin(e)));
    };
    const atTheEnd = (e) => mesh.points[3 * mesh.tetrahedra[4 * e]] > 87e-9;
    return {
      subsystems: [{ state: { height, amount }, equilibrate, advance: () => ({}) }],
      fields: [
        { ...field, name: 'height', location: 'node', values: () => height },
        { ...field, name: 'amount', location: 'element', values: () => amount },
      ],
      columns: [
        {
          names: ['dye'],
          values: () => [amount.reduce((sum, x, e) => sum + x * mesh.volumes[e], 0)],
        },
      ],
      indicators: [
        {
          name: 'dye',
          add: (squares) =>
            bisectionLevels(mesh).forEach(
              (level, e) => (squares[e] += Number(atTheEnd(e) && level < 2)),
            ),
        },
      ],
    };
  });
  const { samples, snapshots, outcome } = await simulate(wall(ROUGH), [adaptivity, dye]);
  const { mesh } = snapshots[0];
  expect(outcome.stages[0].meshChanges).toBeGreaterThan(0);
  const x = mesh.points.filter((_, i) => i % 3 === 0).map((each) => each * 1e9);
  expect(largestGap(fieldOf(snapshots[0], 'height'), x)).toBeLessThan(1e-12);
  expect(samples.at(-1).dye / samples[0].dye).toBeCloseTo(1, 12);
  expect(x.some((each) => each > 89 && each < 95)).toBe(true);
});

test.each([
  ['auto', {}],
  ['le-page-praetorius-tran', { step: '1 ps' }],
])('under %s the eddy field obeys its Gauss law on each new mesh', async (scheme, solver) => {
  const scenario = wall(
    { tolerance: 0.3 },
    {
      mesh: { box: ['72 nm', '8 nm', '8 nm'], size: '8 nm' },
      physics: { eddyCurrent: { airExtent: 1, airGrowth: 3 } },
      solver: { scheme, threads: 1, tolerance: 5e-3, ...solver },
      stages: [{ run: { duration: '80 ps', every: '80 ps' }, field: ['400 mT', 0, 0] }],
    },
    { conductivity: 1e10 },
  );
  const engine = await Engine.create(scenario, { plugins: [adaptivity, eddyCurrent] });
  const residuals = [];
  engine.meshes.subscribe(() => {
    const { state, magnet } = engine.prepared.model;
    const H = state.get(`eddyCurrent.0.${scheme === 'auto' ? 'H' : 'total'}`);
    const { space } = layoutOf(H);
    const flux = new Float64Array(space.size);
    const add = (matrix, x) => matrix.forEach((i, j, k) => (flux[i] += matrix.values[k] * x[j]));
    add(space.massMatrix(), H);
    const scale = Math.max(...flux.map(Math.abs));
    if (scheme !== 'auto')
      add(space.loadMatrix([{ ...magnet.lattices[0], c: () => 490e3 }]), magnet.m);
    const charges = new Float64Array(space.mesh.nodeCount);
    space.ends.forEach((node, i) => (charges[node] += (i % 2 ? 1 : -1) * flux[i >> 1]));
    residuals.push(Math.max(...charges.map(Math.abs)) / scale);
  });
  expect((await engine.run()).error).toBeUndefined();
  expect(residuals.length).toBeGreaterThan(0);
  expect(Math.max(...residuals)).toBeLessThan(1e-9);
});

test('a wrong declaration and a bad indicator are named', async () => {
  const holding = (declare) =>
    plugin('holder', ({ mesh }) => ({
      subsystems: [
        {
          state: { x: declare(new Float64Array(mesh.nodeCount), mesh) },
          equilibrate() {},
          advance: () => ({}),
        },
      ],
    }));
  const run = (other) => simulate(wall(ROUGH), [adaptivity, other]);
  await expect(run(holding(meshFree))).rejects.toThrow(/holder.0.x.*length depends on the mesh/);
  await expect(run(holding((x, mesh) => onElements(new Space(mesh), x)))).rejects.toThrow(
    /holder threw: 52 values do not fit/,
  );
  const bad = plugin('bad', () => ({
    indicators: [{ name: 'odd', add: (squares) => squares.fill(NaN) }],
  }));
  await expect(run(bad)).rejects.toThrow(/indicator "odd"/);
});

import { join } from 'node:path';
import { layeredBox } from '@spinloom/mesh';
import { fieldOf, largestGap } from '@spinloom/testing';
import { createSimulation } from 'spinloom';
import { scratch } from '../support/command.js';
import { writeGmsh } from '../support/gmsh.js';

const layers = (...thicknesses) =>
  thicknesses.map((thickness, i) => ({ name: ['base', 'soft', 'hard'][i], thickness, cells: 1 }));
const small = layeredBox([20, 12], [5, 4], layers(6, 3, 2));
const FRAME = [
  [1, 2, 2],
  [2, 1, -2],
  [-2, 2, -1],
].map((axis) => axis.map((x) => x / 3));
const turn = (v) => [0, 1, 2].map((d) => v.reduce((sum, x, n) => sum + x * FRAME[n][d], 0));

/** Every term and both plugins, on three regions. `rotate` turns every vector of the problem. */
async function finalState({
  mesh = small,
  rotate = (v) => v,
  order,
  solver,
  reverse = false,
} = {}) {
  const materials = Object.entries({
    base: {
      density: 2330,
      c11: 166e9,
      c12: 64e9,
      c44: 80e9,
      crystalAxes: [
        [1, 1, 0],
        [0, 0, 1],
      ].map(rotate),
    },
    soft: {
      Ms: 8e5,
      A: 13e-12,
      Dbulk: 3e-4,
      youngsModulus: 1e11,
      poissonRatio: 0.3,
      lambdaS: 3e-4,
    },
    hard: {
      Ms: 5e5,
      A: 9e-12,
      Ku: 5e4,
      easyAxis: rotate([0, 1, 1]),
      Kc1: 4e4,
      c11: 250e9,
      c12: 160e9,
      c44: 118e9,
      lambda100: -4e-4,
      lambda111: 2e-4,
      crystalAxes: [
        [1, 0, 1],
        [0, 1, 0],
      ].map(rotate),
    },
    all: { alpha: 0.05, density: 8000 },
  });
  const field = rotate([0.02, 0.1, 0]).map((B) => `${B} T`);
  const simulation = await createSimulation({
    mesh: {
      file: writeGmsh(join(scratch(), 'mesh.msh'), mesh, { place: rotate, order }),
      unit: 'nm',
    },
    materials: Object.fromEntries(reverse ? materials.reverse() : materials),
    physics: {
      magnetostriction: {
        boundaries: {
          zmin: {
            displacement: { expr: rotate([1, 0, 2]).map((x) => `${x}*sin(4e11*t)^2`), unit: 'pm' },
          },
        },
      },
    },
    initial: { m: rotate([1, 0.3, 0.1]) },
    solver: { step: '50 fs', threads: 1, ...solver },
    stages: [{ run: { duration: '4 ps', every: '1 ps' }, field }],
  });
  const state = { rows: [] };
  simulation.samples$.subscribe((sample) => state.rows.push(sample));
  simulation.snapshots$.subscribe((snapshot) =>
    Object.assign(state, {
      m: fieldOf(snapshot, 'm'),
      u: fieldOf(snapshot, 'u').map((x) => x / 1e-12),
    }),
  );
  return { ...(await simulation.run()), ...state };
}

let reference;
beforeAll(async () => (reference = await finalState()));

test('rotating the whole problem rotates its result', async () => {
  const rotated = await finalState({ rotate: turn });
  for (const name of ['m', 'u']) {
    const expected = Array.from({ length: small.nodeCount }, (_, i) =>
      turn([...reference[name].subarray(3 * i, 3 * i + 3)]),
    ).flat();
    expect(largestGap(rotated[name], expected)).toBeLessThan(1e-5);
  }
});

test('the order of the materials changes no bit', async () => {
  expect((await finalState({ reverse: true })).rows).toEqual(reference.rows);
});

test('the order and the numbers of the regions change nothing beyond the compression error', async () => {
  const shuffled = await finalState({ order: [2, 0, 1] });
  for (const name of ['m', 'u'])
    expect(largestGap(shuffled[name], reference[name])).toBeLessThan(1e-5);
});

test('the js back end agrees with wasm', async () => {
  const twin = await finalState({ solver: { backend: 'js' } });
  expect(twin.backend).toBe('js');
  // The kernel integrates over distant triangles in single precision, and its twin in double.
  for (const name of ['m', 'u']) expect(largestGap(twin[name], reference[name])).toBeLessThan(1e-8);
});

test('one, two and three threads give the same bits, under error control too', async () => {
  const mesh = layeredBox([80, 60], [22, 20], layers(20, 3, 2));
  const runs = [];
  for (const threads of [1, 2, 3])
    runs.push(await finalState({ mesh, solver: { threads, step: undefined, tolerance: 0.01 } }));
  expect(runs.map(({ threads }) => threads)).toEqual([1, 2, 3]);
  for (const { rows, m, u } of runs.slice(1))
    expect([rows, largestGap(m, runs[0].m), largestGap(u, runs[0].u)]).toEqual([
      runs[0].rows,
      0,
      0,
    ]);
});

// Patterns at the scale of the mesh have the stray energy that they have in the continuum.
import { MU0 } from '@spinloom/core';
import { withModel } from '@spinloom/testing';
import fc from 'fast-check';
import { strayField } from './index.js';

const Ms = 8e5;
const NM = 1e-9;

const onMesh = (mesh, method, use, materials: object = { all: { Ms, A: 0 } }) =>
  withModel(
    { mesh, materials, initial: { m: [1, 0, 0] }, physics: { strayField: { method } } },
    [strayField],
    use,
  );

/** The energies of f e_x, f e_y and f e_z over (µ0/2) ∫Ms² f², for a function f of the place in nm. */
function factors(model, f) {
  const { magnet } = model;
  const { points } = magnet.lattices[0].space;
  const weights = magnet.lump((lattice) => (r) => (MU0 / 2) * lattice.Ms[r] ** 2);
  const values = weights.map((_, i) =>
    f(
      [0, 1, 2].map((d) => points[3 * i + d] / NM),
      i,
    ),
  );
  const whole = values.reduce((sum, value, i) => sum + weights[i] * value * value, 0);
  return [0, 1, 2].map((d) => {
    magnet.m.forEach((_, k) => (magnet.m[k] = k % 3 === d ? values[(k - d) / 3] : 0));
    return model.energies().reduce((a, b) => a + b) / whole;
  });
}

/** The factors of a wave in a film, after Kalinikos and Slavin: along the two axes in its plane, and across it. */
function filmFactors([qx, qy], d) {
  const q = Math.hypot(qx, qy);
  const P = 1 - (1 - Math.exp(-q * d)) / (q * d);
  return [P * (qx / q) ** 2, P * (qy / q) ** 2, 1 - P];
}

/** Wave vectors in units of π/h, out to the edge and the corner of the zone. */
const WAVES = [
  [1 / 6, 0],
  [1 / 2, 0],
  [2 / 3, 0],
  [1, 0],
  [0, 1],
  [1 / 2, 1 / 2],
  [1 / 2, -1 / 2],
  [2 / 3, 2 / 3],
  [1, 1],
];
const gap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

test.each([
  ['flat', [25, 25], 2, 1, 0.03],
  ['flat, in three layers', [25, 25], 2, 3, 0.03],
  ['squat', [50, 50], 20, 1, 0.07],
  ['squat, in four layers', [50, 50], 20, 4, 0.07],
  ['tall', [10, 10], 40, 1, 0.07],
  ['slender', [50, 5], 5, 1, 0.1],
])(
  'every wave in a periodic film has its factors on cells that are %s',
  (_, h, d, layers, within) =>
    onMesh(
      {
        box: [12 * h[0] * NM, 12 * h[1] * NM, d * NM],
        cells: [12, 12, layers],
        periodic: ['x', 'y'],
      },
      'auto',
      (model) => {
        for (const wave of WAVES) {
          const q = wave.map((share, axis) => (share * Math.PI) / h[axis]);
          const found = factors(model, ([x, y]) => Math.cos(q[0] * x + q[1] * y));
          expect(gap(found, filmFactors(q, d))).toBeLessThan(within);
        }
      },
    ),
);

test.each([
  ['convolution', 2, 0.04],
  ['convolution', 0, 0.04],
  ['convolution', 1, 0.04],
  ['galerkin', 2, 0.14],
])('%s: so have waves in a platelet that is thin along axis %d', (method, normal, within) => {
  const turned = (values) => values.map((_, d) => values[(d + 2 - normal + 3) % 3]);
  const [u, v] = [(normal + 1) % 3, (normal + 2) % 3];
  const mesh = { box: turned([400 * NM, 400 * NM, 2 * NM]), cells: turned([16, 16, 1]) };
  return onMesh(mesh, method, (model) => {
    for (const wave of WAVES) {
      const q = wave.map((share) => (share * Math.PI) / 25);
      const window = (x) => Math.sin((Math.PI * x) / 400);
      const found = factors(
        model,
        (p) => window(p[u]) * window(p[v]) * Math.cos(q[0] * p[u] + q[1] * p[v]),
      );
      const expected = filmFactors(q, 2);
      expect(gap(found, turned(expected))).toBeLessThan(within);
      expect(found[normal]).toBeGreaterThan(expected[2] - 0.03);
    }
  });
});

const side = fc.integer({ min: 1, max: 60 });
/** Up to three layers of any cells, which are alike, weaker or not magnetic, with any periods. */
const stacks = fc
  .record({
    h: fc.tuple(side, side),
    cells: fc.tuple(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 4 })),
    layers: fc.array(
      fc.record({
        thickness: fc.constantFrom(0.3, 1, 3, 10, 40),
        cells: fc.integer({ min: 1, max: 2 }),
        share: fc.constantFrom(1, 0.4, 0),
      }),
      { minLength: 1, maxLength: 3 },
    ),
    periodic: fc.constantFrom([], ['x'], ['x', 'y']),
  })
  .map(({ h, cells, layers, periodic }) => ({
    mesh: {
      box: h.map((length, d) => length * cells[d] * NM),
      cells,
      layers: layers.map((layer, l) => ({
        name: `layer${l}`,
        thickness: layer.thickness * NM,
        cells: layer.cells,
      })),
      ...(periodic.length > 0 && { periodic }),
    },
    materials: Object.fromEntries(
      layers.map(({ share }, l) => [`layer${l}`, { Ms: l === 0 ? Ms : share * Ms, A: 0 }]),
    ),
  }));
const RUNS = { numRuns: 12 };

test('on any grid the energies of a pattern along the three axes add up to its square', () =>
  fc.assert(
    fc.asyncProperty(stacks, fc.integer({ min: 1, max: 99 }), ({ mesh, materials }, seed) =>
      onMesh(
        mesh,
        'convolution',
        (model) => {
          const [x, y, z] = factors(model, (_, i) => Math.sin(seed * (i + 1) ** 2));
          // The correction for the steps of flat cells adds a little.
          expect(x + y + z).toBeGreaterThan(0.99);
          expect(x + y + z).toBeLessThan(1.06);
        },
        materials,
      ),
    ),
    RUNS,
  ));

test('on any grid the operator is symmetric, and no state has a negative energy', () =>
  fc.assert(
    fc.asyncProperty(stacks, ({ mesh, materials }) =>
      onMesh(
        mesh,
        'convolution',
        (model) => {
          const { m, moment } = model.magnet;
          const gradient = model.vectors.create();
          const scale = (k) => Math.sqrt(MU0 * Ms * moment[Math.floor(k / 3)]);
          const N = Array.from(m, (_, j) => {
            m.fill(0)[j] = 1 / scale(j);
            model.energy(model.now, gradient);
            return gradient.map((value, i) => value / scale(i));
          });
          expect(
            Math.max(
              ...N.map((row, i) =>
                gap(
                  row,
                  N.map((other) => other[i]),
                ),
              ),
            ),
          ).toBeLessThan(1e-10);
          // Elimination meets only positive pivots. The shift is the error of Newell's tensor on extreme cells.
          const pivots = N.map((row, p) => {
            row[p] += 1e-4;
            for (const other of N.slice(p + 1)) {
              const factor = other[p] / row[p];
              for (let k = p; k < row.length; k++) other[k] -= factor * row[k];
            }
            return row[p];
          });
          expect(Math.min(...pivots)).toBeGreaterThan(0);
        },
        materials,
      ),
    ),
    RUNS,
  ));

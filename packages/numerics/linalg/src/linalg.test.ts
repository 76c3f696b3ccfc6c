import { createJsBackend, createWasmBackend } from '@spinloom/kernels';
import fc from 'fast-check';
import {
  CholeskyFactor,
  CholeskyPlan,
  ConjugateGradient,
  Gmres,
  HierarchicalMatrix,
  MatrixBuilder,
  NotPositiveDefiniteError,
  SparseOperator,
  symmetricEigen,
} from './index.js';

let wasm;
beforeAll(async () => (wasm = await createWasmBackend(2)));
afterAll(() => wasm.dispose());

const wave = (n) => Array.from({ length: n }, (_, i) => Math.sin(i * i + 1));
const gap = (a, b) => a.reduce((largest, x, i) => Math.max(largest, Math.abs(x - b[i])), 0);

/** A graph Laplacian on a grid plus `shift`; blocks couple the components, and `skew` breaks the symmetry. */
function grid([nx, ny, nz], { block = 1, shift = 0.1, skew = 0 } = {}) {
  const n = nx * ny * nz;
  const builder = new MatrixBuilder(n, n, block);
  const points = new Float64Array(3 * n);
  for (let i = 0; i < n; i++) {
    const place = [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)];
    points.set(place, 3 * i);
    builder.add(i, i, shift);
    [1, nx, nx * ny].forEach((stride, d) => {
      if (place[d] === 0) return;
      for (const [p, q, sign] of [
        [i, i, 1],
        [i - stride, i - stride, 1],
        [i, i - stride, skew - 1],
        [i - stride, i, -skew - 1],
      ]) {
        builder.addBlock(p, q, [2 + d, 1, 0, 1, 3, -1, 0, -1, 2], sign);
      }
    });
  }
  return { matrix: builder.build(), points };
}

function system(backend, matrix) {
  const operator = new SparseOperator(backend, matrix);
  const exact = backend.f64(wave(matrix.rows * matrix.block));
  const [b, x] = [0, 1].map(() => backend.f64(exact.length));
  operator.apply(exact, b);
  return { operator, exact, b, x };
}

test('a built matrix and its transpose hold the sums of the entries', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(4), fc.nat(6), fc.integer({ min: -9, max: 9 })), { maxLength: 200 }),
      (entries) => {
        const builder = new MatrixBuilder(5, 7);
        const dense = new Float64Array(35);
        for (const [i, j, value] of entries) {
          builder.add(i, j, value);
          dense[7 * i + j] += value;
        }
        const transpose = builder.build().transpose();
        transpose.forEach((j, i) => (dense[7 * i + j] -= transpose.values[transpose.find(j, i)]));
        expect(dense.every((x) => x === 0)).toBe(true);
      },
    ),
  );
});

test('Cholesky solves scalar and block systems on either back end', () => {
  const side = fc.integer({ min: 1, max: 8 });
  fc.assert(
    fc.property(
      fc.tuple(side, side, side),
      fc.constantFrom(1, 3),
      fc.boolean(),
      (cells, block, twin) => {
        const backend = twin ? createJsBackend() : wasm;
        const { matrix, points } = grid(cells, { block });
        const { exact, b, x } = system(backend, matrix);
        new CholeskyFactor(backend, new CholeskyPlan(matrix, points), matrix).apply(b, x);
        expect(gap(x, exact)).toBeLessThan(1e-11);
      },
    ),
  );
});

test('Cholesky solves separate bodies whose points coincide', () => {
  const { matrix, points } = grid([6, 5, 2]);
  const both = new MatrixBuilder(120, 120)
    .addMatrix(matrix)
    .addMatrix(matrix, (i) => i + 60)
    .build();
  const { exact, b, x } = system(wasm, both);
  new CholeskyFactor(
    wasm,
    new CholeskyPlan(both, Float64Array.of(...points, ...points)),
    both,
  ).apply(b, x);
  expect(gap(x, exact)).toBeLessThan(1e-11);
});

test('nested dissection fills far less than the band of the natural order', () => {
  const { matrix, points } = grid([100, 100, 1]);
  expect(new CholeskyPlan(matrix, points).sizes.factor).toBeLessThan(0.5 * 100 ** 3);
});

test.each([0, -0.1])('Cholesky refuses a Laplacian shifted by %d', (shift) => {
  const { matrix, points } = grid([5, 4, 3], { shift });
  expect(() => new CholeskyFactor(wasm, new CholeskyPlan(matrix, points), matrix)).toThrow(
    NotPositiveDefiniteError,
  );
});

test('CG converges, and says when it has not', () => {
  const { operator, exact, b, x } = system(wasm, grid([9, 8, 7], { block: 3 }).matrix);
  const identity = { apply: (r, z) => z.set(r) };
  const cg = new ConjugateGradient(wasm, b.length);
  expect(cg.solve(operator, identity, b, x, 1e-12, 3).converged).toBe(false);
  expect(cg.solve(operator, identity, b, x, 1e-12, 500).converged).toBe(true);
  expect(gap(x, exact)).toBeLessThan(1e-9);
});

test('GMRES converges through restarts, and neither a limit nor NaN passes for convergence', () => {
  const { operator, exact, b, x } = system(wasm, grid([9, 8, 7], { skew: 0.4, shift: 1 }).matrix);
  const gmres = new Gmres(wasm, b.length, 7);
  expect(gmres.solve(operator, b, x, 1e-12, 3).converged).toBe(false);
  const { converged, iterations } = gmres.solve(operator, b, x, 1e-12, 2000);
  expect([converged, iterations > 7]).toEqual([true, true]);
  expect(gap(x, exact)).toBeLessThan(1e-9);
  expect(gmres.solve(operator, b.fill(NaN, 0, 1), x, 1e-12, 50).converged).toBe(false);
});

test('the eigenvalues of a chain are 2 + 2 cos(πk/(n + 1))', () => {
  const chain = Array.from(
    { length: 36 },
    (_, k) => [2, 1][Math.abs((k % 6) - Math.floor(k / 6))] ?? 0,
  );
  const exact = [1, 2, 3, 4, 5, 6].map((k) => 2 + 2 * Math.cos((Math.PI * k) / 7));
  expect(gap(symmetricEigen(chain, 6).values, exact)).toBeLessThan(1e-14);
});

test.each([1e-3, 1e-6])(
  'a hierarchical matrix holds the tolerance %d, is symmetric, and is small',
  (tolerance) => {
    const { points: centres } = grid([50, 25, 2]);
    const n = centres.length / 3;
    const entry = (i, j) =>
      1e-30 /
      Math.sqrt(
        0.1 +
          (centres[3 * i] - centres[3 * j]) ** 2 +
          (centres[3 * i + 1] - centres[3 * j + 1]) ** 2 +
          (centres[3 * i + 2] - centres[3 * j + 2]) ** 2,
      );
    const matrix = new HierarchicalMatrix(
      wasm,
      { centres, radii: new Float64Array(n).fill(0.5), entry },
      tolerance,
    );
    const [x, y, z, w] = [wave(n), n, wave(n).reverse(), n].map((source) => wasm.f64(source));
    matrix.apply(x, y);
    matrix.apply(z, w);
    const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
    const exact = x.map((_, i) => x.reduce((sum, value, j) => sum + entry(i, j) * value, 0));
    expect(
      Math.hypot(...y.map((value, i) => value - exact[i])) / Math.hypot(...exact),
    ).toBeLessThan(tolerance);
    expect(Math.abs(dot(z, y) - dot(x, w)) / dot(x, y)).toBeLessThan(1e-13);
    expect(matrix.entries).toBeLessThan((n * n) / 4);
  },
);

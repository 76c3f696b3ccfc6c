// Each kernel of the device against its TypeScript twin, through the operator that launches it.
import { gpu } from '@spinloom/gpu';
import { createJsBackend } from '@spinloom/kernels';
import {
  CorrectionSolver,
  HierarchicalMatrix,
  JacobiSolver,
  MatrixBuilder,
  RegionOperator,
  SparseOperator,
} from '@spinloom/linalg';
import fc from 'fast-check';
import { kernels } from '../src/kernels.js';
import { testWithGpu } from '../../../../test/support/gpu.js';

let opened;
const device = () => (opened ??= gpu.backends.gpu(1));
afterAll(async () => (await opened)?.dispose());

function generator(seed) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  return (n, scale = 1) => Float64Array.from({ length: n }, () => scale * random());
}
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** `entries(i)` random entries in row i, at scattered columns. */
function sparse(rows, columns, block, entries, values, scale = 1) {
  const builder = new MatrixBuilder(rows, columns, block);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < entries(i); k++)
      builder.addBlock(i, (i + 1 + 7 * k) % columns, values(block ** 2, scale));
  }
  return builder.build();
}

/** The relative gap between the results on the device and of the twins. `names` must be launched. */
async function gap(names, compute, seed = 1) {
  const scope = (await device()).scope();
  const before = scope.deviceReport().launches;
  const [result, twin] = [scope, createJsBackend()].map((backend) =>
    Float64Array.from(compute(backend, generator(seed))),
  );
  const { launches } = scope.deviceReport();
  scope.dispose();
  expect(
    Object.keys(launches)
      .filter((name) => launches[name] !== before[name])
      .sort(),
  ).toEqual([...names].sort());
  return largest(result.map((value, i) => value - twin[i])) / largest(twin);
}

const sizes = fc.oneof(fc.integer({ min: 9, max: 20 }), fc.integer({ min: 300, max: 900 }));
const seeds = fc.integer({ min: 1, max: 1e9 });
/** Far outside the range of single precision too. */
const scales = fc.integer({ min: -60, max: 60 }).map((power) => 10 ** power);
const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), { numRuns: 6 });

for (const [name, block, width] of [
  ['csr', 1, 1],
  ['csr', 1, 3],
  ['bsr3', 3, 3],
]) {
  testWithGpu(`${name} for ${width} values a node has nearly double precision`, () =>
    holds(sizes, seeds, scales, fc.constantFrom(0, 0.7), async (n, seed, scale, keep) => {
      const product = (backend, values) => {
        const matrix = sparse(n, n + 4, block, (i) => i % 9, values, scale);
        const y = backend.f64(values(width * n, keep ? scale ** 2 : NaN));
        new SparseOperator(backend, matrix, width).apply(
          backend.f64(values(width * (n + 4), scale)),
          y,
          -1.3,
          keep,
        );
        return y;
      };
      expect(await gap([name], product, seed)).toBeLessThan(1e-12);
    }),
  );
}

testWithGpu('a row may be longer than the 1000 turns at which gpu.js ends a loop', async () => {
  const product = (backend, values) => {
    const y = backend.f64(2);
    new SparseOperator(
      backend,
      sparse(2, 3001, 1, () => 3000, values),
    ).apply(backend.f64(values(3001)), y);
    return y;
  };
  expect(await gap(['csr'], product)).toBeLessThan(1e-9);
});

testWithGpu('regionProduct has nearly double precision', () =>
  holds(
    sizes,
    seeds,
    scales,
    fc.constantFrom([6, 6], [9, 6], [6, 9]),
    async (n, seed, scale, [rows, columns]) => {
      const product = (backend, values) => {
        const matrices = [1, 0, 3].map((size) => values(rows * columns, size * scale));
        const region = Int32Array.from({ length: n }, (_, i) => i % 3);
        const y = backend.f64(values(rows * n, scale));
        new RegionOperator(backend, region, matrices, rows, columns).apply(
          backend.f64(values(columns * n)),
          y,
          2,
          -1,
        );
        return y;
      };
      expect(await gap(['regionProduct'], product, seed)).toBeLessThan(1e-12);
    },
  ),
);

for (const n of [30, 700]) {
  testWithGpu(`applyStrips gives the product of a hierarchical matrix of ${n} rows`, async () => {
    const product = (backend, values) => {
      const centres = values(3 * n).map((value, i) => value * [60, 9, 1][i % 3]);
      const entry = (i, j) =>
        1e-30 / Math.hypot(0.3, ...[0, 1, 2].map((d) => centres[3 * i + d] - centres[3 * j + d]));
      const matrix = new HierarchicalMatrix(
        backend,
        { centres, radii: new Float64Array(n).fill(0.3), entry },
        1e-4,
      );
      if (n > 100) expect(matrix.entries).toBeLessThan(0.4 * n * n);
      const y = backend.f64(n);
      matrix.apply(backend.f64(values(n)), y);
      return y;
    };
    expect(await gap(['applyStrips'], product)).toBeLessThan(1e-9);
  });
}

function correctionSolver(backend, n, values) {
  const [scalar, blocks] = [1, 3].map(
    (block) =>
      new SparseOperator(
        backend,
        sparse(n, n, block, (i) => i % 5, values),
        3,
        { varying: true },
      ),
  );
  const solver = new CorrectionSolver(backend, n, scalar, blocks);
  solver.nodal.set(values(12 * n, 0.5).map((value, k) => (k % 4 < 3 ? value : 0)));
  return { solver, blocks };
}

testWithGpu('cycles of GMRES equal those of the twins, also after the matrix has changed', () =>
  holds(sizes, seeds, async (n, seed) => {
    const cycles = (backend, values) => {
      const { solver, blocks } = correctionSolver(backend, n, values);
      const [r, x] = [0, 1].map(() => backend.f64(values(3 * n, 1e50)));
      const length = Math.hypot(...r);
      solver.improve(r, length, 1e-3 * length, x);
      blocks.values.set(values(blocks.values.length));
      solver.load();
      solver.improve(r, length, 1e-3 * length, x);
      return x;
    };
    expect(
      await gap(['arnoldiProduct', 'dots', 'sums', 'combine', 'append'], cycles, seed),
    ).toBeLessThan(2e-6);
  }),
);

/** A stiff chain of blocks, in units that make every entry tiny. */
function chain(n, values) {
  const builder = new MatrixBuilder(n, n, 3);
  for (let i = 0; i < n; i++) {
    const block = values(9, 1e-50);
    const j = (i + 1) % n;
    builder.add(i, i, 2e-50);
    builder.addBlock(i, j, block);
    builder.addBlock(
      j,
      i,
      block.map((_, k) => block[3 * (k % 3) + Math.floor(k / 3)]),
    );
  }
  return builder.build();
}

testWithGpu('cycles of CG are refined to double precision', async () => {
  const solve = (backend, values) => {
    const x = backend.f64(900);
    const report = new JacobiSolver(backend, chain(300, values)).solve(
      backend.f64(values(900)),
      x,
      1e-13,
      200,
    );
    expect(report.converged).toBe(true);
    return x;
  };
  expect(await gap(['blockProduct', 'linear', 'dots'], solve)).toBeLessThan(1e-12);
});

testWithGpu(
  'cayley errs by the square of a tangent turn, and keeps the length in double precision',
  () =>
    holds(
      sizes,
      seeds,
      fc.constantFrom(1, 1e-2, 1e-4),
      fc.boolean(),
      async (n, seed, turn, tangent) => {
        const lengths = (m) =>
          m.map((_, i) => Math.hypot(...m.subarray(i - (i % 3), i - (i % 3) + 3)));
        const update = (backend, values) => {
          const raw = values(3 * n);
          const m = backend.f64(lengths(raw).map((length, i) => raw[i] / length));
          const v = backend.f64(values(3 * n, 1e12));
          if (tangent) backend.kernels.project(n, m, v);
          backend.kernels.cayley(n, m, v, 1e-12 * turn, m);
          expect(largest(lengths(m).map((length) => length - 1))).toBeLessThan(1e-15);
          return m;
        };
        expect(await gap(['cayley'], update, seed)).toBeLessThan(
          3e-7 * turn ** (tangent ? 2 : 1) + 1e-15,
        );
      },
    ),
);

testWithGpu('the tests above have run every kernel, in the WebGPU mode of gpu.js', async () => {
  const { mode, launches } = (await device()).deviceReport();
  expect(mode).toBe('webgpu');
  expect(Object.keys(launches).sort()).toEqual(Object.keys(kernels).sort());
});

testWithGpu(
  'a matrix goes to the device once, and a cycle moves no vector but its first and last',
  async () => {
    const backend = await device();
    const [n, values] = [2000, generator(1)];
    const moved = (work) => {
      work();
      const before = backend.deviceReport().transfers;
      const result = work();
      const after = backend.deviceReport().transfers;
      return {
        ...result,
        ...Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]])),
      };
    };
    const [r, x] = [0, 1].map(() => backend.f64(values(3 * n)));
    const matrix = chain(n, values);
    const operator = new SparseOperator(backend, matrix);
    expect(moved(() => operator.apply(r, x))).toEqual({
      uploads: 1,
      uploadedBytes: 24 * n,
      downloads: 1,
      downloadedBytes: 36 * n,
    });
    const { solver } = correctionSolver(backend, n, values);
    const jacobi = new JacobiSolver(backend, matrix);
    const gmres = moved(() => solver.improve(r, 1, 1e-4, x));
    const cg = moved(() => jacobi.solve(r, x.fill(0), 1e-4, 100));
    expect([gmres.uploads, cg.uploads]).toEqual([3, 1]);
    for (const { iterations, downloadedBytes } of [gmres, cg]) {
      expect(iterations).toBeGreaterThan(4);
      expect(downloadedBytes).toBeLessThan(2 * 12 * n);
    }
  },
);

testWithGpu('a NaN is not lost, and a matrix that is rewritten in secret is an error', async () => {
  const backend = await device();
  const values = generator(1);
  const operator = new SparseOperator(
    backend,
    sparse(20, 20, 1, () => 3, values),
  );
  const [x, y] = [backend.f64(values(20)), backend.f64(20)];
  operator.apply(x, y);
  operator.values.set(operator.values.map((value) => value * (1 + 1e-8)));
  expect(() => operator.apply(x, y)).toThrow(/did not declare as varying/);
  operator.apply(x.fill(NaN, 3, 4), y);
  expect(y.some(Number.isNaN)).toBe(true);
});

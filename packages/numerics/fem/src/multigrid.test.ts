import { createJsBackend, createWasmBackend } from '@spinloom/kernels';
import { CholeskyFactor, CholeskyPlan, ConjugateGradient, Multigrid } from '@spinloom/linalg';
import { layeredBox } from '@spinloom/mesh';
import { elasticityMatrix, Space } from './index.js';

const isotropic = (lambda, mu) =>
  Float64Array.from({ length: 81 }, (_, n) => {
    const [i, j, k, l] = [27, 9, 3, 1].map((stride) => Math.floor(n / stride) % 3);
    return lambda * (i === j && k === l) + mu * ((i === k && j === l) + (i === l && j === k));
  });

/** A stiff film on a soft substrate, clamped below, with cells of unequal sides. */
function solve(backend, n) {
  const space = new Space(
    layeredBox(
      [9e-8, 6e-8],
      [n, n],
      [
        { name: 'substrate', thickness: 5e-8, cells: n },
        { name: 'film', thickness: 3e-9, cells: 1 },
      ],
    ),
  );
  const tensors = [isotropic(6e9, 8e9), isotropic(160e9, 110e9)];
  const matrix = elasticityMatrix(space, (r) => tensors[r]);
  const isHeld = (i) => space.points[i - (i % 3) + 2] === 0;
  matrix.forEachScalar(
    (i, j, place) => i !== j && (isHeld(i) || isHeld(j)) && (matrix.values[place] = 0),
  );
  const multigrid = Multigrid.create(
    backend,
    matrix,
    space.points,
    [...space.points.keys()].filter(isHeld),
  );
  const b = backend.f64(space.points.map((_, i) => (isHeld(i) ? 0 : 1 + Math.cos(i))));
  const x = backend.f64(b.length);
  const report = new ConjugateGradient(backend, b.length).solve(
    multigrid.matrix,
    multigrid,
    b,
    x,
    1e-10,
    200,
  );
  return { space, matrix, b, x, ...report };
}

test('multigrid gives the solution of the Cholesky factor', () => {
  const backend = createJsBackend();
  const { space, matrix, b, x } = solve(backend, 5);
  new CholeskyFactor(backend, new CholeskyPlan(matrix, space.points), matrix).apply(b, b);
  expect(Math.hypot(...x.map((value, i) => value - b[i]))).toBeLessThan(1e-8 * Math.hypot(...b));
});

test('its iterations hardly grow with the mesh', async () => {
  const backend = await createWasmBackend(1);
  const [coarse, fine] = [6, 18].map((n) => solve(backend, n));
  backend.dispose();
  expect(fine.converged).toBe(true);
  expect(fine.iterations).toBeLessThan(Math.min(50, 1.5 * coarse.iterations));
});

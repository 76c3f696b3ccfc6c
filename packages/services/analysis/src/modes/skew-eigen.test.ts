import { scattered } from '@spinloom/core';
import fc from 'fast-check';
import { skewEigen } from './skew-eigen.js';

test('the pairs of any skew matrix are orthonormal and rebuild it', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 14 }), fc.nat(1000), fc.nat(3), (n, seed, sparsity) => {
      // Sparse whole numbers give repeated values and blocks that are apart.
      const entry = (i: number, j: number): number => {
        const value = scattered(seed * 1000 + n * i + j);
        return sparsity === 0 ? value : Math.trunc((5 - sparsity + 0.4) * value);
      };
      const matrix = Array.from({ length: n }, (_, i) =>
        new Float64Array(n).map((_, j) => (i < j ? entry(i, j) : i > j ? -entry(j, i) : 0)),
      );
      const pairs = skewEigen(matrix, n);
      const vectors = pairs.flatMap(({ a, b }) => [a, b]);
      const gaps = [
        ...vectors.flatMap((x, i) =>
          vectors.map((y, j) => x.reduce((sum, value, k) => sum + value * y[k], -Number(i === j))),
        ),
        ...matrix.flatMap((row, i) =>
          Array.from(row, (given, j) =>
            pairs.reduce(
              (sum, { value, a, b }) => sum + value * (a[i] * b[j] - b[i] * a[j]),
              -given,
            ),
          ),
        ),
      ];
      expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-11);
    }),
  );
});

import { createJsBackend, createWasmBackend } from '@spinloom/kernels';
import fc from 'fast-check';
import { singleLayerMatrix } from './index.js';

test('the kernel of the single layer equals its twin, with the same bits on any number of threads', async () => {
  const backends = [createJsBackend(), await createWasmBackend(1), await createWasmBackend(3)];
  const shifts = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 156, maxLength: 156 });
  fc.assert(
    fc.property(shifts, fc.constantFrom(1, 3e-9), (shift, unit) => {
      // A strip that folds back over itself, so that triangles touch, lie close, and lie far apart.
      const corner = (i) =>
        [Math.min(i, 90 - i) / 2, i % 2, i > 45 ? 0.4 : 0].map(
          (x, d) => unit * (x + 1e-3 * shift[3 * i + d]),
        );
      const n = 50;
      const matrix = singleLayerMatrix(
        Array.from({ length: n }, (_, i) => [i, i + 1, i + 2].map(corner)),
      );
      const order = Int32Array.from({ length: n }, (_, i) => n - 1 - i);
      const [twin, single, threaded] = backends.map((backend) => [
        ...matrix.reader(backend, order)(0, n, 0, n, false),
      ]);
      expect(twin[n + 2]).toBe(matrix.entry(n - 3, n - 2));
      expect(Math.max(...single.map((x, i) => Math.abs(x / twin[i] - 1)))).toBeLessThan(5e-7);
      expect(threaded).toEqual(single);
    }),
    { numRuns: 5 },
  );
  backends.forEach((backend) => backend.dispose());
});

import fc from 'fast-check';
import { bdfWeights, stabilityLimit } from './coefficients.js';

const deltas = (distances) => {
  const { lead, weights } = bdfWeights(distances);
  return [1, ...weights.map((w) => -w)].map((x) => (x * distances[0]) / lead);
};

test.each([
  [
    [1, 2, 3, 4],
    [25 / 12, -4, 3, -4 / 3, 1 / 4],
  ],
  [
    [0.3, 0.5, 1],
    [1.9, -3.5714286, 1.8, -0.1285714],
  ],
])('the distances %j have the coefficients %j', (distances, expected) => {
  deltas(distances).forEach((delta, j) => expect(delta).toBeCloseTo(expected[j], 6));
});

test('order k differentiates polynomials of degree k on any steps', () => {
  const steps = fc.array(fc.double({ min: 0.1, max: 1, noNaN: true }), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(steps, (lengths) => {
      const distances = lengths.map((_, j) => lengths.slice(0, j + 1).reduce((a, b) => a + b));
      for (let degree = 0; degree <= lengths.length; degree++) {
        const sum = deltas(distances).reduce(
          (total, delta, j) => total + delta * (1 - (distances[j - 1] ?? 0)) ** degree,
          0,
        );
        expect(sum / lengths[0]).toBeCloseTo(degree, 8);
      }
    }),
  );
});

test('orders 3 and 4 are stable at any step from α = 0.0694 and 0.299 on', () => {
  expect([stabilityLimit(2, 0), stabilityLimit(3, 0.0695), stabilityLimit(4, 0.3)]).toEqual([
    Infinity,
    Infinity,
    Infinity,
  ]);
  expect(stabilityLimit(3, 0.0692)).toBeLessThan(2);
  expect(stabilityLimit(4, 0.298)).toBeLessThan(3);
  // A step of order 3 amplifies by (ωτ)⁴/4, and damps by α ωτ.
  expect(stabilityLimit(3, 1e-4) / Math.cbrt(4e-4)).toBeCloseTo(1, 1);
});

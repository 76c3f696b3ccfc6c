import fc from 'fast-check';
import { bulkMarks, GAIN } from './marking.js';

const bulk = { refine: 0.3, coarsen: 0.1, maxLevel: 12 };

test('a round takes the smallest set that holds the bulk', () => {
  const squares = Float64Array.of(1, 20, 3, 12, 9, 8, 7, 6);
  const marks = bulkMarks(squares, new Uint8Array(8), { ...bulk, refine: 0.45, goal: 65 });
  expect([...marks]).toEqual([0, 1, 0, 1, 0, 0, 0, 0]);
});

test('the marks reach the goal, rise with the indicator, and keep to the levels', () => {
  const exponents = fc.array(fc.double({ min: -12, max: 0, noNaN: true }), {
    minLength: 1,
    maxLength: 60,
  });
  const property = fc.property(
    exponents,
    fc.integer({ min: 0, max: 12 }),
    fc.double({ min: 0.4, max: 30, noNaN: true }),
    (given, level, share) => {
      const squares = Float64Array.from(given, Math.exp).sort();
      const goal = share * squares.reduce((sum, square) => sum + square);
      const marks = [
        ...bulkMarks(squares, new Uint8Array(squares.length).fill(level), { ...bulk, goal }),
      ];
      expect(marks).toEqual(marks.toSorted((a, b) => a - b));
      expect(level + marks[0]).toBeGreaterThanOrEqual(0);
      expect(level + marks.at(-1)!).toBeLessThanOrEqual(12);
      const predicted = squares.reduce((sum, square, e) => sum + square * GAIN ** -marks[e], 0);
      if (level <= 9) expect(predicted).toBeLessThan(1.1 * goal);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 100 });
});

test('a singularity at the deepest level does not refine the rest', () => {
  const marks = bulkMarks(Float64Array.of(100, 1, 1, 0), Uint8Array.of(12, 5, 5, 5), {
    ...bulk,
    goal: 10,
  });
  expect([Math.max(...marks), marks[3]]).toEqual([0, -3]);
});

import fc from 'fast-check';
import { parseExpression, treeOf } from './expression.js';
import { FUNCTIONS } from './formula-tree.js';
import { bounds } from './bounds.js';
import { Drive } from '../drives/drive.js';
import { boundsOf, during } from './formula-bounds.js';

const number = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100);
const ofArity = (n) => [...FUNCTIONS].filter(([, f]) => f.length === n).map(([name]) => name);
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3, depthSize: 'large' },
    fc.oneof(
      fc.constantFrom('t', 't', 'x', '(t - x)'),
      number(-3, 3).map((n) => `(${n})`),
      fc.constantFrom('2', '(-1)'),
    ),
    fc.tuple(fc.constantFrom(...ofArity(1)), tie('formula')).map(([f, a]) => `${f}(${a})`),
    fc
      .tuple(fc.constantFrom(...ofArity(2)), tie('formula'), tie('formula'))
      .map(([f, a, b]) => `${f}(${a}, ${b})`),
    fc
      .tuple(
        tie('formula'),
        fc.constantFrom(...'+ - * * / ^ < <= > >= == != && ||'.split(' ')),
        tie('formula'),
      )
      .map((parts) => `(${parts.join(' ')})`),
    fc
      .tuple(tie('formula'), tie('formula'), tie('formula'))
      .map(([c, a, b]) => `(${c} > 0 ? ${a} : ${b})`),
  ),
}));

test('the bounds of any formula hold its values, and their changes, slopes and bends', () => {
  const width = fc.constantFrom(0.02, 0.3, 4);
  fc.assert(
    fc.property(formula, number(-3, 3), width, number(-3, 3), width, (text, t0, dt, x0, dx) => {
      const expression = parseExpression(text);
      const inputs = [bounds(x0, x0 + dx), undefined, undefined, during(t0, t0 + dt)];
      const { low, high, change, slope, bend } = boundsOf(treeOf(expression), inputs);
      const h = dt / 16;
      for (const x of [x0, x0 + 0.37 * dx, x0 + dx]) {
        const f = Array.from({ length: 17 }, (_, i) =>
          expression.evaluate(Float64Array.of(x, 0, 0, t0 + i * h)),
        );
        // A drive that is not finite is an error.
        if (!f.every((value) => Math.abs(value) < 1e100)) continue;
        const slack = 1e-9 * (1 + Math.max(...f.map(Math.abs)));
        const slopes = f.slice(1).map((value, i) => value - f[i]);
        const bends = slopes.slice(1).map((value, i) => value - slopes[i]);
        const excesses = [
          low - Math.min(...f),
          Math.max(...f) - high,
          Math.max(...f) - Math.min(...f) - change,
          Math.max(...slopes.map(Math.abs)) - slope * h,
          Math.max(...bends.map(Math.abs)) - bend * h * h,
        ];
        if (!excesses.every((excess) => excess <= slack)) throw new Error(`${excesses}`);
      }
    }),
    { numRuns: 3000 },
  );
});

const line = Float64Array.from({ length: 3000 }, (_, i) => (i % 3 === 0 ? (i / 3) * 1e-9 : 0));
function surveyed(text) {
  const drive = new Drive([parseExpression(text)], line, ['field']);
  drive.survey(0, 1e-9);
  return drive;
}

test('a pulse at one point of a thousand, a millionth of the stage long, is found', () => {
  fc.assert(
    fc.property(fc.nat(999), number(0.1, 0.9), (node, when) => {
      const [x, t] = [node * 1e-9, when * 1e-9];
      const smooth = surveyed(`1 + 1e-3*exp(-((x - ${x})/1e-10)^2 - ((t - ${t})/1e-15)^2)`);
      expect(smooth.error(t - 3.3e-12, 1e-11, 2e-4)).toBeGreaterThan(0.02);
      expect(smooth.error(t + 1e-13, 1e-11, 2e-4)).toBeLessThan(1e-9);
      const sharp = surveyed(`7*(abs(x - ${x}) < 1e-10)*(t > ${t})*(t < ${t + 1e-15})`);
      const [edge] = sharp.edges({ from: 0, to: 1e-9 });
      expect([sharp.amplitude, edge.jump]).toEqual([7, 1]);
      expect(edge.t / t).toBeCloseTo(1, 10);
    }),
    { numRuns: 20 },
  );
});

test('a sine has the error (ωk)²/24 at its crest, also as a travelling wave', () => {
  for (const text of ['sin(1e11*t)*exp(-x/1e-7)', 'sin(1e11*t - 1e8*x)']) {
    const error = surveyed(text).error((Math.PI / 2 - 0.025) / 1e11, 0.05 / 1e11, 2e-5);
    expect(error / (0.05 ** 2 / 24)).toBeGreaterThan(0.5);
    expect(error / (0.05 ** 2 / 24)).toBeLessThan(1.1);
  }
});

test('a comparison whose sides run together is refused', () => {
  expect(() => surveyed('t*(1 + (t - t > 0))').edges({ from: 0, to: 1e-9 })).toThrow(
    /field: .*verge of switching/,
  );
});

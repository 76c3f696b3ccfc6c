import fc from 'fast-check';
import { formatQuantity, InputError, parseExpression, readQuantity } from './index.js';

const isCleanlyHandled = (read) => {
  try {
    read();
    return true;
  } catch (error) {
    return error instanceof InputError;
  }
};

describe('quantities', () => {
  test.each([
    ['13 pJ/m', 'J/m', 1.3e-11],
    ['13pJ/m', 'J/m', 1.3e-11],
    ['1.3e-6 erg/cm', 'J/m', 1.3e-11],
    ['5 µm', 'm', 5e-6],
    ['5 μm', 'm', 5e-6],
    ['5 um', 'm', 5e-6],
    ['4 Å', 'm', 4e-10],
    ['800 emu/cm^3', 'A/m', 8e5],
    ['800 emu/cc', 'A/m', 8e5],
    ['8.9 g/cm³', 'kg/m^3', 8900],
    ['−2 kJ m^-3', 'J/m^3', -2000],
    ['3 mJ/m2', 'J/m^2', 3e-3],
    ['1.76e7 rad/(s G)', 'rad/(s T)', 1.76e11],
    ['176 rad/ns/T', 'rad/(s T)', 1.76e11],
    ['30 ppm', '', 3e-5],
    ['2 1/ns', '1/s', 2e9],
    ['4 GHz', 'Hz', 4e9],
    ['7', 'm', 7],
    [7, 'm', 7],
  ])('%s in %s', (text, unit, value) => expect(readQuantity(text, unit)).toBe(value));

  test.each([
    ['13 pJ', 'J/m', /wrong unit/],
    ['28 GHz/T', 'rad/(s T)', /wrong unit/],
    ['5 NM', 'm', /not a unit/],
    ['1,5 nm', 'm', /comma/],
    ['1 000 nm', 'm', /not a number/],
    ['1 W/m K', 'W/(m K)', /cannot be read/],
    [NaN, 'm', /finite/],
    ['1e999', 'm', /finite/],
    [[1], 'm', /does not fit/],
  ])('%s is refused as %s', (text, unit, message) =>
    expect(() => readQuantity(text, unit)).toThrow(message),
  );

  test('a formatted value reads back', () => {
    fc.assert(
      fc.property(
        fc.double({ min: -25, max: 20, noNaN: true }),
        (power) =>
          Math.abs(readQuantity(formatQuantity(10 ** power, 's'), 's') / 10 ** power - 1) < 6e-3,
      ),
    );
  });

  test('any text gives a value or an input error', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^1[ kmAsT/^()*.1-]{0,12}$/), (text) =>
        isCleanlyHandled(() => readQuantity(text, 'm')),
      ),
      { numRuns: 1000 },
    );
  });
});

describe('expressions', () => {
  const at = (text) => parseExpression(text).evaluate(Float64Array.of(3, 4, 5, 2));

  test.each([
    ['-x^2', -9],
    ['-x**2', -9],
    ['1+x^2', 10],
    ['2^3^2', 512],
    ['2^-1*4', 2],
    ['x-y-z', -6],
    ['12/x/t', 2],
    ['hypot(x, y)', 5],
    ['exp(-(t/2)^2)', 1 / Math.E],
    ['x < y && t >= 2 ? 7 : 8', 7],
    ['step(-t) + sinc(0)', 1],
    ['mod(-1, y)', 3],
    ['cos(pi) * 1e-3', -1e-3],
    ['.5e1', 5],
    ['sqrt(-1) > 0 ? 1 : 0', NaN],
  ])('%s', (text, value) => expect(at(text)).toBe(value));

  test.each([
    'process.exit(1)',
    'constructor',
    '__proto__',
    'x.y',
    'Math.sin(t)',
    'x[0]',
    '"a"',
    'x = 1',
    '2 t',
    'sin',
    'sin(x, y)',
    '(x',
    '',
    '0 < x < 1',
    '('.repeat(500),
  ])('%.20s is refused', (text) => {
    expect(() => parseExpression(text)).toThrow(InputError);
  });

  test('sums and products agree with a direct evaluation', () => {
    const term = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(
        fc.array(term, { minLength: 1 }),
        (terms) =>
          at(terms.map((t) => t.join('*')).join(' + ')) ===
          terms.reduce((sum, t) => sum + t.reduce((a, b) => a * b), 0),
      ),
    );
  });

  test('any text gives a value or an input error', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^(sin|max|[xt12.e(),?:<*^+ -]){0,12}$/), (text) =>
        isCleanlyHandled(() => at(text)),
      ),
      { numRuns: 1000 },
    );
  });
});

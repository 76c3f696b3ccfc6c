import { InputError, parse, section } from '@spinloom/core';
import { z } from 'zod';
import { lambertW } from './lambert.js';
import { scaledIntegral } from './quadrature.js';
import { residueSeries } from './residue-series.js';

const EULER = 0.5772156649015329;

interface Powers {
  k: number;
  m: number;
  n: number;
}

interface Method {
  /** For each k that it has, with m = n = 1, the a at which it holds its accuracy. Without this it has all integrals. */
  ranges?: [from: number, to: number][];
  value(powers: Powers, a: number): number;
}

const SMALL: [number, number] = [0, 6e-4];

const METHODS = {
  quadrature: { value: ({ k, m, n }, a) => scaledIntegral(k, m, n, a) * a ** (m - 2 * n) },
  residues: {
    ranges: [
      [1e-9, 1e11],
      [1e-4, 1e11],
      [0.1, 1e11],
    ],
    value: ({ k }, a) => residueSeries(k, a),
  },
  'small-a': {
    ranges: [SMALL, SMALL],
    value({ k }, a) {
      const I = -Math.log(a) - EULER;
      return k === 1 ? I : Math.PI / (2 * a) - I;
    },
  },
  // Zhmudsky's equations 33 and 34.
  'small-a-33': {
    ranges: [SMALL],
    value: (_, a) => (Math.PI / 2 + a * Math.log(a)) / (a * (1 + a * a)),
  },
  'small-a-34': {
    ranges: [SMALL],
    value(_, a) {
      const root = Math.sqrt(5);
      const constant = ((3 + 2 * a * a) / (2 * root)) * Math.log((root + 1) / (root - 1));
      return (
        (((1 + a * a) * Math.PI) / (2 * a) + Math.log(a) + constant) / ((1 + a * a) ** 2 + a * a)
      );
    },
  },
  lambert: {
    ranges: [
      [0, Infinity],
      [0.7, Infinity],
    ],
    value({ k }, a) {
      const W = lambertW(a);
      return (Math.PI * W ** k) / (2 * a * (1 + W));
    },
  },
} satisfies Record<IntegralMethod, Method>;

/** The ways to a radial integral. */
export type IntegralMethod =
  'quadrature' | 'residues' | 'small-a' | 'small-a-33' | 'small-a-34' | 'lambert';

/** The powers, the parameter a, and the method. */
const request = section({
  k: z.int().min(0),
  m: z.int(),
  n: z.int().min(1),
  a: z.number().min(1e-30).max(1e100),
  method: z.enum(Object.keys(METHODS) as IntegralMethod[]).default('quadrature'),
});

/** S(k, m, n; a) = ∫₀^∞ x^k e^(mx)/((x eˣ)² + a²)^n dx. A method is refused outside its range. */
export function radialIntegral(input: z.input<typeof request>): number {
  const { a, method, ...powers } = parse(request, input);
  const { k, m, n } = powers;
  const name = `S(${k}, ${m}, ${n})`;
  if (m >= 2 * n)
    throw new InputError(`${name} needs m < 2n to fall off exponentially.`, 'Lower m.', ['m']);
  const { ranges, value }: Method = METHODS[method];
  if (ranges) {
    const range = m === 1 && n === 1 ? ranges[k] : undefined;
    const remedy = 'Use the method quadrature.';
    if (!range)
      throw new InputError(`The method ${method} does not hold for ${name}.`, remedy, ['method']);
    if (a < range[0] || a > range[1])
      throw new InputError(
        `The method ${method} holds for ${name} only from a = ${range[0]} to ${range[1]}.`,
        remedy,
        ['a'],
      );
  }
  const result = value(powers, a);
  if (result > 1e-300 && result < Infinity) return result;
  throw new InputError(
    `${name} lies beyond the range of doubles at a = ${a}.`,
    'Use smaller powers, or an a nearer to 1.',
    ['a'],
  );
}

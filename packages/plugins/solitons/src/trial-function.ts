// The soliton tan(θ/2) = a/(x eˣ) with x = r/b: that of Belavin and Polyakov, with a tail of length b.
import { InputError, parse, quantity, section } from '@spinloom/core';
import { z } from 'zod';
import { lambertW } from './lambert.js';
import { scaledIntegral } from './quadrature.js';

/** A function of a, and its derivative by ln a. */
type Sloped = [value: number, slope: number];

function sloped(k: number, m: number, n: number, a: number): Sloped {
  const value = scaledIntegral(k, m, n, a);
  return [value, (2 * n - m) * value - 2 * n * scaledIntegral(k, m, n + 1, a)];
}

/**
 * Per thickness, exchange is 8πA(1 + P), anisotropy 8πK b² P and DMI −4π|D| b M, and
 * ∫(1 − m_z) d²x = 4π b² N.
 */
export function profileIntegrals(a: number): Record<'P' | 'N' | 'M', Sloped> {
  const [first, second] = [sloped(2, 1, 1, a), sloped(1, 1, 2, a)];
  return {
    P: sloped(3, 2, 2, a),
    N: sloped(1, 0, 1, a),
    M: [first[0] + 2 * second[0], first[1] + 2 * second[1]],
  };
}

/** θ, which is π at the centre. */
export function polarAngle(a: number, x: number): number {
  return 2 * Math.atan2(a * Math.exp(-x), x);
}

/** The search covers radii from 1e-13 to about 200 tail lengths. */
const [LOWEST, HIGHEST] = [-30, 205];

/** The smallest a at which an energy has a minimum, from its slope. That is NaN where the energy has no floor. */
export function firstMinimum(slope: (a: number) => number): number | undefined {
  const at = (logA: number): number => slope(Math.exp(logA));
  if (!(at(LOWEST) < 0)) return undefined;
  for (let low = LOWEST; low < HIGHEST;) {
    let high = low + Math.max(0.1, Math.abs(low) / 10);
    if (at(high) < 0) {
      low = high;
      continue;
    }
    while (high - low > 1e-12) {
      const middle = (low + high) / 2;
      if (at(middle) < 0) low = middle;
      else high = middle;
    }
    return at(high) >= 0 ? Math.exp(high) : undefined;
  }
  return undefined;
}

/** The pure numbers of an elliptic soliton. */
const ellipse = section({
  a: quantity('', { min: 1e-9, max: 1e11 }),
  C1: quantity('', { min: -0.99, max: 0.99 }),
  C2: quantity(''),
});

/** The exchange energy over A·thickness, for a(χ) = a (1 + C1 cos 2χ) and the azimuth χ + C2 sin 2χ. */
export function ellipticSolitonExchange(input: z.input<typeof ellipse>): number {
  const { a, C1, C2 } = parse(ellipse, input);
  // The midpoint rule converges geometrically in a periodic function, the slower the nearer a(χ) comes to 0.
  const count = Math.ceil(20 / Math.sqrt(1 - Math.abs(C1)));
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const angle = (Math.PI * (i + 0.5)) / count;
    const stretch = 1 + C1 * Math.cos(angle);
    const distortion =
      ((2 * C1 * Math.sin(angle)) / stretch) ** 2 + (1 + 2 * C2 * Math.cos(angle)) ** 2 - 1;
    sum +=
      1 + scaledIntegral(3, 2, 2, a * stretch) + distortion * scaledIntegral(1, 2, 2, a * stretch);
  }
  return (8 * Math.PI * sum) / count;
}

/** The size of a precessing soliton. */
const droplet = section({ reversed: quantity('', { above: 0 }) });

/**
 * The soliton without DMI that precesses at a given `reversed` = ∫(1 − m_z) d²x, in units of A/K.
 * Lengths are in √(A/K), the energy in 8πA·thickness, and the angular frequency in 2γK/Ms.
 */
export function precessingSoliton(
  input: z.input<typeof droplet>,
): Record<'a' | 'tail' | 'radius' | 'energy' | 'frequency', number> {
  const share = parse(droplet, input).reversed / (4 * Math.PI);
  const a = firstMinimum((trial) => {
    const {
      P: [P, dP],
      N: [N, dN],
    } = profileIntegrals(trial);
    return dP + (share * (dP * N - P * dN)) / N ** 2;
  });
  if (a === undefined)
    throw new InputError(
      'The soliton is too small or too large for the search.',
      'Give a value from 1e-6 to 1e5.',
      ['reversed'],
    );
  const {
    P: [P],
    N: [N],
  } = profileIntegrals(a);
  const tail = Math.sqrt(share / N);
  return { a, tail, radius: tail * lambertW(a), energy: 1 + P + (share * P) / N, frequency: P / N };
}

import { MU0 } from '@spinloom/core';

/** With µ0 Ms = 1 T and γ = 1/(ps T), the paper's units are ps, T and nm. */
export const PS = 1e-12;
export const NM = 1e-9;
export const ENERGY = NM ** 3 / MU0;
export const scaled = (alpha, tau) => ({
  Ms: 1 / MU0,
  gamma: 1 / PS,
  A: NM ** 2 / (2 * MU0),
  alpha,
  inertia: tau * PS,
});

export const cell = { box: ['1 nm', '1.5 nm', '2 nm'], cells: [1, 1, 1] };
export const physics = { inertial: {} };

export const bilayer = {
  box: ['3 nm', '2 nm'],
  cells: [2, 2],
  layers: [
    { name: 'low', thickness: '1.2 nm', cells: 1 },
    { name: 'high', thickness: '0.8 nm', cells: 1 },
  ],
};

/** Frequency and decay rate of evenly sampled values that ring, by Prony's method. */
export function ringing(values, dt) {
  let [aa, ab, bb, ac, bc] = [0, 0, 0, 0, 0];
  values.slice(2).forEach((c, i) => {
    const [a, b] = [values[i + 1], values[i]];
    [aa, ab, bb, ac, bc] = [aa + a * a, ab + a * b, bb + b * b, ac + a * c, bc + b * c];
  });
  const sum = (ac * bb - bc * ab) / (aa * bb - ab * ab);
  const radius = Math.sqrt((ac * ab - bc * aa) / (aa * bb - ab * ab));
  return {
    frequency: Math.acos(sum / (2 * radius)) / (2 * Math.PI * dt),
    decay: -Math.log(radius) / dt,
  };
}

export const off = (value, expected) => Math.abs(value / expected - 1);

/** Asserts a relative gap. With FIGURES=1 it prints what was measured. */
export function expectNear(value, expected, tolerance) {
  if (process.env.FIGURES)
    process.stderr.write(`${expect.getState().currentTestName}: ${value} for ${expected}\n`);
  expect(off(value, expected)).toBeLessThan(tolerance);
}

/** Asserts a bound, and prints in the same way. */
export function expectBelow(value, bound) {
  if (process.env.FIGURES)
    process.stderr.write(`${expect.getState().currentTestName}: ${value} below ${bound}\n`);
  expect(value).toBeLessThan(bound);
}

import { fieldOf } from '@spinloom/testing';

/** The exchange length is 4.46 nm, and µ0 Ms²/2 is 905 kJ/m³. */
export const COFEB = { Ms: 1.2e6, A: 18e-12, alpha: 0.01, Ku: 5e5, easyAxis: [0, 0, 1] };
export const initial = { m: { expr: [1, 1, '0.01*sin(1e16*x*x + 1e8*y)'] } };
export const field = ['20 mT', '20 mT', 0];
export const relax = [{ relax: { escape: true }, field }];
export const largestTilt = (snapshot) =>
  Math.max(...fieldOf(snapshot, 'm').map((value, k) => (k % 3 === 2 ? Math.abs(value) : 0)));

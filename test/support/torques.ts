import { antiferromagnet } from '@spinloom/antiferromagnet';
import { inertial } from '@spinloom/inertial';
import { pinning, rkky, surfaceAnisotropy } from '@spinloom/interfaces';
import { schemes } from '@spinloom/schemes';
import { oersted, slonczewski, spinOrbit, zhangLi } from '@spinloom/spin-torque';
import { strayField } from '@spinloom/stray-field';
import { InputError } from '@spinloom/core';
import { simulate, withModel } from '@spinloom/testing';

export const PLUGINS = [
  antiferromagnet,
  inertial,
  pinning,
  rkky,
  surfaceAnisotropy,
  schemes,
  oersted,
  slonczewski,
  spinOrbit,
  zhangLi,
  strayField,
];

/** Runs or inspects scenarios over these defaults, without the stray field. */
export function runner(defaults) {
  const complete = ({ physics, ...rest }) => ({
    initial: { m: [1, 0, 0] },
    ...defaults,
    ...rest,
    physics: { strayField: false, ...physics },
  });
  const inspect = (scenario, use) => withModel(complete(scenario), PLUGINS, use);
  return {
    inspect,
    run: (scenario) => simulate(complete(scenario), PLUGINS),
    /** Expects an input error, before any run, whose path ends in `place`. */
    async expectRefusal(scenario, text, place) {
      const error = await inspect(scenario, () => undefined).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(text);
      expect(error.path.join('.').slice(-place.length)).toBe(place);
    },
  };
}

export const lasting = (duration, more = {}) => [
  { run: { duration, every: duration / 5 }, ...more },
];

/** The field in tesla of the torques at each spin. */
export function torqueField(model) {
  const gradient = model.vectors.create();
  model.addTorques(model.now, gradient);
  return Array.from(gradient, (g, i) => -g / model.magnet.moment[Math.floor(i / 3)]);
}

// The constants, closed forms and ODE solver below owe nothing to the code under test.
export const GAMMA = 1.7595e11;
export const HBAR_PER_E = 6.582119569e-16;
export const MAGNETON_PER_E = 5.788381806e-5;

export const cell = { box: ['2 nm', '3 nm', '4 nm'], cells: [1, 1, 1] };
export const stack = (layers, cells = [2, 1], box = ['6 nm', '4 nm']) => ({
  box,
  cells,
  layers: layers.map(([name, nm, count = 1]) => ({ name, thickness: nm * 1e-9, cells: count })),
});

export const meanOf = (row, stem = 'm') => ['x', 'y', 'z'].map((c) => row[stem + c]);
export const sum = (...terms) =>
  [0, 1, 2].map((d) => terms.reduce((total, [factor, v]) => total + factor * v[d], 0));
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const unit = (v) => v.map((x) => x / Math.hypot(...v));

/** The classical Runge-Kutta method. */
export function integrate(rate, start, duration, steps = 2000) {
  const k = duration / steps;
  let y = start;
  for (let n = 0; n < steps; n++) {
    const shifted = (slope, s) => y.map((x, i) => x + s * k * slope[i]);
    const a = rate(y, n * k);
    const b = rate(shifted(a, 0.5), (n + 0.5) * k);
    const c = rate(shifted(b, 0.5), (n + 0.5) * k);
    const d = rate(shifted(c, 1), (n + 1) * k);
    y = y.map((x, i) => x + (k / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return y;
}

/** ∂m/∂t in the field B. */
export function llg(m, B, alpha, gamma = GAMMA) {
  const turn = cross(m, B);
  return sum([1, turn], [alpha, cross(m, turn)]).map((x) => (-gamma * x) / (1 + alpha ** 2));
}

/** The rates of m and w = ∂m/∂t of a spin with inertia. */
export function inertialLlg(m, w, B, alpha, tau) {
  const force = sum([GAMMA, B], [-GAMMA * dot(m, B), m], [-alpha, w], [-1, cross(m, w)]);
  return [...w, ...sum([1 / tau, force], [-dot(w, w), m])];
}

/** The largest energy balance over the largest energy supplied or dissipated. */
export function imbalance(samples) {
  const peak = (column) => Math.max(...samples.map((row) => Math.abs(row[column])));
  return peak('E_balance') / Math.max(peak('W_external'), peak('W_dissipated'));
}

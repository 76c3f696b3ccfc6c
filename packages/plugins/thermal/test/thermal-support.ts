import { adaptivity } from '@spinloom/adaptivity';
import { antiferromagnet } from '@spinloom/antiferromagnet';
import { eddyCurrent } from '@spinloom/eddy-current';
import { inertial } from '@spinloom/inertial';
import { magnetostriction } from '@spinloom/magnetostriction';
import { schemes } from '@spinloom/schemes';
import { zhangLi } from '@spinloom/spin-torque';
import { strayField } from '@spinloom/stray-field';
import { thermal } from '@spinloom/thermal';
import { simulate } from '@spinloom/testing';

const PLUGINS = [
  adaptivity,
  antiferromagnet,
  eddyCurrent,
  zhangLi,
  inertial,
  magnetostriction,
  schemes,
  strayField,
  thermal,
];

export const [kB, Ms, A, gamma] = [1.380649e-23, 8e5, 13e-12, 1.7595e11];
export const alongZ = (B) => [0, 0, `${B} T`];

export function warm(temperature, { all = {}, physics = {}, seed = 1, ...rest }) {
  const scenario = {
    materials: { all: { Ms, A, alpha: 0.5, ...all } },
    physics: { strayField: false, thermal: { temperature, seed }, ...physics },
    initial: { m: [0, 0, 1] },
    ...rest,
  };
  return simulate(scenario, PLUGINS);
}

/** 2 n² spins without exchange between them, each with the moment `FREE_MOMENT`. */
export const freeSpins = (n) => ({
  mesh: { box: [n * 4e-9, n * 5e-9, 6e-9], cells: [n, n, 1], periodic: ['x', 'y'] },
  all: { A: 0 },
});
export const FREE_MOMENT = (Ms * 4e-9 * 5e-9 * 6e-9) / 2;

/** The mean of a series without its first tenth, and its standard error from 12 blocks. */
export function average(series) {
  const size = Math.floor((0.9 * series.length) / 12);
  const blocks = Array.from({ length: 12 }, (_, i) => {
    const block = series.slice(series.length - (i + 1) * size, series.length - i * size);
    return block.reduce((a, b) => a + b) / size;
  });
  const mean = blocks.reduce((a, b) => a + b) / 12;
  const squares = blocks.reduce((sum, block) => sum + (block - mean) ** 2, 0);
  return { mean, error: Math.sqrt(squares / (12 * 11)) };
}

/** Within four standard errors, which must themselves be under `precision`. */
export function expectMean(series, expected, precision) {
  const { mean, error } = average(series);
  expect(error).toBeLessThan(precision);
  expect(Math.abs(mean - expected)).toBeLessThan(4 * error);
}

export const langevin = (x) => 1 / Math.tanh(x) - 1 / x;

/** The energy over its start in units of kB T, at each row of the last stage. */
export function heatIn({ samples, last }, temperature) {
  const rows = samples.filter(({ stage }) => stage === last.stage);
  return rows.map(({ E_total }) => (E_total - rows[0].E_total) / (kB * temperature));
}

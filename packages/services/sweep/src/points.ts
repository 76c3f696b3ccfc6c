// From the `sweep` of a file to its points.
import {
  checked,
  InputError,
  isRecord,
  parse,
  section,
  splitKey,
  startsWith,
  type Path,
  type Quantity,
} from '@spinloom/core';
import { z } from 'zod';
import { inOneUnit, tidy } from './amounts.js';

const MOST_POINTS = 10_000;

/** Values by dotted key, as for `--set`. */
export type Values = Record<string, unknown>;

/** Both ends are included. `steps` counts the intervals, as in a hysteresis. */
export interface Range {
  /** The first value, a scalar or a vector, in SI units or with its unit. */
  from: Quantity | readonly Quantity[];
  /** The last. */
  to: Quantity | readonly Quantity[];
  /** The number of intervals. */
  steps?: number;
  /** The size of an interval, in place of `steps`. */
  step?: Quantity;
  /** Equal differences, which is the default, or equal ratios. */
  scale?: 'linear' | 'log';
}

/** Every combination of the keys' values is a point. Under `cases`, several keys change together. */
export type Axes = Record<string, readonly unknown[] | Range>;

const tooMany = (count: number, path: Path = []): InputError =>
  new InputError(
    `This makes ${count} points; the limit is ${MOST_POINTS}.`,
    'Use fewer values, or several sweeps.',
    path,
  );

function spread({ from, to, step, steps, scale }: Range): unknown[] {
  if (
    (steps === undefined) === (step === undefined) ||
    (step !== undefined && (scale === 'log' || Array.isArray(from)))
  )
    throw new InputError(
      'A range needs one of steps and step; a logarithmic one, or one of vectors, needs steps.',
      'Write it like {from: 0 mT, to: 100 mT, steps: 10}.',
    );
  if (Array.isArray(from) || Array.isArray(to)) {
    if (!Array.isArray(from) || !Array.isArray(to) || from.length !== to.length || to.length === 0)
      throw new InputError('The two ends differ in length.', 'Give two numbers or two vectors.');
    const components = from.map((start, d) => spread({ from: start, to: to[d], steps, scale }));
    return components[0].map((_, i) => components.map((each) => each[i]));
  }
  const given = [from, to, step ?? 0];
  const {
    values: [a, b, width],
    unit,
  } = inOneUnit(given);
  if (unit && given.some((each) => Number(each)))
    throw new InputError(
      'Only some values of this range have a unit.',
      'Give one to each that is not 0.',
    );
  const count = steps ?? Math.abs((b - a) / width);
  if (count >= MOST_POINTS) throw tooMany(Math.round(count) + 1);
  if (!(count > 0.5 && Math.abs(count - Math.round(count)) < 1e-6))
    throw new InputError(
      `Steps of ${step} do not lead from ${from} to ${to}.`,
      'Change the step or an end, or give the number of steps.',
    );
  if (scale === 'log' && !(b / a > 0 && b / a < Infinity))
    throw new InputError(
      'A logarithmic range cannot reach or cross 0.',
      'Give two ends of one sign.',
    );
  const n = Math.round(count);
  return Array.from({ length: n + 1 }, (_, i) => {
    const exact = scale === 'log' ? a * (b / a) ** (i / n) : (a * (n - i) + b * i) / n;
    const atZero = scale !== 'log' && Math.abs(exact) < 1e-13 * Math.abs(b - a);
    const inner = atZero ? 0 : Number.isInteger(exact) ? exact : tidy(exact);
    const value = i === 0 ? a : i === n ? b : inner;
    return unit ? `${value} ${unit}` : value;
  });
}

const end = z.custom<Range['from']>((value) => value != null, 'This value is missing.');
const range = section({
  from: end,
  to: end,
  steps: z.int().min(1).optional(),
  step: z.custom<Quantity>().optional(),
  scale: z.enum(['linear', 'log']).optional(),
}).transform(checked(spread));

function readAxis(key: string, given: unknown): Values[] {
  const path = ['sweep', key];
  const isRange = isRecord(given) && ['from', 'to', 'step', 'steps'].some((name) => name in given);
  const values = isRange ? parse(range, given, path) : given;
  if (!Array.isArray(values) || values.length === 0)
    throw new InputError(
      'This is neither a list of values nor a range.',
      'Write it like materials.all.alpha: [0.01, 0.1], or {from: 0.01, to: 0.1, steps: 9}.',
      path,
    );
  const seen = new Set<string>();
  return values.map((value: unknown, i) => {
    const text = JSON.stringify(value);
    if (seen.has(text))
      throw new InputError(`${text} comes twice.`, 'Give each value once.', [...path, i]);
    seen.add(text);
    if (key !== 'cases') return { [key]: value };
    if (isRecord(value)) return value;
    throw new InputError(
      'A case is a map of dotted keys to values.',
      'Write it like {materials.all.Ms: 1 MA/m, materials.all.A: 20 pJ/m}.',
      [...path, i],
    );
  });
}

export const overlap = (a: string, b: string): boolean =>
  startsWith(splitKey(a), splitKey(b)) || startsWith(splitKey(b), splitKey(a));

export const keysOf = (points: readonly Values[]): string[] => [
  ...new Set(points.flatMap(Object.keys)),
];

/** The values along each axis. */
export function readAxes(sweep: unknown): Values[][] {
  if (!isRecord(sweep) || Object.keys(sweep).length === 0)
    throw new InputError(
      'There is nothing to sweep.',
      'Give dotted keys with their values, such as sweep: {materials.all.alpha: [0.01, 0.1]}.',
      ['sweep'],
    );
  const axes = Object.entries(sweep).map(([key, given]) => readAxis(key, given));
  axes.forEach((axis, i) => {
    for (const key of keysOf(axis)) {
      const other = keysOf(axes.slice(0, i).flat()).find((each) => overlap(each, key));
      if (other)
        throw new InputError(
          `This would overwrite the values of ${other}.`,
          'Sweep each value once.',
          ['sweep', Object.keys(sweep)[i]],
        );
    }
  });
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  if (count > MOST_POINTS) throw tooMany(count, ['sweep']);
  return axes;
}

/** Every combination. The last axis changes fastest. */
export const gridOf = (axes: readonly Values[][]): Values[] =>
  axes.reduce(
    (points, axis) => points.flatMap((point) => axis.map((values) => ({ ...point, ...values }))),
    [{}],
  );

import { label, multiple, round, withMinus } from './text.js';

export interface Axis {
  label: string;
  unit: string;
  log?: boolean;
  /** Names for the values 0, 1, 2… */
  categories?: readonly string[];
}

export interface Scale {
  title: string;
  ticks: { value: number; text: string }[];
  /** Where a value lies, from 0 to 1. */
  at(value: number): number;
}

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The least and the greatest of the finite values; [Infinity, −Infinity] if there are none. */
export function extent(lists: Iterable<ArrayLike<number>>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return [low, high];
}

/** 1, 2 or 5 times a power of ten, which cuts `span` into about `count` parts. */
function roundStep(span: number, count: number): number {
  const decade = 10 ** Math.floor(Math.log10(span / count));
  return decade * ([1, 2, 5].find((step) => span / (step * decade) <= 1.4 * count) ?? 10);
}

function multiples(step: number, low: number, high: number): number[] {
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step + 0);
}

function logScale(axis: Axis, [low, high]: readonly number[], count: number, pad: number): Scale {
  const [a, b] = [Math.log10(low), Math.log10(high)];
  const margin = pad * (b - a) || 0.05;
  const at = (value: number): number => (Math.log10(value) - a + margin) / (b - a + 2 * margin);
  const values = multiples(Math.ceil((b - a) / count) || 1, Math.floor(a), b + margin)
    .flatMap((power) => (b - a < 2.5 ? [1, 2, 5] : [1]).map((digit) => digit * 10 ** power))
    .filter((value) => at(value) >= 0 && at(value) <= 1);
  const text = (value: number): string =>
    value >= 1e-3 && value < 1e5 ? String(Number(value.toPrecision(3))) : value.toExponential(0);
  return {
    title: titled(axis.label, multiple(1, axis.unit).unit),
    ticks: values.map((value) => ({ value, text: text(value) })),
    at,
  };
}

const titled = (name: string, unit: string): string => (unit ? `${name} (${unit})`.trim() : name);

/** About `count` ticks over a range, which is widened by the share `pad` at both ends. */
export function scaleOf(axis: Axis, range: readonly number[], count: number, pad = 0): Scale {
  const { categories } = axis;
  if (categories) {
    const ticks = categories.map((text, value) => ({ value, text }));
    return {
      title: axis.label,
      ticks: ticks.filter((_, i) => i % Math.ceil(ticks.length / (count + 2)) === 0),
      at: (value) => (value + 0.5) / ticks.length,
    };
  }
  if (axis.log && range[0] > 0 && range[1] > 3 * range[0]) return logScale(axis, range, count, pad);
  const [least, most] = range[0] <= range[1] ? range : [0, 0];
  const largest = Math.max(-least, most);
  // A spread that is only round-off is not magnified.
  const constant = most - least <= Math.max(1e-11 * largest, 1e-290);
  const margin = constant ? (largest > 1e-290 ? 0.1 * largest : 1) : pad * (most - least);
  const [low, high] = [least - margin, most + margin];
  const { factor, unit } = multiple(constant && margin === 1 ? 1 : largest, axis.unit);
  const step = roundStep(high - low, count);
  const decimals = Math.max(0, Math.ceil(-Math.log10(step / factor) - 1e-9));
  return {
    title: titled(axis.label, unit),
    ticks: multiples(step, low, high).map((value) => ({
      value,
      text: withMinus((value / factor).toFixed(decimals)),
    })),
    at: (value) => (value - low) / (high - low),
  };
}

/** The room that the labels of a vertical axis take. */
export const marginFor = ({ ticks }: Scale): number =>
  34 + 7 * Math.max(2, ...ticks.map(({ text }) => text.length));

/** The frame of a plot, with its ticks and titles. */
export function drawAxes(box: Box, x: Scale, y: Scale, grid: boolean): string {
  const { left, top, width, height } = box;
  const bottom = top + height;
  const across = x.ticks.map(({ value }) => round(left + width * x.at(value)));
  const up = y.ticks.map(({ value }) => round(bottom - height * y.at(value)));
  const lines = (dx: number, dy: number): string =>
    across.map((u) => `M${u} ${bottom}v${dy}`).join('') +
    up.map((v) => `M${left} ${v}h${dx}`).join('');
  const turned = `transform="translate(${left - marginFor(y) + 16} ${top + height / 2}) rotate(-90)"`;
  return [
    grid ? `<path d="${lines(width, -height)}" stroke="#e8ebef"/>` : '',
    `<path d="M${left} ${top}h${width}v${height}h${-width}z${lines(-4, 4)}" fill="none" stroke="#8b95a1"/>`,
    ...x.ticks.map(({ text }, i) => label(across[i], bottom + 17, text)),
    ...y.ticks.map(({ text }, i) => label(left - 7, up[i] + 4, text, 'end')),
    label(left + width / 2, bottom + 35, x.title),
    label(0, 0, y.title, 'middle', turned),
  ].join('');
}

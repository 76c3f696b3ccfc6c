import { isRecord, parseUnit, splitQuantity, type AnyPlugin } from '@spinloom/core';

/** The power of the length factor for kg, m, s, A, K. It leaves µ0, c, e, ħ and k_B as they are. */
const POWERS = [-1, 1, 1, -1, -1, 0];

/** By how much a quantity in this unit grows when all lengths and times grow by `factor`. */
export function growth(unit: string, factor: number): number {
  return factor ** parseUnit(unit).powers.reduce((sum, power, i) => sum + power * POWERS[i], 0);
}

/** Multiplies each quantity in a value by `by(its unit)`. `unit` is that of bare numbers. */
export function mapQuantities(
  value: unknown,
  by: (unit: string) => number,
  unit = '',
  stretch = 1,
): unknown {
  if (typeof value === 'number') return value * by(unit);
  if (Array.isArray(value)) return value.map((each) => mapQuantities(each, by, unit, stretch));
  if (typeof value === 'string' && /^[-+.\d]/.test(value)) {
    const given = splitQuantity(value);
    return `${given.value * by(given.unit || unit)} ${given.unit}`;
  }
  if (!isRecord(value)) return value;
  if (!('expr' in value))
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, mapQuantities(each, by, unit, stretch)]),
    );
  const scale = (text: unknown): string =>
    `${by(String(value.unit ?? unit))}*(${String(text).replace(/\b[xyzt]\b/g, `($&/${stretch})`)})`;
  return { ...value, expr: Array.isArray(value.expr) ? value.expr.map(scale) : scale(value.expr) };
}

/** The unit that a material parameter is declared in. */
export function declaredUnit(plugins: readonly AnyPlugin[], name: string): string {
  const find = (key: string): unknown =>
    plugins
      .map(({ parameters }) => parameters?.[key]?.value.meta()?.unit)
      .find((unit) => unit !== undefined);
  return String(find(name) ?? find(name.slice(0, -1)) ?? '');
}

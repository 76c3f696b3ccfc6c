/** For HTML and SVG, in content and in attributes. */
export const escape = (text: unknown): string =>
  String(text).replace(/[&<>"']|\p{Cc}/gu, (c) =>
    c === '\n' ? c : /\p{Cc}/u.test(c) ? ' ' : `&#${c.charCodeAt(0)};`,
  );

const PREFIXES = ['a', 'f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];
/** Units whose first symbol takes a prefix as it stands. */
const TAKES_PREFIX = /^(m|s|T|J|W|Hz|Pa|A|V|N|K)(\/.*)?$/;

const superscript = (digits: string): string =>
  digits.replace(/[-\d]/g, (c) => (c === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(c)]));

/** The multiple of a unit in which values up to `largest` read well. */
export function multiple(largest: number, unit: string): { factor: number; unit: string } {
  const plain = unit.replace(/\^(-?\d+)/g, (_, power: string) => superscript(power));
  const group = Math.floor(Math.log10(largest) / 3 + 1e-9);
  if (!Number.isFinite(group)) return { factor: 1, unit: plain };
  const prefix = TAKES_PREFIX.test(unit) && unit !== 'K' ? PREFIXES[group + 6] : undefined;
  if (prefix !== undefined) return { factor: 1000 ** group, unit: prefix + plain };
  if (largest >= 2e-3 && largest < 1e5) return { factor: 1, unit: plain };
  return { factor: 1000 ** group, unit: `10${superscript(String(3 * group))} ${plain}`.trim() };
}

export const withMinus = (text: string): string => text.replace(/^-/, '−');

/** Such as `12.5 ps` or `3.2×10⁻²¹ J`. */
export function formatValue(value: number, unit = '', digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const scaled = multiple(Math.abs(rounded), unit);
  if (scaled.unit.startsWith('10')) {
    const [mantissa, power] = rounded.toExponential().split('e');
    return `${withMinus(mantissa)}×10${superscript(String(Number(power)))} ${multiple(1, unit).unit}`.trim();
  }
  const number = withMinus(String(Number((rounded / scaled.factor).toPrecision(digits))));
  return `${number} ${scaled.unit}`.trim();
}

/** A text in an SVG picture. `more` holds further attributes. */
export const label = (x: number, y: number, text: string, anchor = 'middle', more = ''): string =>
  `<text x="${round(x)}" y="${round(y)}" text-anchor="${anchor}" ${more}>${escape(text)}</text>`;

export const heading = (text: string): string =>
  label(12, 20, text, 'start', 'font-size="14" font-weight="bold"');

/** To a tenth of a pixel. */
export const round = (x: number): number => Math.round(10 * x) / 10;

/** A picture that carries all of its style, so that it can be saved as it is. */
export function svg(width: number, height: number, title: string, content: string): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${escape(title)}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#27303a"><rect width="${width}" height="${height}" fill="#fff"/>${content}</svg>`;
}

import type { GridField } from '@spinloom/core';
import { OVF_CHECK } from '../fields/read-ovf.js';
import { tclWord } from '../results/text.js';

/** How an OVF file can store numbers: in 8 bytes, in 4, or as text. */
export const OVF_FORMATS = ['binary8', 'binary4', 'text'] as const;
/** One of those ways. */
export type OvfFormat = (typeof OVF_FORMATS)[number];

/** A field in OVF 2.0, with lengths in metres. */
export function formatOvf(
  { cells, first, step, width, values, unit }: GridField,
  {
    name,
    components,
    t,
    format,
  }: { name: string; components?: readonly string[]; t: number; format: OvfFormat },
): Buffer {
  const axes = (key: string, value: (d: number) => number): string[] =>
    [0, 1, 2].map((d) => `${'xyz'[d]}${key}: ${Number(value(d).toPrecision(15))}`);
  const suffixes = Array.from({ length: width }, (_, c) =>
    width === 1 ? '' : `_${components?.[c] || (width === 3 ? 'xyz'[c] : c)}`,
  );
  const size = Number(format.slice(6));
  const data = format === 'text' ? 'Data Text' : `Data Binary ${size}`;
  const header = [
    'OOMMF OVF 2.0',
    'Segment count: 1',
    'Begin: Segment',
    'Begin: Header',
    `Title: ${tclWord(name)}`,
    'meshtype: rectangular',
    'meshunit: m',
    ...axes('min', (d) => first[d] - step[d] / 2),
    ...axes('max', (d) => first[d] + step[d] * (cells[d] - 0.5)),
    `valuedim: ${width}`,
    `valuelabels: ${suffixes.map((suffix) => tclWord(name + suffix)).join(' ')}`,
    `valueunits: ${suffixes.map(() => tclWord(unit || '1')).join(' ')}`,
    `Desc: Total simulation time: ${t} s`,
    ...axes('base', (d) => first[d]),
    ...axes('nodes', (d) => cells[d]),
    ...axes('stepsize', (d) => step[d]),
    'End: Header',
    `Begin: ${data}`,
  ];
  const comments = (lines: string[]): Buffer =>
    Buffer.from(lines.map((line) => `# ${line}\n`).join(''));
  return Buffer.concat([
    comments(header),
    ...(format === 'text' ? textRows(values, width) : [binary(values, size), Buffer.from('\n')]),
    comments([`End: ${data}`, 'End: Segment']),
  ]);
}

function textRows(values: Float64Array, width: number): Buffer[] {
  const chunk = 4096 * width;
  return Array.from({ length: Math.ceil(values.length / chunk) }, (_, k) =>
    Buffer.from(
      values
        .subarray(k * chunk, (k + 1) * chunk)
        .reduce((text, value, i) => text + value + ((i + 1) % width ? ' ' : '\n'), ''),
    ),
  );
}

function binary(values: Float64Array, size: number): Buffer {
  const out = Buffer.alloc(size * (values.length + 1));
  const write = (value: number, at: number): number =>
    size === 4 ? out.writeFloatLE(value, at) : out.writeDoubleLE(value, at);
  values.reduce((at, value) => write(value, at), write(OVF_CHECK[size], 0));
  return out;
}

/** Ubermag finds the columns by these prefixes of OOMMF's modules, wherever they stand, and drops them. */
const PREFIXES = /(Oxs|Anv|Southampton|My|YY|UHH|Xf)_/g;

/** The head of a table in ODT 1.0, from headings such as `t (s)`. Ubermag splits the units at every space. */
export function odtHeader(headings: readonly string[]): string {
  const parts = headings.map((heading) => /^(.*?)(?: \((.*)\))?$/s.exec(heading)!);
  return [
    '# ODT 1.0',
    '# Table Start',
    '# Title: Spinloom',
    `# Columns: ${parts.map(([, name]) => tclWord(`Oxs_${name.replace(PREFIXES, '$1-')}`)).join(' ')}`,
    `# Units: ${parts.map(([, , unit = '']) => tclWord(unit.replace(/\s+/g, '*'))).join(' ')}`,
    '',
  ].join('\n');
}

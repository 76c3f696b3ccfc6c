import type { GridField } from '@spinloom/core';
import type { Vector } from '@spinloom/mesh';
import { Cursor, parseNumber } from '../cursor.js';
import { printable } from '../input-file.js';
import { limit } from '../limits.js';
import { decodeNumbers, NUMBER_TYPES } from '../vtk/numbers.js';

/** The number that starts binary data, by the bytes per value. */
export const OVF_CHECK: Record<number, number> = { 4: 1234567, 8: 123456789012345 };

const KEYS =
  /^([xyz](nodes|stepsize|base|min|max)|mesh(type|unit)|value(dim|units?|multiplier)|segmentcount)$/;

/** Reads a rectangular field in OVF 1.0 or 2.0: text, binary 4 or binary 8. */
export function readOvf(bytes: Buffer): GridField {
  const cursor = new Cursor(bytes);
  const { header, representation } = readHeader(cursor);
  const number = (key: string, valid: (value: number) => boolean, fallback = NaN): number => {
    const entry = header.get(key);
    const value = entry ? parseNumber(entry.value) : fallback;
    if (Number.isFinite(value) && valid(value)) return value;
    cursor.position = entry?.position ?? cursor.position;
    throw cursor.error(
      entry ? `"${entry.value}" is not a valid ${key}.` : `The header has no ${key}.`,
      /\d,\d/.test(entry?.value ?? '')
        ? 'Write a decimal point in place of a decimal comma.'
        : undefined,
    );
  };
  const any = (): boolean => true;
  const count = (value: number): boolean => Number.isInteger(value) && value > 0;
  const each = (read: (axis: string, d: number) => number): Vector =>
    ['x', 'y', 'z'].map(read) as Vector;
  if (header.get('meshtype')?.value.toLowerCase() === 'irregular')
    throw cursor.error(
      'The field is given on an irregular mesh.',
      'Use the rectangular file that it was made from, or save the field as VTK with tetrahedra.',
    );
  number('segmentcount', (segments) => segments === 1, 1);
  const cells = each((axis) => number(`${axis}nodes`, count));
  const step = each((axis) => number(`${axis}stepsize`, (size) => size !== 0));
  // Some programs write the corner as the base, so bounds that fit the cells count for more.
  const first = each((axis, d) => {
    const [low, high] = ['min', 'max'].map((end) =>
      parseNumber(header.get(axis + end)?.value ?? ''),
    );
    const fits = Math.abs(high - low - cells[d] * step[d]) < 1e-3 * step[d];
    return fits ? low + step[d] / 2 : number(`${axis}base`, any, low + step[d] / 2);
  });
  const width = number('valuedim', (value) => count(value) && value <= 1000, 3);
  const factor = number('valuemultiplier', any, 1);
  const total =
    width * limit('grid cells', cells[0] * cells[1] * cells[2], () => cursor.lineNumber());
  const values = readData(cursor, representation, total);
  for (let i = 0; i < total; i++) {
    values[i] *= factor;
    if (!Number.isFinite(values[i]))
      throw cursor.error(`Cell ${Math.floor(i / width)} holds a value that is not a number.`);
  }
  const units = (header.get('valueunits') ?? header.get('valueunit'))?.value.split(/\s+/);
  const known = (unit = ''): string | undefined =>
    /^(1|\{\}|""|none|unknown|unspecified|)$/i.test(unit) ? undefined : printable(unit);
  return {
    cells,
    first,
    step,
    width,
    values,
    lengthUnit: known(header.get('meshunit')?.value),
    unit: known(units?.[0]),
  };
}

function readHeader(cursor: Cursor): {
  header: Map<string, { value: string; position: number }>;
  representation: string;
} {
  const header = new Map<string, { value: string; position: number }>();
  for (;;) {
    const line = cursor.line();
    if (!line.startsWith('#')) throw cursor.error('The numbers start without "# Begin: Data".');
    const [label, ...rest] = line.split('##')[0].slice(1).split(':');
    const [key, value] = [label.replace(/\s/g, '').toLowerCase(), rest.join(':').trim()];
    if (key === 'begin' && /^data/i.test(value))
      return { header, representation: value.slice(4).replace(/\s/g, '').toLowerCase() };
    if (KEYS.test(key)) header.set(key, { value, position: cursor.position });
  }
}

function readData(cursor: Cursor, representation: string, total: number): Float64Array {
  let values: Float64Array;
  if (representation === 'text') {
    const text = new Cursor(cursor.bytes, true);
    text.position = cursor.position;
    values = text.numbers(total);
    cursor.position = text.position;
    if (!text.atEnd) throw text.error('The file has more values than its header says.');
  } else {
    const size = Number(/^binary([48])$/.exec(representation)?.[1]);
    const type = NUMBER_TYPES.get(`float${8 * size}`);
    if (!type)
      throw cursor.error(`The data is "${representation}", not text, binary 4 or binary 8.`);
    cursor.binary = { littleEndian: true, sizeBytes: size };
    // Version 1 is big-endian and version 2 little-endian, but the check value has the last word.
    const check = cursor.take(size);
    const littleEndian = [true, false].find(
      (order) => decodeNumbers(check, type, order)[0] === OVF_CHECK[size],
    );
    if (littleEndian === undefined)
      throw cursor.error(
        'The binary data does not start with its check value.',
        'Copy the file again, as binary.',
      );
    values = decodeNumbers(cursor.take(size * total), type, littleEndian);
  }
  for (let line = ''; !/^#\s*end\s*:\s*data/i.test(line);) {
    line = cursor.line();
    if (!line.startsWith('#')) throw cursor.error('The file has more values than its header says.');
  }
  return values;
}

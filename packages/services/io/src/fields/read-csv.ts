import type { Table } from '@spinloom/core';
import { MeshError } from '@spinloom/mesh';
import { Cursor, parseNumber } from '../cursor.js';
import { printable } from '../input-file.js';
import { limit } from '../limits.js';

const MAX_HEADINGS = 1000;
const STARTS_WITH_NUMBER =
  /^["\s]*[-+−–]?[.,]?\d[\d.,]*(?:[eEdD][-+−–]?\d+)?"?(?:\s*[,;\t]|\s+["\d.+−–-]|$)/;
/** 1,234 or 1.234, where the mark could also separate thousands. */
const GROUPED = /^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$/;

/** The cells of a line. Quotes protect the separator. */
export function splitRow(line: string, separator: string): string[] {
  // Between spaces, a unit in brackets belongs to the name before it.
  if (separator === ' ')
    return (line.match(/"[^"]*"|\S+(?: [([][^)\]]{0,40}[)\]])?/g) ?? []).map(unquote);
  if (!line.includes('"')) return line.split(separator).map((cell) => cell.trim());
  const cells = [''];
  let quoted = false;
  for (const character of line) {
    if (character === '"') quoted = !quoted;
    if (character === separator && !quoted) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells.map(unquote);
}

const unquote = (cell: string): string =>
  cell
    .trim()
    .replace(/^"(.*)"$/, '$1')
    .replaceAll('""', '"')
    .trim();

function separatorOf(line: string): string {
  const bare = line.replace(/"[^"]*"/g, '0');
  if (/[;\t]/.test(bare)) return bare.includes(';') ? ';' : '\t';
  return bare.includes(',') && !/\d +[-+−–]?\d/.test(bare) ? ',' : ' ';
}

/** Calls `visit` with each line that holds anything, and its number. */
function eachLine(bytes: Buffer, visit: (line: string, number: number) => void): void {
  const cursor = new Cursor(bytes);
  for (let number = 1; cursor.position < bytes.length; number++) {
    limit('rows', number >> 1); // Every other line may be empty.
    const start = cursor.position;
    const line = cursor.restOfLine();
    // A tab at the start stands for an empty cell.
    if (/[^\s,;"]/.test(line))
      visit(bytes[start] === 9 && line.includes('\t') ? `\t${line}` : line, number);
  }
}

/**
 * Reads a table of numbers, separated by commas, semicolons, tabs or spaces, below any titles and
 * headings. `decimal` settles what the file leaves open.
 */
export function readCsv(bytes: Buffer, decimal?: 'point' | 'comma'): Table {
  const above: { text: string; line: number }[] = [];
  const lines: number[] = [];
  let columns: number[][] = [];
  let separator = '';
  const faults: MeshError[] = [];
  /** The first number with each decimal mark, and whether any of them cannot mean thousands. */
  const marks = new Map<string, { cell: string; line: number; certain: boolean }>();

  eachLine(bytes, (text, line) => {
    if (!separator && !STARTS_WITH_NUMBER.test(text)) {
      if (above.push({ text, line }) <= MAX_HEADINGS) return;
      throw new MeshError(
        `The first ${MAX_HEADINGS} rows do not start with a number.`,
        'Give a table of numbers.',
        line,
      );
    }
    // A spreadsheet's #N/A is no comment.
    if (/^(%|#(?![A-Z/0]+[!?]?[,;\t]))/.test(text)) return;
    separator ||= separatorOf(text);
    const cells = splitRow(text, separator);
    while (cells.length > Math.max(1, columns.length) && cells.at(-1) === '') cells.pop();
    if (lines.length === 0)
      columns = Array.from({ length: limit('columns', cells.length) }, () => []);
    if (cells.length > columns.length || (separator !== '\t' && cells.length < columns.length))
      throw ragged(
        `This row has ${cells.length} cells, and the first has ${columns.length}.`,
        separator,
        line,
      );
    limit('table cells', limit('rows', lines.push(line)) * columns.length);
    columns.forEach((column, c) => {
      const cell = cells[c] ?? '';
      const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : '';
      const value = parseNumber(mark === ',' ? cell.replace(',', '.') : cell);
      column.push(Number.isFinite(value) ? value : NaN);
      if (!Number.isFinite(value))
        faults[c] ??= new MeshError(
          cell
            ? `"${printable(cell, 40)}" is not a number.`
            : `The cell in column ${c + 1} is empty.`,
          'Write a plain number, with no thousands separator; its unit belongs in the heading.',
          line,
        );
      else if (mark) {
        if (!marks.has(mark)) marks.set(mark, { cell, line, certain: false });
        marks.get(mark)!.certain ||= !GROUPED.test(cell);
      }
    });
  });
  if (lines.length === 0)
    throw new MeshError(
      'The file has no row of numbers.',
      'Give a table with the time in its first column.',
    );
  checkMarks(marks, separator, decimal);
  const headings = headingRows(above, separator, columns.length, lines[0]);
  return {
    headings: columns.map((_, c) => headings.map((row) => printable(row[c]))),
    columns: columns.map((column) => Float64Array.from(column)),
    lines,
    checkColumn(index) {
      if (faults[index]) throw faults[index];
    },
  };
}

/** The rows above the numbers that have a cell for each column. */
function headingRows(
  above: { text: string; line: number }[],
  separator: string,
  width: number,
  firstLine: number,
): string[][] {
  const rows = above.map(({ text }) =>
    splitRow(text.replace(/^[#%]\s*/, '').normalize('NFKC'), separator),
  );
  const filled = (row: string[]): number => row.findLastIndex((cell) => cell !== '') + 1;
  const last = rows.at(-1) ?? [];
  if (separator === ',' && filled(last) > 1 && filled(last) < width)
    throw ragged(
      `This row has ${width} cells under ${filled(last)} headings.`,
      separator,
      firstLine,
    );
  // A first row whose time is mistyped must not pass for a heading.
  const numeric = last
    .slice(1)
    .every((cell) => Number.isFinite(parseNumber(cell.replace(',', '.'))));
  const comment = /^(%|#\s)/.test(above.at(-1)?.text ?? '');
  if (width > 1 && last.length === width && numeric && !comment && !/[([]/.test(last[0]))
    throw new MeshError(
      `"${printable(last[0], 40)}" is not a number.`,
      'Write a plain number, or start the row with # if it is a comment.',
      above.at(-1)!.line,
    );
  return rows.filter((row) => filled(row) > 1 && row.length >= width && filled(row) <= width);
}

function ragged(problem: string, separator: string, line: number): MeshError {
  const hint =
    separator === ','
      ? ' A decimal comma splits a number in two: use points, or semicolons between the cells.'
      : '';
  return new MeshError(problem, `Give every row the same cells.${hint}`, line);
}

function checkMarks(
  marks: Map<string, { cell: string; line: number; certain: boolean }>,
  separator: string,
  decimal?: 'point' | 'comma',
): void {
  const [point, comma] = [marks.get('.'), marks.get(',')];
  const stray = decimal === 'point' ? comma : decimal === 'comma' ? point : point && comma;
  if (stray)
    throw new MeshError(
      `"${stray.cell}" has another decimal mark than ${decimal ? `the ${decimal}` : `"${point!.cell}"`}.`,
      'Use either decimal points or decimal commas, and no thousands separator.',
      stray.line,
    );
  // Semicolons come from the countries where a point separates thousands.
  const doubtful = comma ?? (separator === ';' ? point : undefined);
  if (doubtful && !doubtful.certain && !decimal)
    throw new MeshError(
      `"${doubtful.cell}" could have a decimal ${comma ? 'comma' : 'point'} or a thousands separator.`,
      `Add "decimal: ${comma ? 'comma' : 'point'}" beside the file's name, or remove the thousands separators.`,
      doubtful.line,
    );
}

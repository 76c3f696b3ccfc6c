import { writeFileSync } from 'node:fs';
import { InputError } from '@spinloom/spinloom';

export interface OutputFlags {
  json?: boolean;
  csv?: string;
  plot?: string;
}

/** Calls the library, and names the flag in an error about one of its options. */
export function withFlags<T>(flags: object, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof InputError) || error.path.length === 0) throw error;
    const key = error.path[0] === 'frequency' ? 'profile' : String(error.path[0]);
    throw key in flags || key === 'column' ? error.at([`--${key}`]) : error;
  }
}

/** Writes a file if the user has named one. Its ending keeps a slip from replacing another kind of file. */
export function save(file: string | undefined, ending: string, content: () => string): void {
  if (file === undefined) return;
  if (!file.toLowerCase().endsWith(ending))
    throw new InputError(`"${file}" does not end in ${ending}.`, 'Name it after its format.');
  const text = content();
  try {
    writeFileSync(file, text);
  } catch (error) {
    throw new InputError(
      `"${file}" cannot be written: ${(error as Error).message}.`,
      'Choose a place that you may write to.',
    );
  }
  console.error(`Wrote ${file}`);
}

export function printJson(value: object): void {
  const plain = (_: string, item: unknown): unknown =>
    item instanceof Float64Array ? [...item] : item;
  console.log(JSON.stringify(value, plain));
}

export function printTable(rows: readonly string[][]): void {
  const widths = rows[0].map((_, c) => Math.max(...rows.map((row) => row[c]?.length ?? 0)));
  for (const row of rows) console.log(row.map((cell, c) => cell.padStart(widths[c])).join('  '));
}

export const gigahertz = (frequency: number, digits = 6): string =>
  (frequency / 1e9).toPrecision(digits);

export const amplitudeHeading = (unit: string): string => `amplitude${unit && ` (${unit})`}`;

import { dirname, isAbsolute, join } from 'node:path';
import { MeshError } from '@spinloom/mesh';
import { Cursor, parseNumber } from '../cursor.js';
import { printable } from '../input-file.js';

const MAX_DEPTH = 10;
const MAX_FILES = 1000;
const STAR = 42;

export interface Keyword {
  /** In upper case and without spaces, as are the names of the options. */
  name: string;
  options: Map<string, string>;
}

const unquote = (text: string): string => text.trim().replace(/^"(.*)"$/, '$1');
const split = (line: string): string[] =>
  line.includes('"') ? (line.match(/("[^"]*"|[^,"])+/g) ?? []) : line.split(',');

/** The keyword lines and data lines of an Abaqus input file, with the files that it includes. */
export class Deck {
  private readonly open: { file: string; cursor: Cursor }[];
  private files = 1;
  /** Whether the last line so far was a comment. */
  commented = false;

  constructor(
    file: string,
    bytes: Buffer,
    private readonly read: (file: string) => Buffer,
  ) {
    this.open = [{ file, cursor: new Cursor(bytes) }];
  }

  get cursor(): Cursor {
    return this.open.at(-1)!.cursor;
  }

  /** Whether nothing follows in any file. */
  get finished(): boolean {
    return this.next() === undefined;
  }

  /** The next keyword, past any data that was not read. */
  keyword(): Keyword | undefined {
    while (this.next() === 'data') this.cursor.skipLine();
    return this.finished ? undefined : this.readKeyword();
  }

  /** The entries of the next data line of this keyword. */
  data(): string[] | undefined {
    if (this.next() !== 'data') return undefined;
    this.commented = false;
    const entries = split(this.cursor.line());
    if (entries.at(-1) === '') entries.pop();
    return entries.map((entry) => (entry.includes('"') ? unquote(entry) : entry.trim()));
  }

  /** An empty entry is 0. */
  number(entry = ''): number {
    const value = entry === '' ? 0 : parseNumber(entry);
    if (Number.isFinite(value)) return value;
    throw this.error(`"${entry.slice(0, 40)}" stands where the format has a number.`);
  }

  label(entry = ''): number {
    if (/^\d{1,15}$/.test(entry)) return Number(entry);
    throw this.error(`"${entry.slice(0, 40)}" stands where the format has a whole number.`);
  }

  error(problem: string, remedy?: string): MeshError {
    return this.place(this.cursor.error(problem, remedy));
  }

  /** Names the included file that an error arose in. */
  place(error: MeshError): MeshError {
    if (this.open.length === 1) return error;
    return new MeshError(
      `In ${printable(this.open.at(-1)!.file, 400)}:${error.line ?? 1}, which it includes: ${error.message}`,
      error.remedy,
      this.open[0].cursor.lineNumber(),
    );
  }

  private next(): 'keyword' | 'data' | undefined {
    for (;;) {
      const { cursor } = this;
      if (cursor.atEnd) {
        if (this.open.length === 1) return undefined;
        this.open.pop();
      } else if (cursor.bytes[cursor.position] !== STAR) return 'data';
      else if (cursor.bytes[cursor.position + 1] === STAR) {
        cursor.skipLine();
        this.commented = true;
      } else if (/^\*\s*include\s*,/i.test(cursor.peek(() => cursor.line()))) this.readKeyword();
      else return 'keyword';
    }
  }

  private readKeyword(): Keyword {
    const { cursor } = this;
    let line = cursor.line();
    // A comma continues the line, but some programs also end a complete one with it.
    for (let more = 0; more < 20 && line.endsWith(',') && !cursor.atEnd; more++) {
      if (!/^([a-z][a-z ]*=|generate$|internal$)/i.test(cursor.peek(() => cursor.line()))) break;
      line += cursor.line();
    }
    const plain = (text: string): string => text.replace(/\s/g, '').toUpperCase();
    const [first = '', ...rest] = split(line.slice(1));
    const name = plain(first);
    const options = new Map(
      rest.map((option) => {
        const [key, ...value] = option.split('=');
        return [plain(key), unquote(value.join('='))];
      }),
    );
    const input = options.get('INPUT');
    if (input && ['INCLUDE', 'NODE', 'ELEMENT'].includes(name)) this.include(input);
    return { name, options };
  }

  private include(name: string): void {
    if (this.open.length > MAX_DEPTH || ++this.files > MAX_FILES)
      throw this.error(
        `The file includes more than ${MAX_FILES} others, or nests them more than ${MAX_DEPTH} deep.`,
        'Check for a file that includes itself.',
      );
    const file = isAbsolute(name) ? name : join(dirname(this.open[0].file), name);
    this.open.push({ file, cursor: new Cursor(this.read(file)) });
  }
}

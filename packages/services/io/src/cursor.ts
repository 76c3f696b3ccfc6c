import { MeshError } from '@spinloom/mesh';
import { decodeText, printable } from './input-file.js';
import { limit, type Counted } from './limits.js';

const [LINE_FEED, RETURN, SPACE, HASH, ZERO] = [10, 13, 32, 35, 48];
const MAX_LINE = 65_536;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** A decimal number, also with Fortran's exponent or a Unicode minus; NaN for anything else. */
export function parseNumber(word: string): number {
  if (NUMBER.test(word)) return Number(word);
  const plain = word.replace(/[−–]/g, '-').replace(/d/i, 'e');
  return NUMBER.test(plain) ? Number(plain) : NaN;
}

export function cutOff(line?: number): MeshError {
  return new MeshError(
    'The file ends before its content does: it is cut off, or a count in it is wrong.',
    'Copy or export it again.',
    line,
  );
}

/** Reads the lines and numbers of a file, whose numbers are either text or binary. */
export class Cursor {
  /** How binary numbers are stored; unset in a text file. */
  binary?: { littleEndian: boolean; sizeBytes: number };
  position = 0;
  private readonly view: DataView;

  /** With `comments`, # starts one wherever a word could. */
  constructor(
    readonly bytes: Buffer,
    private readonly comments = false,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Passes blank space and comments. */
  get atEnd(): boolean {
    const { bytes } = this;
    for (;;) {
      let at = this.position;
      while (at < bytes.length && bytes[at] <= SPACE) at++;
      this.position = at;
      if (!this.comments || bytes[at] !== HASH) return at >= bytes.length;
      this.position = this.lineEnd();
    }
  }

  /** Whether no further word is on this line. */
  get atLineEnd(): boolean {
    const { bytes } = this;
    while (bytes[this.position] === SPACE || bytes[this.position] === 9) this.position++;
    const next = bytes[this.position];
    return !(next > SPACE) || (this.comments && next === HASH);
  }

  /** The rest of this line, which may be empty. */
  restOfLine(): string {
    const { bytes, position: start } = this;
    const end = this.lineEnd();
    if (end - start > MAX_LINE)
      throw this.error(`This line is longer than ${MAX_LINE} characters.`);
    this.skipLine();
    const text = bytes.toString('latin1', start, end);
    return (/[\x80-\xff]/.test(text) ? decodeText(bytes.subarray(start, end)) : text).trim();
  }

  skipLine(): void {
    const end = this.lineEnd();
    this.position = end + (this.bytes[end] === RETURN && this.bytes[end + 1] === LINE_FEED ? 2 : 1);
  }

  /** The rest of the next line that is not empty. */
  line(): string {
    if (this.atEnd) throw this.cutOff();
    return this.restOfLine();
  }

  word(): string {
    if (this.atEnd) throw this.cutOff();
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] > SPACE && !(this.comments && bytes[end] === HASH))
      end++;
    this.position = end;
    return bytes.toString('utf8', start, Math.min(end, start + 400));
  }

  /** What `read` finds, without moving on. */
  peek<T>(read: () => T): T {
    const { position } = this;
    const value = read();
    this.position = position;
    return value;
  }

  int(): number {
    return this.binary
      ? this.view.getInt32(this.advance(4), this.binary.littleEndian)
      : this.text((value) => value === (value | 0), 'a whole number');
  }

  size(): number {
    const { binary, view } = this;
    if (!binary)
      return this.text(
        (value) => Number.isSafeInteger(value) && value >= 0,
        'a whole number from 0',
      );
    return binary.sizeBytes === 4
      ? view.getUint32(this.advance(4), binary.littleEndian)
      : Number(view.getBigUint64(this.advance(8), binary.littleEndian));
  }

  double(): number {
    return this.binary
      ? this.view.getFloat64(this.advance(8), this.binary.littleEndian)
      : this.text(Number.isFinite, 'a number');
  }

  /** Numbers in text, among which nan and inf may stand. */
  numbers(count: number): Float64Array {
    this.expectRoom(2 * count - 1);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.text(Number.isFinite, 'a number', true);
    return values;
  }

  /** A number of things to follow, within their limit, which the rest of the file has room for. */
  count(what: Counted, count = this.size()): number {
    limit(what, count, () => this.lineNumber());
    this.expectRoom(count);
    return count;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.advance(length), this.position);
  }

  error(problem: string, remedy = 'Export the file again.'): MeshError {
    return new MeshError(printable(problem, 400), remedy, this.lineNumber());
  }

  cutOff(): MeshError {
    return cutOff(this.lineNumber());
  }

  /** The line of what was read last; none in a binary file. */
  lineNumber(): number | undefined {
    if (this.binary) return undefined;
    const { bytes } = this;
    let end = Math.min(this.position, bytes.length);
    while (end > 0 && bytes[end - 1] <= SPACE) end--;
    let line = 1;
    for (let i = 0; i < end; i++)
      if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) line++;
    return line;
  }

  private lineEnd(): number {
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    return end;
  }

  private expectRoom(length: number): void {
    if (length > 0 && !(this.position + length <= this.bytes.length)) throw this.cutOff();
  }

  private advance(length: number): number {
    this.expectRoom(length);
    return (this.position += length) - length;
  }

  private text(valid: (value: number) => boolean, wanted: string, special = false): number {
    if (this.atEnd) throw this.cutOff();
    // Most words of a mesh are short whole numbers.
    const { bytes, position: start } = this;
    let end = start,
      value = 0;
    while (end < start + 9 && bytes[end] >= ZERO && bytes[end] <= ZERO + 9)
      value = 10 * value + bytes[end++] - ZERO;
    if (bytes[end] <= SPACE) {
      this.position = end;
      return value;
    }
    const word = this.word();
    value = parseNumber(word);
    if (valid(value)) return value;
    if (special && /^[-+]?(nan|inf)/i.test(word)) return NaN;
    throw this.error(
      `"${word.slice(0, 40)}" stands where the format has ${wanted}.`,
      /\d,\d/.test(word) ? 'Write a decimal point in place of a decimal comma.' : undefined,
    );
  }
}

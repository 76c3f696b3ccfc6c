import { isUtf8 } from 'node:buffer';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { InputError, suggest } from '@spinloom/core';
import { MeshError } from '@spinloom/mesh';
import { MAX_BYTES } from './limits.js';

/** Gives the bytes of a file, which may not be larger than `maxBytes`. */
export type ReadFile = (file: string, maxBytes: number) => Buffer;

/** The bytes of a file that the user named. */
export function readInputFile(file: string, maxBytes: number): Buffer {
  try {
    const status = statSync(file);
    if (!status.isFile())
      throw new InputError(`"${file}" is not a file.`, 'Name a file, not a folder.');
    if (status.size > maxBytes)
      throw new InputError(
        `"${file}" is larger than ${maxBytes / 2 ** 20} MiB.`,
        'That is the limit for this kind of file. Check that it is the right one.',
      );
    return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    if (code !== 'ENOENT')
      throw new InputError(
        `"${file}" cannot be read (${code}).`,
        'Check its path and its permissions.',
      );
    const folder = dirname(file);
    const near = existsSync(folder) ? suggest(basename(file), readdirSync(folder)) : '';
    throw new InputError(
      `The file "${file}" does not exist.`,
      near.startsWith('Did')
        ? near
        : 'Correct the path. Paths in a scenario are relative to the scenario file.',
    );
  }
}

/** Whether a file starts like UTF-16 text, with or without its mark, and in which byte order. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff ? bytes[1] === 0xfe : bytes[0] > 0 && bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0xfe ? bytes[1] === 0xff : bytes[0] === 0 && bytes[1] > 0) return 'utf-16be';
  return undefined;
}

/** Text in UTF-8, UTF-16 or else Windows-1252, with plain line ends and spaces. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  // Without `stream`, some releases of Node take Windows-1252 for Latin-1.
  return new TextDecoder(encoding)
    .decode(bytes, { stream: encoding === 'windows-1252' })
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u2009\u202f]/g, ' ');
}

function gunzip(bytes: Buffer, maxBytes: number): Buffer {
  const size = bytes.readUInt32LE(bytes.length - 4);
  try {
    if (size <= maxBytes) return gunzipSync(bytes, { maxOutputLength: Math.max(1, size) });
  } catch {
    // Reported below: a cut-off archive also announces a wrong size.
  }
  throw new MeshError(
    `The archive is cut off or damaged, or unpacks to more than ${maxBytes / 2 ** 20} MiB.`,
    'Copy it again, or unpack it with gunzip to see why.',
  );
}

/** A data file freed of gzip, UTF-16 and a byte-order mark. Binary content is left as it is. */
export function readPlain(file: string, read: ReadFile, maxBytes = MAX_BYTES.data): Buffer {
  let bytes = read(file, maxBytes);
  if (bytes.length > 4 && bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzip(bytes, maxBytes);
  if (utf16Order(bytes)) {
    if (bytes.length > MAX_BYTES.table)
      throw new MeshError(
        `The file is in UTF-16, for which the limit is ${MAX_BYTES.table / 2 ** 20} MiB.`,
        'Save it as UTF-8.',
      );
    return Buffer.from(decodeText(bytes));
  }
  return bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? bytes.subarray(3) : bytes;
}

/** A piece of a user's file, short and free of control characters, for names and messages. */
export function printable(text: string, length = 200): string {
  return text.slice(0, length).replace(/\p{Cc}/gu, ' ');
}

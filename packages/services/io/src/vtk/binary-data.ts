import { inflateSync } from 'node:zlib';
import { MeshError } from '@spinloom/mesh';
import { cutOff } from '../cursor.js';
import { damaged } from './grid.js';
import { unpackLz4 } from './lz4.js';
import { decodeNumbers, NUMBER_TYPES } from './numbers.js';
import { unpackXz } from './xz.js';

const UNPACKERS = new Map<string, (block: Buffer, out: Buffer) => void>([
  [
    'vtkzlibdatacompressor',
    (block, out) => {
      if (inflateSync(block, { maxOutputLength: out.length }).copy(out) !== out.length)
        throw new RangeError('wrong size');
    },
  ],
  ['vtklz4datacompressor', unpackLz4],
  ['vtklzmadatacompressor', unpackXz],
]);

/** Gives the next bytes of an array. */
export type Source = (length: number) => Buffer;

export function rawSource(bytes: Buffer): Source {
  let at = 0;
  return (length) => {
    if (at + length > bytes.length) throw cutOff();
    return bytes.subarray(at, (at += length));
  };
}

/** Header and data may be encoded together or each alone, so padding may stand between them. */
export function base64Source(text: Buffer): Source {
  let at = 0;
  let rest: Buffer = Buffer.alloc(0);
  return (length) => {
    const parts = [rest];
    for (let have = rest.length; have < length;) {
      const start = at;
      for (let wanted = 4 * Math.ceil((length - have) / 3); wanted > 0; at++) {
        if (at >= text.length) throw cutOff();
        if (text[at] > 32) wanted--;
      }
      for (const piece of text.toString('latin1', start, at).split(/(?<==)(?!=)/))
        have += parts[parts.push(Buffer.from(piece, 'base64')) - 1].length;
    }
    const all = Buffer.concat(parts);
    rest = all.subarray(length);
    return all.subarray(0, length);
  };
}

export interface Encoding {
  littleEndian: boolean;
  headerType: string;
  compressor: string;
}

/** The bytes of an array, which must be `size` many. */
export function readBinary(
  take: Source,
  size: number,
  name: string,
  { littleEndian, headerType, compressor }: Encoding,
): Buffer {
  const type = NUMBER_TYPES.get(headerType.toLowerCase());
  if (!type?.integer) throw damaged(`"${headerType}" is not a type for headers.`);
  const header = (count: number): Float64Array =>
    decodeNumbers(take(count * type.bytes), type, littleEndian);
  const wrongSize = (found: number): MeshError =>
    damaged(`The array "${name}" has ${found} bytes, where the counts of the grid need ${size}.`);
  if (!compressor) {
    const [found] = header(1);
    // Some writers count the header itself.
    if (found !== size && found !== size + type.bytes) throw wrongSize(found);
    return take(size);
  }
  const unpack = UNPACKERS.get(compressor.toLowerCase());
  if (!unpack)
    throw new MeshError(
      `The compressor ${compressor} is unknown.`,
      'Save it with zlib, LZ4, LZMA or none.',
    );
  const [blocks, full, last] = header(3);
  const found = blocks === 0 ? 0 : (blocks - 1) * full + (last || full);
  if (found !== size || blocks < 0 || blocks > size || (blocks > 0 && !(full > 0)))
    throw wrongSize(found);
  const packed = Array.from(header(blocks), (length) => take(Math.max(0, length)));
  const out = Buffer.alloc(size);
  try {
    packed.forEach((block, i) => unpack(block, out.subarray(i * full, (i + 1) * full)));
  } catch {
    throw damaged(`The compressed array "${name}" is damaged.`);
  }
  return out;
}

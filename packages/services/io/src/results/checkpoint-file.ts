// A checkpoint file is: "SPINLOOM", the format version and the length of a JSON header as 32-bit
// integers, the header, the arrays as doubles, and the SHA-256 of all that. Numbers are little-endian.
// Every later format must keep the first twelve bytes and the checksum, or it would pass as damaged.
import { createHash } from 'node:crypto';
import type { Checkpoint } from '@spinloom/core';
import { checkFormat } from './format-version.js';

const MAGIC = 'SPINLOOM';
const VERSION = 1;
const PREAMBLE = 16;
const DIGEST = 32;
const STATES = ['modelState', 'stageState'] as const;

/** A checkpoint with what the folder needs to know about it. */
export interface StoredCheckpoint<Context> {
  checkpoint: Checkpoint;
  context: Context;
}

const digest = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

export function encodeCheckpoint<Context>({
  checkpoint,
  context,
}: StoredCheckpoint<Context>): Buffer {
  const lengths = STATES.map(
    (key) =>
      checkpoint[key] &&
      Object.entries(checkpoint[key]).map(([name, array]) => [name, array.length]),
  );
  const header = Buffer.from(
    JSON.stringify({ ...checkpoint, modelState: lengths[0], stageState: lengths[1], context }),
  );
  const preamble = Buffer.alloc(PREAMBLE, MAGIC);
  preamble.writeUInt32LE(VERSION, 8);
  preamble.writeUInt32LE(header.length, 12);
  const arrays = STATES.flatMap((key) => Object.values(checkpoint[key] ?? {}));
  const body = Buffer.concat([
    preamble,
    header,
    ...arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ]);
  return Buffer.concat([body, digest(body)]);
}

/** Returns nothing for a damaged file. */
export function decodeCheckpoint<Context>(
  bytes: Buffer,
  file: string,
): StoredCheckpoint<Context> | undefined {
  const body = bytes.subarray(0, -DIGEST);
  if (body.length < PREAMBLE || !digest(body).equals(bytes.subarray(-DIGEST))) return undefined;
  checkFormat(file, body.readUInt32LE(8), VERSION);
  let offset = PREAMBLE + body.readUInt32LE(12);
  const { context, ...checkpoint } = JSON.parse(body.toString('utf8', PREAMBLE, offset));
  for (const key of STATES.filter((each) => checkpoint[each])) {
    const arrays = (checkpoint[key] as [string, number][]).map(([name, length]) => {
      const array = new Float64Array(length);
      offset += body.copy(new Uint8Array(array.buffer), 0, offset);
      return [name, array];
    });
    checkpoint[key] = Object.fromEntries(arrays);
  }
  return { checkpoint, context };
}

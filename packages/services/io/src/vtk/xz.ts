// VTK's "LZMA" blocks are .xz streams of one LZMA2 block. Node has no decoder for them, and no
// package fits readers that are synchronous and bound their output: xz-decompress 0.2 and xz-compat 1.2
// read .xz only asynchronously, and the latter installs a native module at run time. lzma-native,
// node-liblzma and @napi-rs/lzma are native modules.
import { crc32 } from 'node:zlib';

const CHECK_CRC32 = 1;
const FILTER_LZMA2 = 0x21;

function check(condition: boolean): void {
  if (!condition) throw new RangeError('damaged');
}

/** Unpacks an .xz stream into all of `out`. Throws if it is damaged. */
export function unpackXz(stream: Buffer, out: Buffer): void {
  check(stream.toString('latin1', 0, 6) === '\xfd7zXZ\0');
  // The block's header: flags, up to two sizes of 7 bits a byte, and its one filter.
  const flags = stream[13];
  let at = 14;
  for (const bit of [0x40, 0x80]) if (flags & bit) while (stream[at++] & 0x80);
  check((flags & 3) === 0 && stream[at] === FILTER_LZMA2);
  at = 12 + 4 * (stream[12] + 1);
  const decoder = new Lzma(out);
  for (let control = stream.readUInt8(at++); control !== 0; control = stream.readUInt8(at++)) {
    const size = stream.readUInt16BE(at) + 1;
    if (control === 1 || control >= 0xe0) decoder.origin = decoder.position;
    if (control < 0x80) {
      check(control <= 2);
      out.set(stream.subarray(at + 2, (at += 2 + size)), decoder.position);
      decoder.position += size;
      continue;
    }
    const packed = stream.readUInt16BE(at + 2) + 1;
    at += 4;
    if (control >= 0xa0) decoder.reset(control >= 0xc0 ? stream[at++] : undefined);
    decoder.decode(stream.subarray(at, (at += packed)), ((control & 0x1f) << 16) + size);
  }
  check(decoder.position === out.length);
  if (stream[7] === CHECK_CRC32) check(stream.readUInt32LE((at + 3) & ~3) === crc32(out));
}

/** Where each group of adaptive probabilities starts. */
const IS_MATCH = 0,
  IS_LONG_REPEAT = 192,
  IS_REPEAT = 384,
  SLOT = 432,
  LOW_BITS = 688,
  ALIGN = 816,
  LENGTH = 832,
  REPEAT_LENGTH = 1346,
  LITERAL = 1860;

class Lzma {
  position = 0;
  /** Where the dictionary starts. */
  origin = 0;
  private properties = 255;
  private odds = new Uint16Array();
  private state = 0;
  private distances = [0, 0, 0, 0];
  private input: Buffer = Buffer.alloc(0);
  private next = 0;
  private range = 0;
  private code = 0;

  constructor(private readonly out: Buffer) {}

  reset(properties = this.properties): void {
    check(properties < 225 && (properties % 9) + (Math.floor(properties / 9) % 5) <= 4);
    this.properties = properties;
    this.odds = new Uint16Array(LITERAL + (0x300 << 4)).fill(1024);
    this.state = 0;
    this.distances = [0, 0, 0, 0];
  }

  decode(input: Buffer, size: number): void {
    const { out, distances } = this;
    const end = this.position + size;
    check(this.properties < 225 && end <= out.length);
    Object.assign(this, { input, next: 5, range: 0xffffffff, code: input.readUInt32BE(1) });
    while (this.position < end) {
      const { state } = this;
      const phase = (this.position - this.origin) & ((1 << Math.floor(this.properties / 45)) - 1);
      if (!this.bit(IS_MATCH + 16 * state + phase)) {
        this.literal();
        continue;
      }
      let length = 1;
      if (!this.bit(IS_REPEAT + state)) {
        length = this.length(LENGTH, phase);
        distances.unshift(this.distance(length));
        distances.pop();
        this.state = state < 7 ? 7 : 10;
      } else {
        let which = 0;
        while (which < 3 && this.bit(IS_REPEAT + 12 * (which + 1) + state)) which++;
        distances.unshift(...distances.splice(which, 1));
        if (which > 0 || this.bit(IS_LONG_REPEAT + 16 * state + phase))
          length = this.length(REPEAT_LENGTH, phase);
        this.state = state >= 7 ? 11 : length === 1 ? 9 : 8;
      }
      const back = distances[0] + 1;
      check(back <= this.position - this.origin && this.position + length <= end);
      for (; length > 0; length--, this.position++) out[this.position] = out[this.position - back];
    }
  }

  private literal(): void {
    const { out, position, state } = this;
    const [contextBits, positionBits] = [this.properties % 9, Math.floor(this.properties / 9) % 5];
    const previous = position > this.origin ? out[position - 1] : 0;
    const context =
      (((position - this.origin) & ((1 << positionBits) - 1)) << contextBits) +
      (previous >> (8 - contextBits));
    const base = LITERAL + 0x300 * context;
    // After a match, the byte that would have continued it guides the bits until they differ.
    const guide = out[position - this.distances[0] - 1];
    let symbol = 1;
    for (let shift = 7, guided = state >= 7; shift >= 0; shift--) {
      const expected = (guide >> shift) & 1;
      const bit = this.bit(base + (guided ? 0x100 * (1 + expected) : 0) + symbol);
      guided &&= bit === expected;
      symbol = 2 * symbol + bit;
    }
    out[this.position++] = symbol;
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  private length(base: number, phase: number): number {
    if (!this.bit(base)) return 2 + this.tree(base + 2 + 8 * phase, 3);
    if (!this.bit(base + 1)) return 10 + this.tree(base + 130 + 8 * phase, 3);
    return 18 + this.tree(base + 258, 8);
  }

  private distance(length: number): number {
    const slot = this.tree(SLOT + 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const start = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return start + this.tree(LOW_BITS + start - slot, bits, true);
    let middle = 0;
    for (let i = 4; i < bits; i++) middle = 2 * middle + this.split(this.range >>> 1, true);
    return start + 16 * middle + this.tree(ALIGN, 4, true);
  }

  private tree(base: number, bits: number, reversed = false): number {
    let [node, mirrored] = [1, 0];
    for (let i = 0; i < bits; i++) {
      const bit = this.bit(base + node);
      node = 2 * node + bit;
      mirrored |= bit << i;
    }
    return reversed ? mirrored : node - (1 << bits);
  }

  private bit(index: number): number {
    const odds = this.odds[index];
    const bit = this.split((this.range >>> 11) * odds, false);
    this.odds[index] = bit ? odds - (odds >> 5) : odds + ((2048 - odds) >> 5);
    return bit;
  }

  /** The range decoder: on which side of `bound` the code lies. */
  private split(bound: number, even: boolean): number {
    const bit = Number(this.code >= bound);
    if (bit) this.code -= bound;
    this.range = bit && !even ? this.range - bound : bound;
    if (this.range < 2 ** 24) {
      this.range *= 256;
      this.code = 256 * this.code + this.input.readUInt8(this.next++);
    }
    return bit;
  }
}

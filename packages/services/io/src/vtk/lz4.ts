// VTK's LZ4 blocks have no checksum, so only the decoder can notice damage, and the packages miss some.
// lz4js 0.2 fills a cut-off block or a bad match with zeros. lz4-wasm-nodejs 0.9 answers a match at
// distance 0 with stale memory. lz4 and lz4-napi bring native modules.

/** Unpacks one LZ4 block into all of `out`. Throws if the block is damaged. */
export function unpackLz4(block: Uint8Array, out: Uint8Array): void {
  let [from, to] = [0, 0];
  /** A length of 15 goes on in the bytes that follow. */
  const length = (nibble: number): number => {
    let total = nibble;
    for (let more = nibble === 15; more; more = block[from++] === 255) total += block[from];
    return total;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = length(token >> 4);
    if (!(from + literals <= block.length)) throw new RangeError('cut off');
    out.set(block.subarray(from, (from += literals)), to);
    to += literals;
    if (from === block.length) break;
    const distance = block[from++] + 256 * block[from++];
    const end = to + length(token & 15) + 4;
    if (!(distance > 0 && distance <= to && end <= out.length)) throw new RangeError('bad match');
    for (; to < end; to++) out[to] = out[to - distance];
  }
  if (to !== out.length) throw new RangeError('wrong size');
}

const ROTATIONS = [10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20];
const PARITY = 0x1bd11bda;
const schedule = new Int32Array(5);

const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

/**
 * Threefry-4×32-20 (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"):
 * four random words as a function of a key and a counter, of four words each.
 */
export function threefry(key: Uint32Array, counter: Uint32Array, out: Uint32Array): void {
  schedule.set(key);
  schedule[4] = PARITY ^ key[0] ^ key[1] ^ key[2] ^ key[3];
  let a = counter[0] | 0,
    b = counter[1] | 0,
    c = counter[2] | 0,
    d = counter[3] | 0;
  for (let s = 0; ; s++) {
    a = (a + schedule[s % 5]) | 0;
    b = (b + schedule[(s + 1) % 5]) | 0;
    c = (c + schedule[(s + 2) % 5]) | 0;
    d = (d + schedule[(s + 3) % 5] + s) | 0;
    if (s === 5) break;
    for (let r = 8 * (s & 1), end = r + 8; r < end; r += 4) {
      b = rotate(b, ROTATIONS[r]) ^ (a = (a + b) | 0);
      d = rotate(d, ROTATIONS[r + 1]) ^ (c = (c + d) | 0);
      d = rotate(d, ROTATIONS[r + 2]) ^ (a = (a + d) | 0);
      b = rotate(b, ROTATIONS[r + 3]) ^ (c = (c + b) | 0);
    }
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
}

/** Standard normal numbers that depend on a seed, a time and their place, and on nothing that came before. */
export class NormalField {
  private readonly key: Uint32Array;
  private readonly counter = new Uint32Array(4);
  private readonly time = new Float64Array(this.counter.buffer, 0, 1);
  private readonly words = new Uint32Array(4);

  constructor(seed: number) {
    this.key = Uint32Array.of(seed % 2 ** 32, Math.floor(seed / 2 ** 32), 0, 0);
  }

  /** Fills `out` by the method of Box and Muller. */
  fill(t: number, out: Float64Array): void {
    const { key, counter, words } = this;
    this.time[0] = t;
    for (let i = 0; i < out.length; i += 2) {
      if (i % 4 === 0) {
        counter[2] = i / 4;
        threefry(key, counter, words);
      }
      const radius = Math.sqrt(-2 * Math.log((words[i % 4] + 0.5) / 2 ** 32));
      const angle = (2 * Math.PI * words[(i % 4) + 1]) / 2 ** 32;
      out[i] = radius * Math.cos(angle);
      if (i + 1 < out.length) out[i + 1] = radius * Math.sin(angle);
    }
  }
}

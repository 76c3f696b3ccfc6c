import type { ArrayType, HeapArray } from './backend.js';
import { wasm, type WasmMemory } from './webassembly.js';

const PAGE = 65536;
const PAGES = 65536;
const CACHE_LINE = 64;

/** The most bytes that the arrays of the back end `wasm` can take together. */
export const WASM_MEMORY_LIMIT: number = PAGE * PAGES;

export class OutOfMemoryError extends Error {
  override readonly name = 'OutOfMemoryError';
}

const padded = (bytes: number): number => Math.max(1, Math.ceil(bytes / CACHE_LINE)) * CACHE_LINE;

/** Shared memory reserves its largest size at once. */
function reserve(bytes: number): WasmMemory {
  const maximum = Math.min(PAGES, Math.floor(bytes / PAGE));
  try {
    return new wasm.Memory({ initial: 1, maximum, shared: true });
  } catch (error) {
    if (maximum > 0 && !(error instanceof RangeError)) throw error;
    throw new OutOfMemoryError('The system grants too little address space for WebAssembly.');
  }
}

/** A first-fit allocator on shared WASM memory. Arrays stay valid when the memory grows. */
export class Heap {
  readonly memory: WasmMemory;
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  /** The offsets of the allocated arrays: a look-up here is quicker than asking for their buffer. */
  private readonly offsets = new WeakMap<HeapArray, number>();
  /** Free ranges in rising order. */
  private readonly gaps = [{ start: 1024, end: WASM_MEMORY_LIMIT - CACHE_LINE }];
  /** Memory from here on was never handed out, so it is zero and not yet resident. */
  private untouched = 0;

  /** `room` is the address space that it may take, in bytes. */
  constructor(room = Infinity) {
    this.memory = reserve(room);
  }

  allocate<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const bytes = padded(length * type.BYTES_PER_ELEMENT);
    const gap = this.gaps.find(({ start, end }) => end - start >= bytes);
    if (!gap) {
      throw new OutOfMemoryError(
        `Another ${Math.ceil(bytes / 2 ** 20)} MiB do not fit into the 4 GiB that WASM can address.`,
      );
    }
    const start = gap.start;
    this.growTo(start + bytes);
    gap.start += bytes;
    const buffer = this.memory.buffer;
    this.buffers.add(buffer);
    const array = new type(buffer, start, length);
    this.offsets.set(array, start);
    if (start < this.untouched) array.fill(0);
    this.untouched = Math.max(this.untouched, gap.start);
    return array;
  }

  free(array: HeapArray): void {
    const freed = { start: array.byteOffset, end: array.byteOffset + padded(array.byteLength) };
    const next = this.gaps.findIndex(({ start }) => start >= freed.end);
    if (this.gaps[next].start === freed.end) this.gaps[next].start = freed.start;
    else this.gaps.splice(next, 0, freed);
    if (next > 0 && this.gaps[next - 1].end === freed.start) {
      this.gaps[next].start = this.gaps[next - 1].start;
      this.gaps.splice(next - 1, 1);
    }
  }

  pointer(array: HeapArray): number {
    const known = this.offsets.get(array);
    if (known !== undefined) return known;
    if (!this.buffers.has(array.buffer)) {
      throw new TypeError(
        'A kernel was given an array from outside its memory. Create it with backend.f64().',
      );
    }
    return array.byteOffset;
  }

  private growTo(bytes: number): void {
    const missing = bytes - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    } catch {
      throw new OutOfMemoryError(
        `The system does not grant ${Math.ceil(bytes / 2 ** 20)} MiB for the arrays; see ulimit -v.`,
      );
    }
  }
}

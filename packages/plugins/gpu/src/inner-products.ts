import type { DeviceArray } from './protocol.js';
import type { Queue } from './queue.js';

/** The partial sums in a product of two vectors of this length. */
export const partsOf = (length: number): number => Math.ceil(Math.sqrt(length));

export const total = (partial: Float32Array): number =>
  partial.reduce((sum, term) => sum + term, 0);

/** The partial sums of the products of x with `count` consecutive vectors. */
export function partialDots(
  queue: Queue,
  vectors: DeviceArray,
  count: number,
  x: DeviceArray,
  length: number,
): DeviceArray {
  const parts = partsOf(length);
  return queue.launch('dots', count * parts, vectors, x, length, parts);
}

// Products of nearly double precision from single-precision kernels, after Ozaki, Ogita, Oishi and
// Rump. The matrix and x are scaled to at most base², and each number is cut into two whole digits
// to that base and a tail. The base is so small that the two leading sums over a row are whole
// numbers below 2²⁴, so they are exact in any order. Only the third is rounded, and it weighs
// 1/base² of the first. The host adds the three in double precision.
import type { ResidentProduct } from '@spinloom/kernels';
import { deviceError } from './connection.js';
import type { DeviceArray } from './protocol.js';
import type { Queue } from './queue.js';

/** The rows of each product that the host computes too. */
const CHECKED_ROWS = 2;

/** A matrix on the device. */
export interface SlicedMatrix {
  /** The most entries in a row. */
  terms: number;
  /** What 1 stands for in the scaled entries of each row. */
  units: Float64Array;
  arrays: DeviceArray[];
  /** Gives the three sums of each row. */
  launch(x: Float32Array, base: number): DeviceArray;
  /** One row times x, on the host. */
  row(i: number, x: Float64Array): number;
}

export function baseFor(terms: number): number {
  return 2 ** Math.floor((24 - Math.log2(Math.max(4, terms))) / 2);
}

/** NaN if there is one. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

/** Writes a scaled number as a whole number and its tail, in the i-th pair of `out`. */
export function cut(value: number, out: Float32Array, i: number): void {
  const head = Math.round(value);
  out[2 * i] = head;
  out[2 * i + 1] = value - head;
}

/** The matrix is uploaded when it is first applied: many never are. */
export class SlicedProduct implements ResidentProduct {
  private matrix?: SlicedMatrix;
  private checked = 0;

  constructor(
    private readonly queue: Queue,
    private readonly upload: () => SlicedMatrix,
  ) {}

  apply(x: Float64Array, y: Float64Array, scale: number, keep: number): void {
    const most = largest(x);
    if (most === 0 || !Number.isFinite(most)) {
      // WGSL leaves NaN and infinity undefined, so the device could make them vanish.
      for (let i = 0; i < y.length; i++) y[i] = 0 * most + (keep === 0 ? 0 : keep * y[i]);
      return;
    }
    const matrix = (this.matrix ??= this.upload());
    const { units, terms } = matrix;
    const base = baseFor(terms);
    const pairs = new Float32Array(2 * x.length);
    for (let i = 0; i < x.length; i++) cut((x[i] / most) * base * base, pairs, i);
    const sums = this.queue.take(matrix.launch(pairs, base));
    const unit = most / (base * base);
    const total = (i: number): number =>
      ((sums[3 * i] * base + sums[3 * i + 1]) * base + sums[3 * i + 2]) * units[i] * unit;
    for (let count = 0; count < CHECKED_ROWS; count++) {
      this.checked = (this.checked + 1_000_003) % y.length;
      const i = this.checked;
      // The third sum cannot be further off than this.
      if (Math.abs(total(i) - matrix.row(i, x)) > 2 * (terms + 4) * units[i] * unit + 1e-300)
        throw deviceError(
          "a product differs from the host's. Either the driver computes wrongly, or a plugin has rewritten a matrix that it did not declare as varying",
        );
    }
    for (let i = 0; i < y.length; i++) y[i] = scale * total(i) + (keep === 0 ? 0 : keep * y[i]);
  }

  release(): void {
    this.queue.free(...(this.matrix?.arrays ?? []));
  }
}

import type { ResidentSolver, SparseRows } from '@spinloom/kernels';
import { partialDots, total } from './inner-products.js';
import type { DeviceArray } from './protocol.js';
import type { Queue } from './queue.js';
import { largest } from './slices.js';

/** Conjugate gradients for the matrix scaled to a unit diagonal. The vectors stay on the device. */
export class DeviceConjugateGradient implements ResidentSolver {
  private readonly scaling: Float64Array;
  private arrays?: [rowStart: DeviceArray, column: DeviceArray, values: DeviceArray];

  constructor(
    private readonly queue: Queue,
    private readonly matrix: SparseRows,
    inverseDiagonal: Float64Array,
  ) {
    this.scaling = inverseDiagonal.map(Math.sqrt);
  }

  improve(residual: Float64Array, reduction: number, limit: number, x: Float64Array): number {
    const { queue, scaling } = this;
    const { length } = x;
    const matrix = (this.arrays ??= this.upload());
    const dot = (a: DeviceArray, b: DeviceArray): number =>
      total(queue.take(partialDots(queue, a, 1, b, length)));
    /** a·y + b·z, which takes the place of y. */
    const update = (a: number, y: DeviceArray, b: number, z: DeviceArray): DeviceArray => {
      const sum = queue.launch('linear', length, a, y, b, z);
      queue.free(y);
      return sum;
    };

    const scaled = residual.map((value, i) => value * scaling[i]);
    const size = largest(scaled);
    let r = queue.upload(new Float32Array(scaled.map((value) => value / size)));
    let p = queue.launch('linear', length, 1, r, 0, r);
    let correction = queue.launch('linear', length, 0, r, 0, r);
    let rho = dot(r, r);
    const target = reduction ** 2 * rho;
    let iterations = 0;
    do {
      const image = queue.launch('blockProduct', length / 3, ...matrix, p);
      const step = rho / dot(p, image);
      correction = update(1, correction, step, p);
      r = update(1, r, -step, image);
      queue.free(image);
      const next = dot(r, r);
      p = update(next / rho, p, 1, r);
      rho = next;
    } while (++iterations < limit && rho > target);
    queue.free(r, p);
    queue.take(correction).forEach((value, i) => (x[i] += size * scaling[i] * value));
    return iterations;
  }

  release(): void {
    this.queue.free(...(this.arrays ?? []));
  }

  private upload(): NonNullable<DeviceConjugateGradient['arrays']> {
    const { queue, scaling } = this;
    const { rowStart, column, values } = this.matrix;
    const scaled = new Float32Array(values.length);
    for (let i = 0; i < scaling.length; i++) {
      const node = Math.floor(i / 3);
      for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
        for (let c = 0, at = 9 * k + 3 * (i % 3); c < 3; c++, at++)
          scaled[at] = scaling[i] * values[at] * scaling[3 * column[k] + c];
      }
    }
    return [queue.uploadIndices(rowStart), queue.uploadIndices(column), queue.upload(scaled)];
  }
}

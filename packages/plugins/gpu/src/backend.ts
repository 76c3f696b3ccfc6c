import { createAcceleratedBackend, type Accelerator, type Backend } from '@spinloom/kernels';
import { BlocksProduct } from './blocks.js';
import { cayley } from './cayley.js';
import { DeviceConjugateGradient } from './conjugate-gradient.js';
import { Connection } from './connection.js';
import { DeviceKrylovBasis } from './krylov.js';
import { uploadRegions, uploadSparse } from './matrices.js';
import { Queue } from './queue.js';
import { SlicedProduct } from './slices.js';

function acceleratorOn(queue: Queue): Accelerator {
  return {
    // With one entry a row, as in a permutation, sending x would cost more than the product.
    sparse: (matrix, block, width) =>
      matrix.column.length < matrix.rowStart.length
        ? undefined
        : new SlicedProduct(queue, () => uploadSparse(queue, matrix, block, width)),
    regions: (matrices) => new SlicedProduct(queue, () => uploadRegions(queue, matrices)),
    blocks: (matrix) => new BlocksProduct(queue, matrix),
    krylov: (operator) => new DeviceKrylovBasis(queue, operator),
    conjugateGradient: (matrix, inverseDiagonal) =>
      new DeviceConjugateGradient(queue, matrix, inverseDiagonal),
    cayley: (...given) => cayley(queue, ...given),
    report: () => queue.report(),
    close: () => queue.close(),
  };
}

/** A GPU, beside `threads` threads of WASM for the work that it has no kernel for. */
export async function createGpuBackend(threads: number): Promise<Backend> {
  const queue = new Queue(await Connection.open());
  return createAcceleratedBackend('gpu', threads, acceleratorOn(queue));
}

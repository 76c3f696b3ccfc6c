import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Worker } from 'node:worker_threads';
import type { Accelerator } from './accelerator.js';
import { Backend, type Device } from './backend.js';
import { bindKernels, grain, kernelNames } from './catalogue.js';
import { Heap } from './heap.js';
import { createBoard, JobBoard, SCRATCH_BYTES, ThreadError } from './job-board.js';
import { freeAddressSpace } from './machine.js';
import { HEADROOM, startThreads, stopThreads } from './threads.js';
import { wasm } from './webassembly.js';

/** The path of a built file. This code may run from its source or from any package's bundle. */
const built = (name: string): string =>
  fileURLToPath(import.meta.url.replace(/(.*\/packages\/).*/, `$1numerics/kernels/dist/${name}`));

/** The WASM SIMD kernels on `threads` threads, the caller's included. */
export async function createWasmBackend(threads: number): Promise<Backend> {
  return new Backend(await createWasmDevice(threads));
}

/** A back end that offers its operators to `accelerator`, and does the rest on `threads` threads of WASM. */
export async function createAcceleratedBackend(
  name: string,
  threads: number,
  accelerator: Accelerator,
): Promise<Backend> {
  const host = await createWasmDevice(threads);
  const cayley = accelerator.cayley?.bind(accelerator) ?? host.kernels.cayley;
  return new Backend({
    ...host,
    name,
    kernels: { ...host.kernels, cayley },
    accelerator,
    close() {
      accelerator.close?.();
      host.close();
    },
  });
}

async function createWasmDevice(threads: number): Promise<Device> {
  const module = new wasm.Module(readFileSync(built('kernels.wasm')));
  const workers = await startThreads(built('worker.js'), threads - 1);
  try {
    return await deviceOn(module, workers);
  } catch (error) {
    stopThreads(workers);
    throw error;
  }
}

async function deviceOn(module: object, workers: readonly Worker[]): Promise<Device> {
  const threads = workers.length + 1;
  // The rest is left to Node and to the arrays outside WASM.
  const free = freeAddressSpace();
  const heap = new Heap(Math.min((2 / 3) * free, free - HEADROOM));
  const seat = {
    module,
    memory: heap.memory,
    board: createBoard(threads),
    scratch: heap.allocate<Int32Array>(Int32Array, (threads * SCRATCH_BYTES) / 4).byteOffset,
    threads,
  };
  const board = new JobBoard({ ...seat, thread: 0 });
  workers.forEach((worker, i) => worker.postMessage({ ...seat, thread: i + 1 }));
  let fault: string | undefined;
  let open = true;
  for (const worker of workers) {
    worker.on('error', (error) => (fault ??= error.message));
    worker.on('exit', (code) => open && (fault ??= `it exited with code ${code}`));
  }
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  for (const worker of workers) worker.unref();

  const kernels = bindKernels((name) => {
    const id = kernelNames.indexOf(name);
    const kernel = board.exports[name];
    const values: number[] = [];
    return (items, ...rest) => {
      for (let i = 0; i < rest.length; i++) {
        const value = rest[i];
        values[i] = typeof value === 'number' ? value : heap.pointer(value);
      }
      if (fault) throw new ThreadError(`A worker thread has died: ${fault}.`);
      const parts = Math.floor(items / grain[name]);
      if (threads === 1 || parts < 2) kernel(0, items, ...values);
      else board.run(id, items, parts, values);
    };
  });
  return {
    name: 'wasm',
    threads,
    kernels,
    allocate: (type, length) => heap.allocate(type, length),
    free: (array) => heap.free(array),
    close() {
      if (open) stopThreads(workers);
      open = false;
    },
  };
}

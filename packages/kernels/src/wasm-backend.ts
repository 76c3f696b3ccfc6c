import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Accelerator } from './accelerator.js';
import { Backend, type Device } from './backend.js';
import { bindKernels, grain, kernelNames } from './catalogue.js';
import { Heap } from './heap.js';
import { createBoard, JobBoard, SCRATCH_BYTES, ThreadError } from './job-board.js';
import { freeAddressSpace } from './machine.js';
import { wasm } from './webassembly.js';

/** The path of a built file, from any package's src/ or dist/. */
const built = (name: string): string =>
  fileURLToPath(new URL(`../../kernels/dist/${name}`, import.meta.url));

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

/** The address space of a thread: its stack, its engine and its arena of malloc. */
const THREAD_SPACE = 100 * 2 ** 20;
/** Later, the memories of finished simulations would count, which Node collects only when it runs short. */
let freeAtFirst: number | undefined;

async function createWasmDevice(wanted: number): Promise<Device> {
  // Node aborts if `ulimit -v` leaves it no room, so the threads and the arrays each get only a share.
  const free = (freeAtFirst ??= freeAddressSpace());
  const threads = Math.min(wanted, 1 + Math.floor(free / 2 / THREAD_SPACE));
  const heap = new Heap((2 / 3) * (free - (threads - 1) * THREAD_SPACE));
  const seat = {
    module: new wasm.Module(readFileSync(built('kernels.wasm'))),
    memory: heap.memory,
    board: createBoard(threads),
    scratch: heap.allocate<Int32Array>(Int32Array, (threads * SCRATCH_BYTES) / 4).byteOffset,
    threads,
  };
  const board = new JobBoard({ ...seat, thread: 0 });
  const workers = Array.from(
    { length: threads - 1 },
    (_, i) =>
      new Worker(built('worker.js'), {
        workerData: { ...seat, thread: i + 1 },
        execArgv: [],
        // A worker's code is tiny, and the default would count against `ulimit -v` once for each.
        resourceLimits: { codeRangeSizeMb: 8 },
      }),
  );
  let fault: string | undefined;
  for (const worker of workers) {
    worker.on('error', (error) => (fault ??= error.message));
    worker.on('exit', (code) => (fault ??= `it exited with code ${code}`));
  }
  const close = (): void =>
    workers.forEach((worker) => void worker.removeAllListeners('exit').terminate());
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message')));
  } catch (error) {
    close();
    throw error;
  }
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
    close,
  };
}

// Starts and stops the worker threads. Node aborts if `ulimit -v` leaves no room for one.
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { freeAddressSpace } from './machine.js';

/** Bytes of address space: more than any release of Node takes for a thread. */
export const HEADROOM: number = 2 ** 29;

let stopping: Promise<unknown> | undefined;

export function stopThreads(workers: readonly Worker[]): void {
  const ends = workers.map((worker) => worker.terminate());
  stopping = Promise.all([stopping, ...ends]).then(() => undefined);
}

/** Finished simulations hold their address space until their threads have ended and the collector has run. */
async function reclaim(): Promise<void> {
  if (!stopping) return;
  await stopping;
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}

/** Up to `count` threads: as many as fit into half of the free address space. */
export async function startThreads(file: string, count: number): Promise<Worker[]> {
  // A worker's code is tiny, and needs far less than the default range.
  const start = (): Worker =>
    new Worker(file, { execArgv: [], resourceLimits: { codeRangeSizeMb: 8 } });
  if (freeAddressSpace() === Infinity) return Array.from({ length: count }, start);
  await reclaim();
  const least = Math.max(freeAddressSpace() / 2, 2 * HEADROOM);
  const workers: Worker[] = [];
  while (workers.length < count && freeAddressSpace() > least) {
    workers.push(start());
    await once(workers.at(-1)!, 'online');
  }
  return workers;
}

// WebGPU answers only through promises, and a step is synchronous. So this thread drives the device.
import { parentPort, workerData } from 'node:worker_threads';
import { Driver } from './driver.js';
import { loadPeers, UnloadableError } from './peers.js';
import type { Greeting, Line, Reply, Request } from './protocol.js';

const { port, bell } = workerData as Line;
const describe = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

function serve(driver: Driver): void {
  let fault: string | undefined;
  async function handle({ commands, read }: Request): Promise<void> {
    let arrays: Float32Array[] = [];
    try {
      arrays = await driver.run(commands, read ?? []);
    } catch (error) {
      fault ??= describe(error);
    }
    if (!read) return;
    port.postMessage((fault === undefined ? { arrays } : { fault }) satisfies Reply);
    fault = undefined;
    Atomics.store(bell, 0, 1);
    Atomics.notify(bell, 0);
  }
  let last = Promise.resolve();
  port.on('message', (request: Request) => (last = last.then(() => handle(request))));
  process.on('uncaughtException', (error) => (fault ??= describe(error)));
}

async function start(): Promise<Greeting> {
  let obstacle: 'package' | 'device' = 'package';
  try {
    const { gpuJs, dawn } = await loadPeers();
    obstacle = 'device';
    const driver = await Driver.open(gpuJs, dawn);
    serve(driver);
    return { identity: driver.identity };
  } catch (error) {
    return {
      obstacle: error instanceof UnloadableError ? 'loading' : obstacle,
      detail: describe(error),
    };
  }
}

parentPort!.postMessage(await start());

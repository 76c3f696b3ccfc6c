import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError, RunError } from '@spinloom/core';
import type { Command, DeviceArray, Greeting, Identity, Line, Reply } from './protocol.js';

/** Milliseconds after which a silent device counts as dead. */
const PATIENCE = 600_000;

const OBSTACLES = {
  package: [
    'The back end gpu needs the packages gpu.js and webgpu',
    'Run "npm install --ignore-scripts gpu.js@2.24 webgpu@0.6" where spinloom is installed (in a checkout: "npm run setup:gpu"), or use backend: wasm.',
  ],
  loading: [
    'A package of the back end gpu is installed, but cannot be loaded',
    'If it asks for a newer GLIBC or GLIBCXX, this system is too old for its binary: run in a container with a newer Linux. Otherwise install the package again, or use backend: wasm.',
  ],
  device: [
    'The back end gpu has no device',
    "Install the graphics card's driver for Vulkan, Metal, Direct3D 12 or OpenGL ES, or use backend: wasm. For a trial in software, install Mesa and set EGL_PLATFORM=surfaceless (docs/how-to/gpu.md).",
  ],
};

export const deviceError = (problem: string): RunError =>
  new RunError(
    `The GPU has failed: ${problem}.`,
    'Use backend: wasm, or another device or driver.',
  );

/** The synchronous way to the thread that drives the device. */
export class Connection {
  private static shared?: Promise<Connection>;
  private arrays = 0;
  private dead = false;

  /** A process opens its driver once, and its simulations share it. */
  static open(): Promise<Connection> {
    return (this.shared ??= this.start().catch((error: unknown) => {
      this.shared = undefined;
      throw error;
    }));
  }

  private static async start(): Promise<Connection> {
    const { port1, port2 } = new MessageChannel();
    const bell = new Int32Array(new SharedArrayBuffer(4));
    // This code may run from its source or from any package's bundle.
    const url = import.meta.url.replace(/(.*\/packages\/).*/, '$1plugins/gpu/dist/worker.js');
    const worker = new Worker(fileURLToPath(url), {
      workerData: { port: port2, bell } satisfies Line,
      transferList: [port2],
      execArgv: [],
    });
    const [greeting] = (await once(worker, 'message')) as [Greeting];
    worker.unref();
    if ('identity' in greeting) return new Connection({ port: port1, bell }, greeting.identity);
    await worker.terminate();
    const [problem, remedy] = OBSTACLES[greeting.obstacle];
    throw new InputError(`${problem}: ${greeting.detail.split('\n')[0]}.`, remedy, [
      'solver',
      'backend',
    ]);
  }

  private constructor(
    private readonly line: Line,
    readonly identity: Identity,
  ) {}

  newArray(): DeviceArray {
    return { id: this.arrays++ };
  }

  send(commands: Command[]): void {
    this.line.port.postMessage({ commands });
  }

  /** Runs the commands, and waits for the contents of some arrays. */
  ask(commands: Command[], read: DeviceArray[]): Float32Array[] {
    const { port, bell } = this.line;
    Atomics.store(bell, 0, 0);
    port.postMessage({ commands, read });
    // The ring for the last reply may come late, and wake this wait too soon.
    while (!this.dead && Atomics.load(bell, 0) === 0)
      this.dead = Atomics.wait(bell, 0, 0, PATIENCE) === 'timed-out';
    if (this.dead) throw deviceError('it does not answer');
    const reply = receiveMessageOnPort(port)!.message as Reply;
    if ('fault' in reply) throw deviceError(reply.fault.trim());
    return reply.arrays;
  }
}

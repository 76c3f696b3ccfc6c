import type { DeviceReport, Transfers } from '@spinloom/kernels';
import { deviceError, type Connection } from './connection.js';
import type { KernelName, kernels } from './kernels.js';
import type { Argument, Command, DeviceArray } from './protocol.js';

/** Single precision holds every whole number below this. */
const COUNTABLE = 2 ** 24;

type Arguments<Taken> = {
  [I in keyof Taken]: Taken[I] extends number ? number : DeviceArray | Float32Array;
};

function checkCount(count: number): number {
  if (count < COUNTABLE) return count;
  throw deviceError(
    `the problem has ${count} items of one kind, and its kernels count to ${COUNTABLE}`,
  );
}

/**
 * One back end's commands. They run in order, at the latest when something is read. An array that
 * is given to it must stay unchanged until then.
 */
export class Queue {
  private commands: Command[] = [];
  private readonly held = new Set<DeviceArray>();
  private readonly launches: Record<string, number> = {};
  private readonly transfers: Transfers = {
    uploads: 0,
    uploadedBytes: 0,
    downloads: 0,
    downloadedBytes: 0,
  };

  constructor(private readonly connection: Connection) {}

  upload(values: Float32Array): DeviceArray {
    const to = this.newArray();
    this.commands.push({ upload: this.counted(values), to });
    return to;
  }

  uploadIndices(...lists: ArrayLike<number>[]): DeviceArray {
    const values = new Float32Array(lists.reduce((sum, list) => sum + list.length, 0));
    let at = 0;
    for (const list of lists)
      for (let i = 0; i < list.length; i++) values[at++] = checkCount(list[i]);
    return this.upload(values);
  }

  /** The results of all threads, one after another. */
  launch<Name extends KernelName>(
    name: Name,
    threads: number,
    ...given: Arguments<Parameters<(typeof kernels)[Name]>>
  ): DeviceArray {
    const values = (given as Argument[]).map((value) =>
      value instanceof Float32Array ? this.counted(value) : value,
    );
    const to = this.newArray();
    this.commands.push({ launch: name, threads: checkCount(threads), values, to });
    this.launches[name] = (this.launches[name] ?? 0) + 1;
    return to;
  }

  read(...arrays: DeviceArray[]): Float32Array[] {
    const values = this.connection.ask(this.commands.splice(0), arrays);
    this.transfers.downloads++;
    for (const { byteLength } of values) this.transfers.downloadedBytes += byteLength;
    return values;
  }

  /** Reads an array for the last time. */
  take(array: DeviceArray): Float32Array {
    const [values] = this.read(array);
    this.free(array);
    return values;
  }

  free(...arrays: (DeviceArray | undefined)[]): void {
    for (const array of arrays)
      if (array && this.held.delete(array)) this.commands.push({ free: array });
  }

  /** Frees all that is left on the device. */
  close(): void {
    this.commands = this.commands.filter((command) => 'free' in command);
    this.free(...this.held);
    if (this.commands.length > 0) this.connection.send(this.commands.splice(0));
  }

  report(): DeviceReport {
    return {
      ...this.connection.identity,
      launches: { ...this.launches },
      transfers: { ...this.transfers },
    };
  }

  private newArray(): DeviceArray {
    const array = this.connection.newArray();
    this.held.add(array);
    return array;
  }

  private counted(values: Float32Array): Float32Array {
    this.transfers.uploads++;
    this.transfers.uploadedBytes += values.byteLength;
    return values;
  }
}

// What passes between a simulation and the thread that drives the device.
import type { MessagePort } from 'node:worker_threads';
import type { DeviceReport } from '@spinloom/kernels';
import type { KernelName } from './kernels.js';

/** An array on the device. */
export interface DeviceArray {
  readonly id: number;
}

/** A `Float32Array` is uploaded for this one launch. */
export type Argument = number | DeviceArray | Float32Array;

export type Command =
  | { upload: Float32Array; to: DeviceArray }
  | { launch: KernelName; threads: number; values: Argument[]; to: DeviceArray }
  | { free: DeviceArray };

export interface Request {
  commands: Command[];
  /** Without this there is no reply, and a fault is told in the next one. */
  read?: DeviceArray[];
}

export type Reply = { arrays: Float32Array[] } | { fault: string };

export type Identity = Pick<DeviceReport, 'mode' | 'name' | 'software'>;

/** The thread's first message. */
export type Greeting =
  { identity: Identity } | { obstacle: 'package' | 'loading' | 'device'; detail: string };

export interface Line {
  port: MessagePort;
  /** Set to 1 when a reply has been posted. */
  bell: Int32Array;
}

import type { Accelerator, DeviceReport, Resident } from './accelerator.js';
import type { Kernels } from './catalogue.js';

export type HeapArray = Float64Array | Float32Array | Int32Array;

export interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** What a kind of back end supplies: memory, and kernels that work on it. */
export interface Device {
  readonly name: string;
  readonly threads: number;
  readonly kernels: Kernels;
  readonly accelerator?: Accelerator;
  /** Returns a zeroed array. */
  allocate<T extends HeapArray>(type: ArrayType<T>, length: number): T;
  free(array: HeapArray): void;
  close(): void;
}

/** Owns the arrays that operators and solvers work on. They take no other arrays. */
export class Backend {
  /** As under `solver.backend`. */
  readonly name: string;
  /** The number of threads, the caller's included. */
  readonly threads: number;
  /** @internal */
  readonly kernels: Kernels;
  private readonly arrays: HeapArray[] = [];
  private readonly residents: Resident[] = [];
  private readonly scopes = new Set<Backend>();

  /** @internal */
  constructor(
    private readonly device: Device,
    private readonly parent?: Backend,
  ) {
    this.name = device.name;
    this.threads = device.threads;
    this.kernels = device.kernels;
  }

  /** A zeroed array of the given length, or a copy of the given values. It is valid until this scope is disposed. */
  f64(source: number | ArrayLike<number>): Float64Array {
    return this.allocate<Float64Array>(Float64Array, source);
  }

  /** @internal */
  f32(source: number | ArrayLike<number>): Float32Array {
    return this.allocate<Float32Array>(Float32Array, source);
  }

  /** @internal */
  i32(source: number | ArrayLike<number>): Int32Array {
    return this.allocate<Int32Array>(Int32Array, source);
  }

  /** @internal Offers an operator to the device, if there is one, until this scope ends. */
  offload<T extends Resident>(offer: (device: Accelerator) => T | undefined): T | undefined {
    const { accelerator } = this.device;
    const resident = accelerator && offer(accelerator);
    if (resident) this.residents.push(resident);
    return resident;
  }

  /** @internal What the device has done so far, if there is one. */
  deviceReport(): DeviceReport | undefined {
    return this.device.accelerator?.report();
  }

  /** @internal Bytes held here and in the scopes below. */
  get bytes(): number {
    const own = this.arrays.reduce((sum, array) => sum + array.byteLength, 0);
    return [...this.scopes].reduce((sum, scope) => sum + scope.bytes, own);
  }

  /** The same back end, with arrays that can be released ahead of this one's. */
  scope(): Backend {
    const scope = new Backend(this.device, this);
    this.scopes.add(scope);
    return scope;
  }

  /** Releases the arrays of a `scope` that you made. On the root it stops the threads and leaves the arrays readable. */
  dispose(): void {
    if (!this.parent) return this.device.close();
    for (const scope of this.scopes) scope.dispose();
    for (const resident of this.residents.splice(0)) resident.release();
    for (const array of this.arrays.splice(0)) this.device.free(array);
    this.parent.scopes.delete(this);
  }

  private allocate<T extends HeapArray>(type: ArrayType<T>, source: number | ArrayLike<number>): T {
    const array = this.device.allocate(type, typeof source === 'number' ? source : source.length);
    if (typeof source !== 'number') array.set(source);
    this.arrays.push(array);
    return array;
  }
}

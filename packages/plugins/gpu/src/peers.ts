// What we use of the optional peers gpu.js and webgpu. The build must not need them, nor their types.

export interface GpuBuffer {
  getMappedRange(): ArrayBuffer;
  unmap(): void;
}

export interface Adapter {
  info: { vendor: string; device: string; description: string; isFallbackAdapter?: boolean };
}

export interface Context {
  device: {
    limits: { maxStorageBufferBindingSize: number };
    createBuffer(options: { size: number; usage: number; mappedAtCreation: true }): GpuBuffer;
    pushErrorScope(filter: string): void;
    popErrorScope(): Promise<{ message: string } | null>;
  };
}

export interface Dawn {
  globals: { GPUBufferUsage: { STORAGE: number } };
  create(flags: string[]): { requestAdapter(options: object): Promise<Adapter | null> };
}

interface Shape {
  buffer: GpuBuffer;
  output: number[];
  componentCount: number;
  context: Context;
}

export interface BufferResult extends Shape {
  toArray(): Promise<Float32Array>;
  delete(): void;
}

export interface Kernel {
  (...values: (number | Float32Array | BufferResult)[]): Promise<BufferResult>;
  setOutput(output: number[]): void;
  /** What really runs. */
  kernel: { constructor: { mode: string } };
}

export interface Gpu {
  addFunction(source: string, settings: object): void;
  createKernel(source: string, settings: object): Kernel;
}

export interface GpuJs {
  GPU: new (settings: { mode: string }) => Gpu;
  WebGPUContext: { acquire(): Promise<Context> };
  WebGPUBufferResult: new (shape: Shape) => BufferResult;
}

/** A peer that is installed, and fails when it is loaded. */
export class UnloadableError extends Error {}

async function load(name: string): Promise<unknown> {
  try {
    return await import(name);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_MODULE_NOT_FOUND' && message.includes(`package '${name}'`)) throw error;
    throw new UnloadableError(`${name}: ${message}`);
  }
}

export async function loadPeers(): Promise<{ gpuJs: GpuJs; dawn: Dawn }> {
  const { default: gpuJs } = (await load('gpu.js')) as { default: GpuJs };
  if (!gpuJs.WebGPUBufferResult) throw new Error('This version of gpu.js has no WebGPU mode');
  return { gpuJs, dawn: (await load('webgpu')) as Dawn };
}

import { helpers, kernels, type KernelName } from './kernels.js';
import type { Adapter, BufferResult, Context, Dawn, Gpu, GpuJs, Kernel } from './peers.js';
import type { Argument, Command, DeviceArray, Identity } from './protocol.js';

const MODE = 'webgpu';
const SOFTWARE = /llvmpipe|softpipe|lavapipe|swiftshader|basic render/i;
const ERROR_KINDS = ['validation', 'out-of-memory', 'internal'];

/** The system's own interface (Vulkan, Metal or Direct3D), and else OpenGL ES. */
async function findAdapter(dawn: Dawn): Promise<Adapter> {
  for (const [flags, featureLevel] of [
    [[], 'core'],
    [['backend=opengles'], 'compatibility'],
  ] as const) {
    const instance = dawn.create([...flags]);
    const adapter = await instance.requestAdapter({
      featureLevel,
      powerPreference: 'high-performance',
    });
    if (!adapter) continue;
    // gpu.js looks here, and Dawn works only while its instance is referenced.
    const gpu = { instance, requestAdapter: () => Promise.resolve(adapter) };
    Object.defineProperty(globalThis, 'navigator', { value: { gpu } });
    return adapter;
  }
  throw new Error('WebGPU found no adapter');
}

/** Runs commands through gpu.js. */
export class Driver {
  private readonly gpu: Gpu;
  private readonly compiled = new Map<KernelName, Kernel>();
  private readonly arrays = new Map<number, BufferResult>();

  static async open(gpuJs: GpuJs, dawn: Dawn): Promise<Driver> {
    const { info } = await findAdapter(dawn);
    const name = [info.vendor, info.device, info.description].filter(Boolean).join(', ');
    const software = info.isFallbackAdapter === true || SOFTWARE.test(name);
    const context = await gpuJs.WebGPUContext.acquire();
    return new Driver(gpuJs, dawn, context, { mode: MODE, name, software });
  }

  private constructor(
    private readonly gpuJs: GpuJs,
    private readonly dawn: Dawn,
    private readonly context: Context,
    readonly identity: Identity,
  ) {
    this.gpu = new gpuJs.GPU({ mode: MODE });
    for (const { source, returnType } of helpers) {
      const argumentTypes = Array.from({ length: source.length }, () => 'Number');
      this.gpu.addFunction(source.toString(), { argumentTypes, returnType });
    }
  }

  /** WebGPU skips a command that fails and goes on, so its errors have to be asked for. */
  async run(commands: Command[], read: DeviceArray[]): Promise<Float32Array[]> {
    const { device } = this.context;
    for (const kind of ERROR_KINDS) device.pushErrorScope(kind);
    const [outcome] = await Promise.allSettled([this.execute(commands, read)]);
    const errors = await Promise.all(ERROR_KINDS.map(() => device.popErrorScope()));
    const error = errors.find(Boolean);
    if (error) throw new Error(error.message);
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  }

  private async execute(commands: Command[], read: DeviceArray[]): Promise<Float32Array[]> {
    for (const command of commands) {
      if ('free' in command) {
        this.arrays.get(command.free.id)?.delete();
        this.arrays.delete(command.free.id);
      } else if ('upload' in command) this.arrays.set(command.to.id, this.upload(command.upload));
      else
        this.arrays.set(
          command.to.id,
          await this.launch(command.launch, command.threads, command.values),
        );
    }
    return Promise.all(read.map((array) => this.find(array).toArray()));
  }

  private find({ id }: DeviceArray): BufferResult {
    const array = this.arrays.get(id);
    if (!array) throw new Error('An array is used after an error or after its release');
    return array;
  }

  private upload(values: Float32Array): BufferResult {
    const { context } = this;
    const limit = context.device.limits.maxStorageBufferBindingSize;
    if (values.byteLength > limit) {
      const [wanted, allowed] = [values.byteLength, limit].map((bytes) =>
        Math.ceil(bytes / 2 ** 20),
      );
      throw new Error(`An array has ${wanted} MiB, and the device allows ${allowed} MiB`);
    }
    const buffer = context.device.createBuffer({
      size: Math.max(4, values.byteLength),
      usage: this.dawn.globals.GPUBufferUsage.STORAGE,
      mappedAtCreation: true,
    });
    new Float32Array(buffer.getMappedRange()).set(values);
    buffer.unmap();
    return new this.gpuJs.WebGPUBufferResult({
      buffer,
      output: [values.length],
      componentCount: 1,
      context,
    });
  }

  private async launch(
    name: KernelName,
    threads: number,
    values: Argument[],
  ): Promise<BufferResult> {
    const kernel = this.compiled.get(name) ?? this.compile(name, values);
    kernel.setOutput([threads]);
    const result = await kernel(
      ...values.map((value) =>
        typeof value === 'object' && 'id' in value ? this.find(value) : value,
      ),
    );
    const { mode } = kernel.kernel.constructor;
    if (mode !== MODE)
      throw new Error(`gpu.js fell back to its mode ${mode} for the kernel ${name}`);
    // Only flat results can be passed on to another kernel.
    return Object.assign(result, { output: [threads * result.componentCount], componentCount: 1 });
  }

  private compile(name: KernelName, values: Argument[]): Kernel {
    const kernel = this.gpu.createKernel(kernels[name].toString(), {
      argumentTypes: values.map((value) => (typeof value === 'number' ? 'Number' : 'Array')),
      output: [1],
      dynamicOutput: true,
      dynamicArguments: true,
      pipeline: true,
      immutable: true,
      // Otherwise every loop ends silently after 1000 turns.
      loopMaxIterations: 2 ** 30,
    });
    this.compiled.set(name, kernel);
    return kernel;
  }
}

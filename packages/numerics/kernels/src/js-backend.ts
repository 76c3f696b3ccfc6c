import { Backend } from './backend.js';
import { bindKernels, twins, type KernelArgument } from './catalogue.js';

/** The TypeScript twins of the kernels, on one thread. */
export function createJsBackend(): Backend {
  return new Backend({
    name: 'js',
    threads: 1,
    kernels: bindKernels((name) => {
      const twin = twins[name] as (...all: KernelArgument[]) => void;
      return (items, ...rest) => twin(0, items, ...rest);
    }),
    allocate: (type, length) =>
      new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT), 0, length),
    free: () => undefined,
    close: () => undefined,
  });
}

import { createJsBackend, OutOfMemoryError, usableCores, type Backend } from '@spinloom/kernels';
import { InputError } from '@spinloom/quantities';
import type { Settings } from '../input/settings.js';

/** The back end that a scenario asks for, with warnings where it is not what the user expects. */
export async function openBackend(
  { registry, solver: { backend: name, threads } }: Settings,
  warn: (message: string) => void,
): Promise<Backend> {
  const path = ['solver', 'backend'];
  let backend: Backend;
  try {
    backend = await registry.find('backends', name, path)(threads ?? usableCores());
  } catch (error) {
    if (!(error instanceof OutOfMemoryError)) throw error;
    const remedy = 'Raise ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler.';
    if (name !== 'wasm') throw new InputError(error.message, remedy, path);
    warn(
      `${error.message} The run takes the back end js, which is several times slower. ${remedy}`,
    );
    return createJsBackend();
  }
  if (threads !== undefined && backend.threads !== threads)
    warn(`The back end ${name} runs on ${backend.threads} thread(s), not ${threads}.`);
  const device = backend.deviceReport();
  if (device?.software)
    warn(
      `The device is no GPU but a driver in software (${device.name}), and far slower than wasm.`,
    );
  return backend;
}

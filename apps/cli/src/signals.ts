import { constants } from 'node:os';

/** Aborts on Ctrl-C or SIGTERM, with the exit code that the shell expects as its reason. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const)
    process.once(signal, () => stop.abort(128 + constants.signals[signal]));
  return stop.signal;
}

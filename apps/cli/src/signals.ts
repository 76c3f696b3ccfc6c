import { constants } from 'node:os';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The variable that marks the second process of `relaunch`. */
export const RELAUNCHED = 'SPINLOOM_RELAUNCHED';
export const isRelaunched = (): boolean =>
  RELAUNCHED in process.env && process.channel !== undefined;

/** As a shell gives it. */
export const exitCodeOf = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/** Aborts on Ctrl-C or SIGTERM, with the exit code as its reason. A second signal ends the process. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  // A relaunched command gets each signal twice, and its first process sees to a real second one.
  const listen = isRelaunched() ? 'on' : 'once';
  for (const signal of STOP_SIGNALS) process[listen](signal, () => stop.abort(exitCodeOf(signal)));
  return stop.signal;
}

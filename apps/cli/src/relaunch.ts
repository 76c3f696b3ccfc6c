// Some options of Node cannot be set once it runs, so the command starts itself again with them.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { nodeOptions } from '@spinloom/kernels';
import { exitCodeOf, isRelaunched, RELAUNCHED, STOP_SIGNALS } from './signals.js';

/** The exit code of a second process that has done the work; nothing if this one is to do it. */
export async function relaunch(): Promise<number | undefined> {
  const missing = nodeOptions().filter((option) => !process.execArgv.includes(option));
  if (missing.length === 0) {
    // The second process must not outlive a first that was killed.
    if (isRelaunched())
      process.on('disconnect', () => process.kill(process.pid, 'SIGTERM')).channel!.unref();
    return undefined;
  }
  const [script, ...words] = process.argv.slice(1);
  const child = fork(script, words, {
    execArgv: [...process.execArgv, ...missing],
    env: { ...process.env, [RELAUNCHED]: '1' },
  });
  let signals = 0;
  for (const signal of STOP_SIGNALS)
    process.on(signal, () => child.kill(signals++ === 0 ? signal : 'SIGKILL'));
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  return code ?? exitCodeOf(signal);
}

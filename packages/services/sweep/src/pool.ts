import { fork } from 'node:child_process';
import { nodeOptions } from '@spinloom/kernels';
import { from, lastValueFrom, mergeMap } from 'rxjs';
import type { SweepFolder } from './folder.js';

/** Of a crashed process, this much of its last output is kept. */
const TAIL = 600;

/** What runs the points is told. */
export interface Work {
  /** The script of a point's process. */
  worker: string;
  folder: SweepFolder;
  points: number[];
  /** How many may run at once. */
  jobs?: number;
  signal?: AbortSignal;
  /** To be called when a point has its record. */
  ended(point: number): void;
  note(text: string): void;
}

/** A process for each point: only its end gives WASM memory back, and its crash harms no other. */
function runPoint({ worker, folder, signal }: Work, point: number): Promise<string> {
  return new Promise((resolve) => {
    const child = fork(worker, [folder.path, String(point)], {
      execArgv: nodeOptions(),
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const stop = (): void => void (child.connected && child.disconnect());
    let output = '';
    const end = (how: string): void => {
      signal?.removeEventListener('abort', stop);
      resolve(`${how}. ${output}`.trim());
    };
    signal?.addEventListener('abort', stop);
    child.stderr!.on('data', (text) => (output = (output + text).slice(-TAIL)));
    child.on('error', ({ message }) => end(`Its process could not be started: ${message}`));
    child.on('exit', (code, killer) =>
      end(
        killer === 'SIGKILL'
          ? 'Its process was killed, perhaps for lack of memory; then lower --jobs'
          : `Its process ended early, with ${killer ?? `exit code ${code}`}`,
      ),
    );
  });
}

/** Runs the points on this machine. */
export async function runInPool(work: Work): Promise<void> {
  const { folder, points, jobs, signal } = work;
  const runs = from(points).pipe(
    mergeMap(async (point) => {
      if (signal?.aborted) return;
      const ending = await runPoint(work, point);
      // Ctrl-C reaches the points as well, and may be noticed there first.
      await new Promise(setImmediate);
      if (!folder.record(point) && signal?.aborted) return;
      if (!folder.record(point)) folder.fail(point, ending);
      work.ended(point);
    }, jobs),
  );
  await lastValueFrom(runs, { defaultValue: undefined });
}

import { join, resolve } from 'node:path';
import { readSummary } from '@spinloom/io';
import { finalValues, gatherResult, spectraOf, stageFigures } from '@spinloom/report';
import type { SweepHost } from './host.js';
import {
  manifestFile,
  pointName,
  readJson,
  recordFile,
  writeJson,
  type Manifest,
  type PointRecord,
} from './store.js';

async function run(
  host: SweepHost,
  out: string,
  manifest: Manifest,
  point: number,
  signal: AbortSignal,
): Promise<PointRecord | undefined> {
  const { scenario, base, threads, checkpointSeconds, points } = manifest;
  const folder = join(out, pointName(point));
  const set = { 'solver.threads': threads, ...points[point] };
  const simulation = await host.create(scenario, resolve(out, base), set, manifest);
  const { status, warnings } = await simulation.run({
    out: folder,
    resume: true,
    checkpointSeconds,
    signal,
  });
  if (status !== 'completed') return undefined;
  const result = gatherResult(folder);
  const spectra = spectraOf(result);
  const ofStages = result.stages.flatMap((_, index) =>
    stageFigures(result, spectra, index).map((figure) => ({
      ...figure,
      name: `stages.${index}.${figure.name}`,
    })),
  );
  const inputs = readSummary(folder).inputs as PointRecord['inputs'];
  return { status, warnings, figures: [...finalValues(result), ...ofStages], inputs };
}

/** Runs one point of the sweep in `out`, in this process. `which` is its number or, under Slurm, a file that lists the point of each task. */
export async function runPoint(host: SweepHost, out: string, which: string): Promise<void> {
  const point = /^\d+$/.test(which)
    ? Number(which)
    : readJson<number[]>(which)![Number(process.env.SLURM_ARRAY_TASK_ID)];
  const manifest = readJson<Manifest>(manifestFile(out))!;
  // The pool stops a point by disconnecting, which also happens if the sweep is killed.
  const stop = new AbortController();
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => stop.abort());
  if (process.connected === false) stop.abort();
  process.channel?.unref();

  const record = await run(host, out, manifest, point, stop.signal).catch(
    ({ name, message, stack }: Error): PointRecord => {
      process.exitCode = 1;
      const error = name === 'InputError' || name === 'RunError' ? message : stack;
      return { status: 'failed', error, warnings: [], figures: [], inputs: {} };
    },
  );
  if (record) writeJson(recordFile(out, point), { values: manifest.points[point], ...record });
}

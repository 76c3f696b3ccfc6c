// Runs one point. Arguments: the sweep's folder, and the point's number or, under Slurm, a file that
// lists the point of each task.
import { join, resolve } from 'node:path';
import { readSummary } from '@spinloom/io';
import { finalValues, readResult, spectraOf, stageFigures } from '@spinloom/report';
import { create } from '../create.js';
import { constantsOf } from '../stored-constants.js';
import {
  manifestFile,
  pointName,
  readJson,
  recordFile,
  writeJson,
  type Manifest,
  type PointRecord,
} from './store.js';

const [out, which] = process.argv.slice(2);
const point = /^\d+$/.test(which)
  ? Number(which)
  : readJson<number[]>(which)![Number(process.env.SLURM_ARRAY_TASK_ID)];
const manifest = readJson<Manifest>(manifestFile(out))!;
const { scenario, base, threads, checkpointSeconds, points } = manifest;
const folder = join(out, pointName(point));

// The pool stops a point by disconnecting, which also happens if the sweep is killed.
const stop = new AbortController();
for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => stop.abort());
if (process.connected === false) stop.abort();
process.channel?.unref();

async function run(): Promise<PointRecord | undefined> {
  const simulation = await create(
    scenario,
    resolve(out, base),
    {
      set: { 'solver.threads': threads, ...points[point] },
    },
    { pinned: constantsOf(manifest) },
  );
  const { status, warnings } = await simulation.run({
    out: folder,
    resume: true,
    checkpointSeconds,
    signal: stop.signal,
  });
  if (status !== 'completed') return undefined;
  const result = readResult(folder);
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

const record = await run().catch(({ name, message, stack }: Error): PointRecord => {
  process.exitCode = 1;
  const error = name === 'InputError' || name === 'RunError' ? message : stack;
  return { status: 'failed', error, warnings: [], figures: [], inputs: {} };
});
if (record) writeJson(recordFile(out, point), { values: points[point], ...record });

import type { Engine } from '@spinloom/core';
import type { DeviceReport, Transfers } from '@spinloom/kernels';

/** What a device has done in a run. */
export interface DeviceSummary extends DeviceReport {
  /** The mean from one attempted time step to the next of its stage, so without set-up and minimisation. */
  transfersPerStep?: Transfers;
}

const KINDS = ['uploads', 'uploadedBytes', 'downloads', 'downloadedBytes'] as const;

/** Follows a run, and gives what its device has done, if it has one. */
export function watchDevice(engine: Engine): () => DeviceSummary | undefined {
  const { backend } = engine.prepared.surroundings;
  if (!backend.deviceReport()) return () => undefined;
  const mean: Transfers = { uploads: 0, uploadedBytes: 0, downloads: 0, downloadedBytes: 0 };
  let steps = 0;
  let last: { stage: number; transfers: Transfers } | undefined;
  engine.steps.subscribe(() => {
    const stage = engine.outcome.stages.length;
    const { transfers } = backend.deviceReport()!;
    if (last?.stage === stage) {
      steps++;
      for (const kind of KINDS)
        mean[kind] += (transfers[kind] - last.transfers[kind] - mean[kind]) / steps;
    }
    last = { stage, transfers };
  });
  return () => ({
    ...backend.deviceReport()!,
    transfersPerStep: steps > 0 ? { ...mean } : undefined,
  });
}

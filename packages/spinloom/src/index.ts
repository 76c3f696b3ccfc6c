export {
  dispersion,
  spectrum,
  type Dispersion,
  type Peak,
  type Spectrum,
  type SpectrumOptions,
} from '@spinloom/analysis';
export {
  formatQuantity,
  InputError,
  RunError,
  type Column,
  type Forecast,
  type Hysteresis,
  type Mode,
  type PluginDescription,
  type Progress,
  type Sample,
  type Snapshot,
  type SnapshotField,
  type MeshEvent,
  type StepEvent,
} from '@spinloom/core';
export { formatVtu } from '@spinloom/io';
export { plotDispersion, plotSpectrum } from '@spinloom/report';
export {
  ellipticExchange,
  estimateSkyrmion,
  precessingSoliton,
  radialIntegral,
  type SkyrmionInput,
} from '@spinloom/solitons';
export {
  dispersionOf,
  type DispersionOptions,
  type ResultDispersion,
} from './analysis/dispersion-of.js';
export { profileOf, type ProfileOptions } from './analysis/profile-of.js';
export {
  spectrumOf,
  type ResultSpectrum,
  type ResultSpectrumOptions,
} from './analysis/spectrum-of.js';
export { createSimulation, loadSimulation, type CreateOptions, type Scenario } from './create.js';
export { exportResult, type ExportOptions } from './export.js';
export { describeFile, type FieldInfo, type MeshInfo } from './file-info.js';
export type { DeviceSummary } from './device-summary.js';
export type { RunOptions, Simulation, Summary } from './simulation.js';
export type { SweepPoint } from './sweep/combined.js';
export type { Sweep } from './sweep/plan.js';
export { runSweep, type SweepOptions, type SweepResult } from './sweep/run-sweep.js';
export { viewResult, type ViewOptions } from './view.js';
export type { Viewer } from '@spinloom/report';
export { version } from './installation.js';
export { describePlugins } from './reference.js';

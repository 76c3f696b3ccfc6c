export { dispersion, type Dispersion } from './spectra/dispersion.js';
export type { Peak } from './spectra/peaks.js';
export { oscillationAt, oscillationFields, type Oscillation } from './spectra/profile.js';
export { spectrum, type Spectrum, type SpectrumOptions } from './spectra/spectrum.js';

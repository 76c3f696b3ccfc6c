import { fourierTransform, windowed, windowOf } from './fourier.js';
import { findPeaks, roundOff, type Peak } from './peaks.js';
import { evenSampling } from './sampling.js';

/** The amplitudes of a signal on a line, over wavenumber and frequency. */
export interface Dispersion {
  /** In rad/m, rising. A wave with a positive one runs along the line. */
  wavenumbers: number[];
  /** In Hz, from 0. */
  frequencies: number[];
  /** For each wavenumber and frequency, the amplitude of a running wave in the unit of the signal. */
  amplitudes: Float64Array[];
  /** For each wavenumber, the peaks over frequency, strongest first. */
  peaks: Peak[][];
}

const BRANCHES = 4;
/** Peaks below this share of the highest point of the map are left out. */
const FAINT = 1e-4;

/**
 * The map over wavenumber and frequency of a signal on a line. `frames` holds, for each of the
 * equally spaced times in s, its values at points `spacing` metres apart. A `periodic` line needs
 * no window.
 */
export function dispersion(
  times: ArrayLike<number>,
  frames: readonly Float64Array[],
  { spacing, periodic = false }: { spacing: number; periodic?: boolean },
): Dispersion {
  const { count, spacing: interval } = evenSampling(times);
  const points = frames[0].length;
  const [overSpace, overTime] = [fourierTransform(points), fourierTransform(count)];
  const taper = windowOf(periodic ? 'none' : 'hann', points);
  const waves = frames.slice(0, count).map((frame) => {
    const signal = new Float64Array(2 * points);
    taper.forEach((weight, i) => (signal[2 * i] = weight * (frame[i] - frames[0][i])));
    return overSpace(signal);
  });
  const highest = (points - 1) >> 1;
  const orders = Array.from({ length: 2 * highest + 1 }, (_, i) => i - highest);
  const transformOf = (order: number, window: Float64Array): Float64Array => {
    // cos(kx − ωt) has its positive frequency in the bin of −k.
    const bin = (points - order) % points;
    const [signal, imaginary] = [0, 1].map((part) =>
      windowed(
        waves.map((wave) => wave[2 * bin + part]),
        window,
      ),
    );
    for (let n = 0; n < count; n++) signal[2 * n + 1] = imaginary[2 * n];
    return overTime(signal);
  };
  const [hann, flat] = [windowOf('hann', count), windowOf('none', count)];
  const resolution = 1 / (count * interval);
  const frequencies = Array.from({ length: (count >> 1) + 1 }, (_, j) => j * resolution);
  const amplitudes = orders.map((order) => {
    const x = transformOf(order, hann);
    return Float64Array.from(frequencies, (_, j) => 2 * Math.hypot(x[2 * j], x[2 * j + 1]));
  });
  const floor = amplitudes.reduce(
    (level, heights) => heights.reduce((most, height) => Math.max(most, FAINT * height), level),
    roundOff(frames[0]),
  );
  return {
    wavenumbers: orders.map((order) => (2 * Math.PI * order) / (points * spacing)),
    frequencies,
    amplitudes,
    peaks: orders.map((order, i) => {
      const source = transformOf(order, flat);
      return findPeaks({ heights: amplitudes[i], resolution, source, floor, most: BRANCHES });
    }),
  };
}

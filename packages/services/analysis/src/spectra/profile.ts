import { formatQuantity, InputError } from '@spinloom/core';
import { windowOf } from './fourier.js';
import { evenSampling } from './sampling.js';

/** An oscillation re·cos ωt − im·sin ωt of each value of a field. */
export interface Oscillation {
  re: Float64Array;
  im: Float64Array;
}

/** The part of a field that oscillates at `frequency`, with t counted from the first time. Each frame is read once. */
export function oscillationAt(
  frequency: number,
  times: ArrayLike<number>,
  frame: (index: number) => Float64Array,
): Oscillation {
  const { count, spacing } = evenSampling(times);
  if (2 * frequency * spacing >= 1)
    throw new InputError(
      `Snapshots ${formatQuantity(spacing, 's')} apart cannot show ${formatQuantity(frequency, 'Hz')}.`,
      `Run again with snapshots of ${formatQuantity(1 / (3 * frequency), 's')} or less.`,
    );
  const window = windowOf('hann', count);
  const waves = [Math.cos, (angle: number) => -Math.sin(angle)].map((wave) => {
    const values = window.map((_, n) => wave(2 * Math.PI * frequency * spacing * n));
    // Weights that sum to 0 do not see the static part of the field.
    const mean = values.reduce((sum, value, n) => sum + window[n] * value, 0);
    return values.map((value, n) => 2 * window[n] * (value - mean));
  });
  const first = frame(0);
  const [re, im] = waves.map(() => new Float64Array(first.length));
  for (let n = 1; n < count; n++) {
    frame(n).forEach((value, i) => {
      re[i] += waves[0][n] * (value - first[i]);
      im[i] += waves[1][n] * (value - first[i]);
    });
  }
  return { re, im };
}

/** An oscillation as three fields to look at. */
export function oscillationFields(
  { name, components }: { name: string; components: readonly string[] },
  { re, im }: Oscillation,
): { name: string; components: readonly string[]; values: Float64Array }[] {
  const width = components.length;
  const amplitude = new Float64Array(re.length / width);
  re.forEach((_, i) => (amplitude[Math.floor(i / width)] += re[i] ** 2 + im[i] ** 2));
  return [
    { name: `${name}_re`, components, values: re },
    { name: `${name}_im`, components, values: im },
    { name: `${name}_amplitude`, components: [''], values: amplitude.map(Math.sqrt) },
  ];
}

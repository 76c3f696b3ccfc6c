import { InputError, type Path } from '../errors.js';
import { formatQuantity } from '../input/units.js';
import type { Varying } from '../input/varying.js';

const PROBES = 16;
const SURVEY_TIMES = 2048;
/** The spacing at which a step is searched for pulses, and the most samples spent on that. */
const FINEST = 50e-15;
const MOST_SAMPLES = 64;
/** Below this step a defect counts in proportion to the step, so that a jump can be passed. */
const BRIEF = 1e-12;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Given values at a set of points, which may vary in space and time. */
export class Drive {
  /** Whether any component depends on t. */
  readonly variesInTime: boolean;
  /** Whether any component depends on x, y or z. */
  readonly variesInSpace: boolean;
  /** The largest magnitude of a component in the stage; known once the stage has begun. */
  amplitude = 0;
  /** The rms frequency in Hz of its variation over the stage; 0 if it is constant. */
  frequency = 0;
  private readonly place = new Float64Array(4);
  private readonly recent: { t: number; values: Float64Array }[] = [];
  private probes: number[] = [];

  /** @internal */
  constructor(
    private readonly components: readonly Varying[],
    private readonly points: Float64Array,
    private readonly path: Path,
  ) {
    this.variesInTime = components.some(({ variesInTime }) => variesInTime);
    this.variesInSpace = components.some(({ variesInSpace }) => variesInSpace);
  }

  /**
   * All components of each point in turn, at a time in s. The array is valid until three other times
   * have been asked for.
   */
  at(time: number): Float64Array {
    const t = this.variesInTime ? time : 0;
    const { recent, components } = this;
    const found = recent.findIndex((entry) => entry.t === t);
    const width = components.length;
    const entry =
      found >= 0
        ? recent.splice(found, 1)[0]
        : recent.length === 3
          ? recent.pop()!
          : { t, values: new Float64Array((width * this.points.length) / 3) };
    const { values } = entry;
    for (let c = 0; found < 0 && c < width; c++) {
      for (let i = c, point = 0; i < values.length; i += width, point++) {
        values[i] =
          point === 0 || components[c].variesInSpace ? this.value(c, point, t) : values[c];
      }
    }
    entry.t = t;
    recent.unshift(entry);
    return values;
  }

  /** @internal Finds the amplitude over a stage and the points to watch. Throws where a value is not finite. */
  survey(start: number, duration: number): void {
    const width = this.components.length;
    const count = this.points.length / 3;
    try {
      for (const { waveform } of this.components) waveform?.checkCovers(start, start + duration);
    } catch (error) {
      throw error instanceof InputError ? error.at(this.path) : error;
    }
    const scattered = (n: number): number[] => {
      const inside = Array.from(
        { length: n },
        (_, i) => start + duration * (((i + 1) * GOLDEN) % 1),
      );
      return this.variesInTime && duration > 0 ? [start, start + duration, ...inside] : [start];
    };
    const peaks = new Float64Array(count);
    for (const t of scattered(6)) {
      this.at(t).forEach(
        (value, i) =>
          (peaks[Math.floor(i / width)] = Math.max(peaks[Math.floor(i / width)], Math.abs(value))),
      );
    }
    const strongest = Array.from(peaks.keys())
      .sort((a, b) => peaks[b] - peaks[a])
      .slice(0, PROBES / 2);
    const spread = Array.from({ length: PROBES / 2 }, (_, i) =>
      Math.floor(count * ((i * GOLDEN) % 1)),
    );
    this.probes = this.variesInSpace
      ? [...new Set([...strongest, ...spread])]
      : strongest.slice(0, 1);
    this.amplitude = peaks[strongest[0]] ?? 0;
    for (const { waveform } of this.components) {
      waveform?.eachSample(start, start + duration, (_, value) => {
        this.amplitude = Math.max(this.amplitude, Math.abs(value));
      });
    }
    const times = scattered(SURVEY_TIMES);
    const dt = 1e-7 * duration;
    let variance = 0,
      slopes = 0;
    for (const point of this.probes) {
      for (let c = 0; c < width; c++) {
        const values = times.map((t) => this.value(c, point, t));
        const mean = values.reduce((sum, value) => sum + value) / values.length;
        values.forEach((value, i) => {
          this.amplitude = Math.max(this.amplitude, Math.abs(value));
          variance += (value - mean) ** 2;
          if (i >= 2) slopes += ((this.value(c, point, times[i] + dt) - value) / dt) ** 2;
        });
      }
    }
    this.frequency = slopes > 0 ? Math.sqrt(slopes / variance) / (2 * Math.PI) : 0;
  }

  /** @internal The relative error of taking the drive as linear over a step: (ωk)²/24 for a sine. */
  error(t: number, k: number): number {
    const samples = Math.min(MOST_SAMPLES, Math.max(4, Math.ceil(k / FINEST)));
    let defect = 0;
    for (let c = 0; c < this.components.length; c++) {
      for (const point of this.components[c].variesInTime ? this.probes : []) {
        const first = this.value(c, point, t),
          change = this.value(c, point, t + k) - first;
        // No pulse of a table can hide between the samples below.
        this.components[c].waveform?.eachSample(t, t + k, (time, value) => {
          defect = Math.max(defect, Math.abs(value - first - (change * (time - t)) / k));
        });
        for (let i = 1; i < samples; i++) {
          defect = Math.max(
            defect,
            Math.abs(this.value(c, point, t + (k * i) / samples) - first - (change * i) / samples),
          );
        }
      }
    }
    return defect === 0
      ? 0
      : (Math.min(1, k / BRIEF) * defect) / (3 * Math.max(defect, this.amplitude));
  }

  private value(component: number, point: number, t: number): number {
    const { place, points } = this;
    for (let d = 0; d < 3; d++) place[d] = points[3 * point + d];
    place[3] = t;
    const value = this.components[component].evaluate(place);
    if (Number.isFinite(value)) return value;
    const where = [...place.subarray(0, 3)].map((x) => formatQuantity(x, 'm')).join(', ');
    throw new InputError(
      `The expression gives ${value} at (${where}) and t = ${formatQuantity(t, 's')}.`,
      'Make it finite everywhere and at all times; sinc(x) is sin(x)/x.',
      this.path,
    );
  }
}

/** The components at each point at t = 0, for an initial state. */
export function valuesAt(
  components: readonly Varying[],
  points: Float64Array,
  path: Path,
): Float64Array {
  return new Drive(components, points, path).at(0);
}

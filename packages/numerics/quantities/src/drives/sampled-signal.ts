import { scatter, type Extent, type Signal } from './signal.js';

/** The spacing at which a step is searched, and the most samples spent on a point. */
const FINEST = 50e-15;
const MOST_SAMPLES = 64;
const SURVEY_TIMES = 256;

/** A function that a program has written itself. Its inside is unknown, so all its points are sampled. */
export class SampledSignal implements Signal {
  readonly brief = 1e-12;

  constructor(
    private readonly count: number,
    private readonly value: (point: number, t: number) => number,
  ) {}

  survey(start: number, end: number): Extent {
    const extent = { amplitude: 0, swing: 0, point: 0, t: start };
    const times = [start, end, ...scatter(start, end, SURVEY_TIMES)];
    for (let point = 0; point < this.count; point++) {
      const first = this.value(point, start);
      for (const t of times) {
        const value = this.value(point, t);
        extent.amplitude = Math.max(extent.amplitude, Math.abs(value));
        if (Math.abs(value - first) > extent.swing)
          Object.assign(extent, { swing: Math.abs(value - first), point, t });
      }
    }
    // No edge is known, so a pulse's flanks are passed by short steps, measured against all of its size.
    return { ...extent, swing: Math.max(extent.swing, extent.amplitude) };
  }

  defect(t: number, k: number): number {
    const samples = Math.min(MOST_SAMPLES, Math.max(4, Math.ceil(k / FINEST)));
    let defect = 0;
    for (let point = 0; point < this.count; point++) {
      const first = this.value(point, t);
      const change = this.value(point, t + k) - first;
      for (let i = 1; i < samples; i++) {
        const value = this.value(point, t + (k * i) / samples);
        defect = Math.max(defect, Math.abs(value - first - (change * i) / samples));
      }
    }
    return defect;
  }

  nextEdge(): undefined {
    return undefined;
  }
}

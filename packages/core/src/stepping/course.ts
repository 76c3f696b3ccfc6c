import { lenient, persistentNumbers } from '../bus/persistent.js';
import type { Persistent } from '../contract/persistent.js';
import { nextSegment, wholeSegment, type Cutting } from './segments.js';
import { TICKS } from './step-control.js';

/** A step of size k that ends at the time `end`. It takes so many ticks of its segment. */
export interface Stride {
  k: number;
  end: number;
  ticks: number;
}

/** Where a stage stands on its way to the next output: in which segment, and how far into it. */
export class Course {
  /** The segment under way: its start, and the ticks left. */
  private readonly interval = { start: 0, left: 0 };
  /** The next output, the segment's end and length, and the steps since the last jump. */
  private readonly state = { output: NaN, end: NaN, length: NaN, sinceJump: Infinity };
  readonly parts: Record<string, Persistent> = {
    interval: persistentNumbers(this.interval),
    course: lenient(persistentNumbers(this.state)),
  };

  /** Without `cutting`, steps do not end on the edges of drives. */
  constructor(
    private readonly fixedStep: number | undefined,
    private readonly cutting: Omit<Cutting, 'afterJump'> | undefined,
    private readonly warn: (message: string) => void,
  ) {}

  get stepsSinceJump(): number {
    return this.state.sinceJump;
  }

  /** Heads from the time t for an output. */
  aim(t: number, output: number): void {
    if (this.state.output === output) return;
    // A checkpoint of release 0.1.0 arrives here too, since it does not say where its segment ends.
    this.interval.left = 0;
    this.state.output = output;
    const { length } = wholeSegment(t, output);
    if (this.fixedStep && length / this.ticksOf(length) < 0.999 * this.fixedStep)
      this.warn(
        'solver.step does not divide the time between two outputs, so it is shortened until it does.',
      );
  }

  arrived(t: number): boolean {
    return this.interval.left <= 0 && t >= this.state.output;
  }

  /**
   * The next step from t. One across a jump takes no ticks. Unless the step is fixed, `choose` gives
   * its ticks from the segment's length and the ticks left; 0 if no step is short enough.
   */
  next(t: number, choose: (length: number, left: number) => number): Stride | undefined {
    const { interval, state, cutting } = this;
    if (interval.left <= 0) {
      const { end, length, jump } = cutting
        ? nextSegment(t, state.output, { ...cutting, afterJump: state.sinceJump === 0 })
        : wholeSegment(t, state.output);
      if (jump) return { k: length, end, ticks: 0 };
      Object.assign(state, { end, length });
      Object.assign(interval, { start: t, left: this.ticksOf(length) });
    }
    const [{ start, left }, { length }] = [interval, state];
    const total = this.ticksOf(length);
    const ticks = this.fixedStep ? 1 : choose(length, left);
    const end = ticks === left ? state.end : start + (length * (total - left + ticks)) / total;
    return ticks === 0 ? undefined : { k: length * (ticks / total), end, ticks };
  }

  take({ ticks }: Stride): void {
    this.interval.left -= ticks;
    this.state.sinceJump = ticks === 0 ? 0 : this.state.sinceJump + 1;
  }

  /** A fixed step is one tick. */
  private ticksOf(length: number): number {
    return this.fixedStep ? Math.ceil((length / this.fixedStep) * (1 - 1e-8)) : TICKS;
  }
}

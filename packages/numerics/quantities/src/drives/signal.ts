/** A time at which a drive is not smooth. */
export interface Edge {
  /** In s. */
  t: number;
  /** The size of the jump as a share of the drive's swing; 0 at a corner. */
  jump: number;
}

/** Where to look for edges. */
export interface EdgeSearch {
  from: number;
  to: number;
  /** Corners count only from this time on, and only if they stand out by this share of the swing. */
  corners?: { from: number; share: number };
}

/** What a signal does in a stage. */
export interface Extent {
  /** The largest magnitude. */
  amplitude: number;
  /** The largest change at any one point. */
  swing: number;
  /** The point of that change, and its time. */
  point: number;
  t: number;
}

/** One component of a drive, as a function of time at all its points. */
export interface Signal {
  /** Steps shorter than this count in proportion to their length, so that they pass any singularity. */
  readonly brief: number;
  /** Called before the other methods. */
  survey(start: number, end: number): Extent;
  /**
   * The largest distance from a straight line over the step from t to t + k. One of more than
   * a few times `allowed` is never missed, though it may be understated.
   */
  defect(t: number, k: number, allowed: number): number;
  /** The first edge. */
  nextEdge(search: EdgeSearch): Edge | undefined;
}

/** A smaller jump, as a share of the swing, is round-off at a corner. */
export const LEAST_JUMP = 1e-6;

/** Within this many seconds of t, two times are one: far above the rounding of t, far below any motion. */
export function blur(t: number): number {
  return Math.max(1e-21, 1e-11 * t);
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Numbers between `from` and `to` that share no period with anything. */
export function scatter(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + (to - from) * (((i + 1) * GOLDEN) % 1));
}

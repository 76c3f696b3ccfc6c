// The time between two outputs is cut at the edges of the drives.
import { blur, type Drive, type Edge, type EdgeSearch } from '@spinloom/quantities';

/** The relative rounding of a segment's length. */
const ROUNDING = 1e-8;
/** A corner within this share of a step from either end of a segment is left to the error control. */
const NEAR = 1e-4;
/** The first step after a jump is of first order, so it takes only this share of a usual one. */
const LEAD_IN = 1 / 16;

/** A time without a jump, which is divided into steps; or the one step across a jump. */
export interface Segment {
  end: number;
  /** What the steps add up to. It is rounded, so that equal segments give equal steps however late they come. */
  length: number;
  jump: boolean;
}

export interface Cutting {
  drives: readonly Drive[];
  /** The fixed step, or the longest one. */
  step: number;
  tolerance: number;
  /** Whether the segment follows a jump. */
  afterJump: boolean;
}

/** The first edge of any drive. Of those that come together, the greatest jump. */
export function firstEdge(drives: readonly Drive[], search: EdgeSearch): Edge | undefined {
  const edges = drives.flatMap((drive) => drive.edges(search));
  const t = Math.min(...edges.map((edge) => edge.t));
  return edges.filter((edge) => edge.t <= t + blur(t)).sort((a, b) => b.jump - a.jump)[0];
}

export function wholeSegment(start: number, end: number): Segment {
  return { end, length: Number((end - start).toPrecision(9)), jump: false };
}

/** The segment from `start` on, which ends at the output time `output` or before it. */
export function nextSegment(start: number, output: number, cutting: Cutting): Segment {
  const { drives, step, tolerance, afterJump } = cutting;
  const near = NEAR * Math.min(step, output - start);
  const edge = firstEdge(drives, {
    from: start,
    to: output + blur(output) + ROUNDING * (output - start),
    corners: { from: start + near, share: tolerance },
  });
  let end = output;
  if (edge && edge.jump > 0) {
    const margin = blur(edge.t);
    const reached = Math.min(edge.t, output);
    if (reached - start <= 2 * margin) {
      end = output <= edge.t + 2 * margin ? output : edge.t + margin;
      return { end, length: end - start, jump: true };
    }
    end = edge.t > output + margin ? output : reached - margin;
  } else if (edge && edge.t < output - near) end = edge.t;
  if (afterJump && end - start > 64 * blur(end))
    return wholeSegment(start, start + LEAD_IN * Math.min(step, end - start));
  // Rounded down, so that no step looks beyond a jump, or at the 0/0 of a sin(u)/u.
  const shortened = edge?.jump || end < output ? end - ROUNDING * (end - start) : end;
  return { ...wholeSegment(start, shortened), end };
}

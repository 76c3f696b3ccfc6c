// Interval arithmetic that also bounds how a value moves in time.

/** What is certain of f(x, t) for x in a set of places and t in an interval. */
export interface Bounds {
  low: number;
  high: number;
  /** The most that f changes at any one place. */
  change: number;
  /** The most that |∂f/∂t| and |∂²f/∂t²| reach; infinite at a jump, and the second at a corner. */
  slope: number;
  bend: number;
  /** Whether f may jump in time. */
  jumps: boolean;
}

/** A product in which 0 outweighs infinity: a factor that is exactly 0 hides all else. */
export const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);
export const largest = ({ low, high }: Bounds): number => Math.max(-low, high);
export const smallest = ({ low, high }: Bounds): number => Math.max(0, low, -high);

/** NaN stands for a limit that is not known. */
export function bounds(
  low: number,
  high: number,
  change = 0,
  slope = 0,
  bend = 0,
  jumps = false,
): Bounds {
  if (Number.isNaN(low)) low = -Infinity;
  if (Number.isNaN(high)) high = Infinity;
  if (change === 0 || low === high)
    return { low, high, change: 0, slope: 0, bend: 0, jumps: false };
  const known = (limit: number): number => (Number.isNaN(limit) ? Infinity : limit);
  change = Math.min(known(change), high - low);
  return { low, high, change, slope: known(slope), bend: known(bend), jumps };
}

/** A value that may leap between `low` and `high`, if any of its causes moves. */
export function leaping(low: number, high: number, ...causes: Bounds[]): Bounds {
  const moves = causes.some(({ change }) => change > 0);
  return bounds(low, high, moves ? Infinity : 0, Infinity, Infinity, true);
}

export function negate(a: Bounds): Bounds {
  return { ...a, low: -a.high, high: -a.low };
}

export function add(a: Bounds, b: Bounds): Bounds {
  return bounds(
    a.low + b.low,
    a.high + b.high,
    a.change + b.change,
    a.slope + b.slope,
    a.bend + b.bend,
    a.jumps || b.jumps,
  );
}

export function multiply(a: Bounds, b: Bounds): Bounds {
  const [A, B] = [largest(a), largest(b)];
  const corners = [
    times(a.low, b.low),
    times(a.low, b.high),
    times(a.high, b.low),
    times(a.high, b.high),
  ];
  return bounds(
    Math.min(...corners),
    Math.max(...corners),
    times(A, b.change) + times(B, a.change),
    times(A, b.slope) + times(B, a.slope),
    times(A, b.bend) + times(B, a.bend) + 2 * times(a.slope, b.slope),
    a.jumps || b.jumps,
  );
}

/** The chain rule for a continuous g(a) with values between two numbers, |g′| ≤ first and |g″| ≤ second. */
export function chain(a: Bounds, from: number, to: number, first: number, second: number): Bounds {
  return bounds(
    Math.min(from, to),
    Math.max(from, to),
    a.change === 0 ? 0 : Math.max(Number.MIN_VALUE, times(first, a.change)),
    times(first, a.slope),
    times(first, a.bend) + times(second, a.slope ** 2),
    a.jumps,
  );
}

/** One of two values, which does not change from the one to the other in time. */
export function either(a: Bounds, b: Bounds): Bounds {
  return bounds(
    Math.min(a.low, b.low),
    Math.max(a.high, b.high),
    Math.max(a.change, b.change),
    Math.max(a.slope, b.slope),
    Math.max(a.bend, b.bend),
    a.jumps || b.jumps,
  );
}

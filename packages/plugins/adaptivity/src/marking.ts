// Bulk marking (Dörfler), repeated on predicted indicators so that one change of mesh is enough.
// A bisection divides the sum of η² over a tetrahedron by 2^(2/3), and its largest η² by 2^(5/3).
export const GAIN: number = 2 ** (2 / 3);
/** One change halves or doubles an edge at most. */
const REACH = 3;
/** Indicators are ranked in steps of a sixth of a bisection, over this many steps below the goal. */
const RANKS_PER_LEVEL = 6;
const RANKS = 400;

export interface Bulk {
  /** The sum of η² that the new mesh should have. */
  goal: number;
  /** Each round refines the smallest set with this share of η². */
  refine: number;
  /** The largest set is coarsened that adds no more than this share of the goal. */
  coarsen: number;
  maxLevel: number;
}

/** How often to bisect each tetrahedron, or with a negative mark to merge it. */
export function bulkMarks(
  squares: Float64Array,
  levels: Uint8Array,
  { goal, refine, coarsen, maxLevel }: Bulk,
): Int8Array {
  // Rank 0 has the largest indicators. Equal ones share a rank, so a symmetric state is marked symmetrically.
  const top =
    squares.reduce((largest, square) => Math.max(largest, square), goal) * (2 * GAIN) ** REACH;
  const ranks = Int16Array.from(squares, (square) =>
    Math.min(RANKS, Math.floor((RANKS_PER_LEVEL * Math.log(top / square)) / Math.log(2 * GAIN))),
  );
  const rank = (e: number, mark: number): number => Math.max(0, ranks[e] + RANKS_PER_LEVEL * mark);
  const factors = Array.from({ length: 2 * REACH + 1 }, (_, i) => GAIN ** (REACH - i));
  const after = (e: number, mark: number): number => squares[e] * factors[mark + REACH];
  const marks = new Int8Array(squares.length);
  const sums = new Float64Array(RANKS + RANKS_PER_LEVEL * REACH + 1);

  levels.forEach((level, e) => {
    for (let mark = -1; mark >= -Math.min(REACH, level); mark--)
      sums[rank(e, mark)] += after(e, mark) - after(e, mark + 1);
  });
  let cost = 0;
  const spared = sums.findLastIndex((sum) => (cost += sum) > coarsen * goal);
  levels.forEach((level, e) => {
    while (coarsen > 0 && marks[e] > -Math.min(REACH, level) && rank(e, marks[e] - 1) > spared)
      marks[e]--;
  });

  const open = (e: number): boolean => marks[e] < Math.min(REACH, maxLevel - levels[e]);
  for (;;) {
    let [total, reducible] = [0, 0];
    sums.fill(0);
    for (let e = 0; e < marks.length; e++) {
      const square = after(e, marks[e]);
      total += square;
      if (!open(e)) continue;
      reducible += square;
      sums[rank(e, marks[e])] += square;
    }
    // What cannot be refined, such as a singularity, is no reason to refine all the rest.
    if (total <= goal || reducible <= Math.max(goal, total - reducible) / 4) return marks;
    let bulk = 0;
    const last = sums.findIndex((sum) => (bulk += sum) >= (1 - 1e-9) * refine * reducible);
    for (let e = 0; e < marks.length; e++) if (open(e) && rank(e, marks[e]) <= last) marks[e]++;
  }
}

import { InputError } from '../errors.js';
import { TIME, type Tree } from '../formulas/formula-tree.js';
import { formatQuantity } from '../units.js';
import { largest, type Bounds } from '../formulas/bounds.js';
import { boundsOf, during } from '../formulas/formula-bounds.js';
import { classify, type Cluster } from './point-classes.js';
import {
  blur,
  LEAST_JUMP,
  scatter,
  type Edge,
  type EdgeSearch,
  type Extent,
  type Signal,
} from './signal.js';

/** The bounds overstate a smooth formula by up to this factor, which is not worth a closer look. */
const SLACK = 4;
/** The most pieces that are looked at for an extreme, and the most false alarms in a search for an edge. */
const MOST = { pieces: 3000, alarms: 5000 };

/** Some points over some time. */
interface Piece {
  cluster: Cluster;
  from: number;
  to: number;
}

/** A formula, searched by branch and bound over its points and the time, so that no pulse can hide. */
export class FormulaSignal implements Signal {
  readonly brief = 1e-16;
  private readonly reduced: Tree;
  private readonly root: Cluster;
  private swing = 0;

  constructor(
    tree: Tree,
    points: Float64Array,
    private readonly value: (point: number, t: number) => number,
  ) {
    ({ reduced: this.reduced, root: this.root } = classify(tree, points));
  }

  survey(start: number, end: number): Extent {
    const { value } = this;
    const size = this.extreme(start, end, largest, 1.02, (point, t) => Math.abs(value(point, t)));
    const change = (point: number, t: number): number =>
      Math.abs(value(point, t) - value(point, start));
    const { found, point, t } = this.extreme(start, end, (f) => f.change, 2.1, change);
    this.swing = found;
    return { amplitude: size.found, swing: found, point, t };
  }

  defect(t: number, k: number, allowed: number): number {
    const limit = (inputs: Bounds[], from: number, to: number): number => {
      const { change, slope, bend } = this.over(inputs, from, to);
      return Math.min(change, (slope * (to - from)) / 2, (bend * (to - from) ** 2) / 8);
    };
    let found = 0;
    // A step that is far too long needs no closer look either.
    const settled = (most: number): boolean =>
      most <= Math.max(2 * found, SLACK * allowed) || found > 100 * allowed;
    const searchPoint = ({ one, point }: Cluster): void => {
      const first = this.value(point, t);
      const rate = (this.value(point, t + k) - first) / k;
      const split = (from: number, to: number, left: number, right: number): void => {
        const middle = (from + to) / 2;
        const gap = Math.abs(this.value(point, middle) - first - rate * (middle - t));
        found = Math.max(found, gap);
        if (to - from < blur(to)) return;
        for (const [a, b, atA, atB] of [
          [from, middle, left, gap],
          [middle, to, gap, right],
        ])
          if (b - a > k / 3 || !settled(Math.max(atA, atB) + limit(one, a, b)))
            split(a, b, atA, atB);
      };
      split(t, t + k, 0, 0);
    };
    // The likeliest point is always looked at, so that the estimate is smooth from step to step.
    const search = (cluster: Cluster, most: number, likeliest: boolean): void => {
      if (most === 0 || (!likeliest && settled(most))) return;
      if (!cluster.halves) return searchPoint(cluster);
      const halves = cluster.halves();
      const limits = halves.map(({ all }) => limit(all, t, t + k));
      const i = Number(limits[1] > limits[0]);
      search(halves[i], limits[i], likeliest);
      search(halves[1 - i], limits[1 - i], false);
    };
    search(this.root, limit(this.root.all, t, t + k), true);
    return found;
  }

  nextEdge({ from, to, corners }: EdgeSearch): Edge | undefined {
    const gap = (point: number, t: number, reach: number): [number, number] =>
      [-reach, reach].map((shift) =>
        this.value(point, Math.min(to, Math.max(from, t + shift))),
      ) as [number, number];
    const jump = this.first(
      from,
      to,
      (f) => f.jumps,
      (point, t) => {
        const [before, after] = gap(point, t, blur(t) / 2);
        const share = Math.abs(after - before) / Math.max(this.swing, Math.abs(after - before));
        return share > LEAST_JUMP ? share : 0;
      },
    );
    if (jump?.size === 0) throw undecided(jump.t);
    // A corner that cannot be found is left to the error control.
    const end = jump ? jump.t - (corners ? corners.from - from : 0) : to;
    const corner =
      corners &&
      this.first(
        corners.from,
        end,
        (f) => f.bend === Infinity,
        (point, t) => {
          const reach = Math.min(corners.from - from, to - t);
          const [before, after] = gap(point, t, reach);
          const turn = Math.abs(before + after - 2 * this.value(point, t)) / reach;
          return Number(turn * (to - from) > corners.share * this.swing);
        },
      );
    return corner?.size ? { t: corner.t, jump: 0 } : jump && { t: jump.t, jump: jump.size };
  }

  /**
   * The first time at which the bounds stay `suspect` however closely one looks, and `sizeAt` a point
   * confirms it. A size of 0 tells that the search got stuck in false alarms there.
   */
  private first(
    start: number,
    end: number,
    suspect: (f: Bounds) => boolean,
    sizeAt: (point: number, t: number) => number,
  ): { t: number; size: number } | undefined {
    let first: { t: number; size: number } | undefined;
    /** False alarms that follow each other without a gap. */
    const alarms = { count: 0, until: NaN };
    const search = (cluster: Cluster, from: number, to: number): void => {
      // Of those that come together, the greatest counts.
      if (first) to = Math.min(to, first.t + blur(first.t));
      if (to <= from || !suspect(this.over(cluster.all, from, to))) return;
      const narrow = to - from <= blur(to) / 4;
      const t = (from + to) / 2;
      if (cluster.halves && (narrow || !suspect(this.over(cluster.one, from, to))))
        return cluster.halves().forEach((half) => search(half, from, to));
      if (!narrow) return (search(cluster, from, t), search(cluster, t, to));
      const size = sizeAt(cluster.point, t);
      if (size === 0 && to !== alarms.until) {
        alarms.count = from === alarms.until ? alarms.count + 1 : 0;
        alarms.until = to;
      }
      if (size === 0 && alarms.count <= MOST.alarms) return;
      if (!first || first.t - t > blur(t) || size > first.size) first = { t, size };
    };
    search(this.root, start, end);
    return first;
  }

  private over(inputs: Bounds[], from: number, to: number): Bounds {
    inputs[TIME] = during(from, to);
    return boundsOf(this.reduced, inputs);
  }

  /** The greatest `measure`, until no piece has a `limit` over `margin` times that. The likeliest pieces come first. */
  private extreme(
    start: number,
    end: number,
    limit: (f: Bounds) => number,
    margin: number,
    measure: (point: number, t: number) => number,
  ): { found: number; point: number; t: number } {
    let best = { found: 0, point: this.root.point, t: start };
    const look = (point: number, t: number): void => {
      const found = measure(point, t);
      if (found > best.found) best = { found, point, t };
    };
    /** In rising order of their limits. Of equal ones the newest is last. */
    const open: (Piece & { most: number })[] = [];
    const offer = ({ cluster, from, to }: Piece): void => {
      look(cluster.point, scatter(from, to, 1)[0]);
      const most = limit(this.over(cluster.all, from, to));
      if (most <= margin * best.found || (!cluster.halves && to - from < blur(to))) return;
      const after = open.findLastIndex((other) => other.most <= most);
      open.splice(after + 1, 0, { cluster, from, to, most });
    };
    for (const t of [start, end, ...scatter(start, end, 32)]) look(best.point, t);
    offer({ cluster: this.root, from: start, to: end });
    for (let left = MOST.pieces; left > 0 && open.length > 0; left--) {
      const { cluster, from, to, most } = open.pop()!;
      if (most <= margin * best.found) break;
      const middle = (from + to) / 2;
      const byPlace = to - from < blur(to) || limit(this.over(cluster.one, from, to)) < most;
      if (cluster.halves && byPlace)
        for (const half of cluster.halves()) offer({ cluster: half, from, to });
      else {
        offer({ cluster, from: middle, to });
        offer({ cluster, from, to: middle });
      }
    }
    return best;
  }
}

function undecided(t: number): InputError {
  return new InputError(
    `Near t = ${formatQuantity(t, 's')} the expression stays on the verge of switching, so the time of its jump cannot be found.`,
    'Simplify the comparison, so that its two sides cross and do not run together.',
  );
}

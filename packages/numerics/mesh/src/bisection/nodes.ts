import type { Mesh } from '../mesh.js';
import { EdgeTable } from './edge-table.js';

/** The nodes of a coarse mesh, followed by the midpoints of bisected edges. */
export class Nodes {
  readonly points: number[];
  /** Periodic copies share a family, which is named after the first of them. */
  readonly family: number[];
  /** Across which periods a copy lies from the others, as digits in base 3. */
  private readonly shift: number[];
  /** For each family, the newest node on one of its edges. */
  private readonly newest: number[];
  private readonly midpoints = new EdgeTable();
  private readonly families = new EdgeTable();
  private readonly lengths = new EdgeTable();
  /** Lengths that differ by less are equal, so that round-off does not decide between edges. */
  private readonly grain: number;

  constructor(private readonly coarse: Mesh) {
    const { points, periodic } = coarse;
    const { low, high } = coarse.bounds();
    this.points = Array.from(points);
    this.family = Array.from({ length: coarse.nodeCount }, (_, i) => periodic?.image[i] ?? i);
    this.shift = this.family.map((image, node) =>
      (periodic?.axes ?? []).reduce(
        (code, d) =>
          3 * code + Number(points[3 * node + d] - points[3 * image + d] > (high[d] - low[d]) / 2),
        0,
      ),
    );
    this.newest = this.family.map(() => -1);
    this.grain = Math.PI * 1e-10 * Math.hypot(...high.map((x, d) => x - low[d]));
  }

  /** −1 if the edge is whole. */
  midpoint(p: number, q: number): number {
    return this.midpoints.get(p, q);
  }

  /** Whether the edge, or a periodic copy of it, has a midpoint. */
  isCut(p: number, q: number): boolean {
    return this.families.get(this.family[p], this.family[q], this.shift[p] - this.shift[q]) >= 0;
  }

  /** Whether an edge at a node, or at a copy of it, was cut since there were `count` nodes. */
  touched(node: number, count: number): boolean {
    return this.newest[this.family[node]] >= count;
  }

  /** The midpoint of an edge, which is added if it is new. */
  cut(p: number, q: number): number {
    const known = this.midpoint(p, q);
    if (known >= 0) return known;
    const { points, family, shift, families } = this;
    [p, q] = this.directed(p, q);
    const node = family.length;
    const edge = [family[p], family[q], shift[p] - shift[q]] as const;
    const first = families.get(...edge);
    family.push(first >= 0 ? first : families.set(...edge, node));
    shift.push(shift[p]);
    this.newest.push(-1);
    this.newest[family[p]] = this.newest[family[q]] = node;
    for (let d = 0; d < 3; d++) points.push((points[3 * p + d] + points[3 * q + d]) / 2);
    return this.midpoints.set(p, q, 0, node);
  }

  /** Of some coarse edges, the index of the longest. Periodic copies agree on it, in ties too. */
  longest(edges: readonly (readonly number[])[]): number {
    const { points, family, shift } = this;
    const ranks = edges.map((ends) => {
      const [p, q] = this.directed(ends[0], ends[1]);
      const length = Math.hypot(...[0, 1, 2].map((d) => points[3 * p + d] - points[3 * q + d]));
      const tag = shift[p] - shift[q];
      let grains = this.lengths.get(family[p], family[q], tag);
      if (grains < 0)
        grains = this.lengths.set(family[p], family[q], tag, Math.round(length / this.grain));
      return [grains, family[p], family[q], tag];
    });
    const exceeds = (a: number[], b: number[]): boolean => {
      const first = a.findIndex((value, i) => value !== b[i]);
      return a[first] > b[first];
    };
    return ranks.reduce((best, rank, i) => (exceeds(rank, ranks[best]) ? i : best), 0);
  }

  /** As `Mesh.periodic`. */
  periodicity(): Mesh['periodic'] {
    if (!this.coarse.periodic) return undefined;
    const { family, shift } = this;
    const lowest = Int32Array.from(family);
    family.forEach((first, node) => {
      if (shift[node] < shift[lowest[first]]) lowest[first] = node;
    });
    return { axes: this.coarse.periodic.axes, image: Int32Array.from(family, (f) => lowest[f]) };
  }

  /** The ends of an edge in an order that its periodic copies share. */
  private directed(p: number, q: number): [number, number] {
    return (this.family[p] - this.family[q] || this.shift[p] - this.shift[q]) > 0 ? [q, p] : [p, q];
  }
}

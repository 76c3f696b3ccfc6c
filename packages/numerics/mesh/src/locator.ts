import { cross, dot, norm, scale, subtract, vectorAt, type Vector } from './vector.js';

const LEAF = 8;
const INSIDE = -1e-9;

export interface Hit {
  element: number;
  /** The barycentric coordinates of the point, or of the tetrahedron's point nearest to it. */
  lambda: number[];
}

interface Branch {
  /** The lowest x, y, z, then the highest. */
  box: number[];
  start: number;
  end: number;
  halves?: Branch[];
}

/** The weights of the corners for the point of their line, plane or space that is nearest to p. */
function project(corners: Vector[], p: Vector): number[] {
  const q = subtract(p, corners[0]);
  const [a, b, c] = corners.slice(1).map((corner) => subtract(corner, corners[0]));
  if (!a) return [1];
  if (!b) return [1 - dot(q, a) / dot(a, a), dot(q, a) / dot(a, a)];
  const third = c ?? scale(cross(a, b), 1 / norm(a));
  const volume = dot(cross(a, b), third);
  const rest = [cross(b, third), cross(third, a), cross(a, b)]
    .slice(0, corners.length - 1)
    .map((normal) => dot(q, normal) / volume);
  return [rest.reduce((left, weight) => left - weight, 1), ...rest];
}

/** Finds tetrahedra by position, through a tree of bounding boxes. Either orientation will do. */
export class Locator {
  private readonly order: Int32Array;
  private readonly root: Branch;

  constructor(
    private readonly points: ArrayLike<number>,
    private readonly tetrahedra: ArrayLike<number>,
    include: (element: number) => boolean = () => true,
  ) {
    const count = tetrahedra.length / 4;
    this.order = new Int32Array(count).map((_, element) => element).filter(include);
    const centres = new Float64Array(3 * count);
    for (let k = 0; k < tetrahedra.length; k++)
      for (let d = 0; d < 3; d++) centres[3 * (k >> 2) + d] += points[3 * tetrahedra[k] + d] / 4;
    this.root = this.build(centres, 0, this.order.length);
  }

  /** The corners of the bounding box of the tetrahedra that are included. */
  bounds(): { low: Vector; high: Vector } {
    return { low: vectorAt(this.root.box, 0), high: vectorAt(this.root.box, 1) };
  }

  /** A tetrahedron that holds the point. */
  find(point: Vector): Hit | undefined {
    let hit: Hit | undefined;
    this.visit(this.root, point, 0, (element) => {
      const lambda = project(this.corners(element), point);
      if (lambda.every((weight) => weight > INSIDE)) hit = { element, lambda };
      return hit !== undefined;
    });
    return hit;
  }

  /** Like `find`, or else the nearest tetrahedron within `reach` times its own mean width. */
  nearest(point: Vector, reach: number): Hit | undefined {
    let hit = this.find(point);
    if (hit) return hit;
    let best = Infinity;
    this.visit(this.root, point, reach, (element) => {
      const corners = this.corners(element);
      const limit =
        (reach * corners.reduce((sum, corner) => sum + norm(subtract(corner, corners[0])), 0)) / 3;
      // Every corner, edge and face, as a set of bits.
      for (let bits = 1; bits < 15; bits++) {
        const chosen = [0, 1, 2, 3].filter((a) => bits & (1 << a));
        const weights = project(
          chosen.map((a) => corners[a]),
          point,
        );
        if (!weights.every((weight) => weight >= 0)) continue;
        const distance = norm(
          chosen.reduce((rest, a, i) => subtract(rest, scale(corners[a], weights[i])), point),
        );
        if (distance >= best || distance > limit) continue;
        best = distance;
        hit = { element, lambda: [0, 1, 2, 3].map((a) => weights[chosen.indexOf(a)] ?? 0) };
      }
      return false;
    });
    return hit;
  }

  private corners(element: number): Vector[] {
    return [0, 1, 2, 3].map((a) => vectorAt(this.points, this.tetrahedra[4 * element + a]));
  }

  /** Calls `look` for the tetrahedra near a point, until it returns true. */
  private visit(
    { box, start, end, halves }: Branch,
    point: Vector,
    reach: number,
    look: (element: number) => boolean,
  ): boolean {
    if (!isNear(box, point, reach)) return false;
    if (halves)
      return this.visit(halves[0], point, reach, look) || this.visit(halves[1], point, reach, look);
    for (let i = start; i < end; i++)
      if (isNear(this.boxOf(i, i + 1), point, reach) && look(this.order[i])) return true;
    return false;
  }

  private boxOf(start: number, end: number): number[] {
    const { points, tetrahedra, order } = this;
    const box = emptyBox();
    for (let i = start; i < end; i++)
      for (let a = 0; a < 4; a++) widen(box, points, 3 * tetrahedra[4 * order[i] + a]);
    return box;
  }

  private build(centres: Float64Array, start: number, end: number, depth = 0): Branch {
    if (end - start <= LEAF) return { box: this.boxOf(start, end), start, end };
    const { order } = this;
    const spread = emptyBox();
    for (let i = start; i < end; i++) widen(spread, centres, 3 * order[i]);
    const sides = [0, 1, 2].map((d) => spread[d + 3] - spread[d]);
    const axis = Math.max(0, sides.indexOf(Math.max(...sides)));
    const middle = spread[axis] + sides[axis] / 2;
    let split = start;
    for (let i = start; i < end; i++) {
      const element = order[i];
      if (centres[3 * element + axis] >= middle) continue;
      order[i] = order[split];
      order[split++] = element;
    }
    if (split === start || split === end || depth > 60) split = (start + end) >> 1;
    const halves = [
      this.build(centres, start, split, depth + 1),
      this.build(centres, split, end, depth + 1),
    ];
    const box = halves[0].box.map((x, i) => (i < 3 ? Math.min : Math.max)(x, halves[1].box[i]));
    return { box, start, end, halves };
  }
}

const emptyBox = (): number[] => [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

function widen(box: number[], coordinates: ArrayLike<number>, at: number): void {
  for (let d = 0; d < 3; d++) {
    const x = coordinates[at + d];
    if (x < box[d]) box[d] = x;
    if (x > box[d + 3]) box[d + 3] = x;
  }
}

function isNear(box: number[], point: Vector, reach: number): boolean {
  const [x, y, z] = [box[3] - box[0], box[4] - box[1], box[5] - box[2]];
  const margin = (reach - INSIDE) * Math.sqrt(x * x + y * y + z * z);
  for (let d = 0; d < 3; d++)
    if (point[d] < box[d] - margin || point[d] > box[d + 3] + margin) return false;
  return true;
}

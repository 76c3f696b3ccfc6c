import { Mesh, type Surface } from '../mesh.js';
import {
  markTetrahedra,
  markTriangle,
  split,
  type MarkedTetrahedron,
} from './marked-tetrahedron.js';
import { Nodes } from './nodes.js';

const markings = new WeakMap<Mesh, MarkedTetrahedron[]>();

/** A tetrahedron's share of its ancestor some levels up. */
export const SHARES: Float64Array = Float64Array.from({ length: 256 }, (_, up) => 2 ** -up);

/** Whether one of its edges is cut, given that none was when there were `count` nodes. */
function hangs({ a, b, c, d }: MarkedTetrahedron, nodes: Nodes, count: number): boolean {
  return (
    (nodes.touched(a, count) && (nodes.isCut(a, b) || nodes.isCut(a, c) || nodes.isCut(a, d))) ||
    (nodes.touched(b, count) && (nodes.isCut(b, c) || nodes.isCut(b, d))) ||
    (nodes.touched(c, count) && nodes.isCut(c, d))
  );
}

/** A binary tree of bisections for each coarse tetrahedron. */
export class Forest {
  private readonly nodes: Nodes;
  private readonly roots: MarkedTetrahedron[];

  /** `levels` describe leaves in depth-first order. The forest has each of them at the level `wanted`, or finer. */
  constructor(
    private readonly coarse: Mesh,
    levels: ArrayLike<number>,
    wanted: ArrayLike<number> = levels,
  ) {
    const nodes = (this.nodes = new Nodes(coarse));
    if (!markings.has(coarse)) markings.set(coarse, markTetrahedra(coarse, nodes));
    this.roots = markings.get(coarse)!.map((root) => ({ ...root }));
    const deepen = (cell: MarkedTetrahedron, level: number): void => {
      if (cell.level < level) for (const child of split(cell, nodes)) deepen(child, level);
    };
    let next = 0;
    const grow = (cell: MarkedTetrahedron): void => {
      let end = next,
        finest = 0;
      for (let share = 0; share < 1; end++) {
        if (!(levels[end] >= cell.level)) throw new RangeError('These levels describe no mesh.');
        share += SHARES[levels[end] - cell.level];
        finest = Math.max(finest, wanted[end]);
      }
      if (end > next + 1 && finest > cell.level) return split(cell, nodes).forEach(grow);
      deepen(cell, finest);
      next = end;
    };
    this.roots.forEach(grow);
  }

  get nodeCount(): number {
    return this.nodes.family.length;
  }

  /** Bisects until no node hangs on an edge. That gives the coarsest conforming refinement. */
  close(): this {
    const { nodes } = this;
    let leaves: MarkedTetrahedron[] = [];
    this.forEachLeaf((leaf) => leaves.push(leaf));
    const visit = (cell: MarkedTetrahedron): void => {
      for (const child of split(cell, nodes)) {
        if (hangs(child, nodes, 0)) visit(child);
        else leaves.push(child);
      }
    };
    for (let since = 0; since < this.nodeCount;) {
      const [pending, start] = [leaves, this.nodeCount];
      leaves = [];
      for (let cell = pending.pop(); cell; cell = pending.pop()) {
        if (hangs(cell, nodes, since)) visit(cell);
        else leaves.push(cell);
      }
      since = start;
    }
    return this;
  }

  levels(): Uint8Array {
    const levels: number[] = [];
    this.forEachLeaf(({ level }) => levels.push(level));
    return Uint8Array.from(levels);
  }

  toMesh(): Mesh {
    const { coarse, nodes } = this;
    const corners: number[] = [];
    const regionOf: number[] = [];
    this.forEachLeaf(({ a, b, c, d }, root) => {
      corners.push(a, b, c, d);
      regionOf.push(coarse.regionOf[root]);
    });
    const mesh = new Mesh(
      Float64Array.from(nodes.points),
      Int32Array.from(corners),
      Int32Array.from(regionOf),
      coarse.regions,
      coarse.surfaces.map((surface) => this.refined(surface)),
      nodes.periodicity(),
    );
    mesh.volumes.forEach((volume, element) => {
      if (volume < 0) mesh.turnOver(element);
    });
    return mesh;
  }

  private forEachLeaf(visit: (leaf: MarkedTetrahedron, root: number) => void): void {
    const descend = (cell: MarkedTetrahedron, root: number): void => {
      if (!cell.children) return visit(cell, root);
      for (const child of cell.children) descend(child, root);
    };
    this.roots.forEach(descend);
  }

  /** The faces are cut as by newest-vertex bisection. */
  private refined(surface: Surface): Surface {
    const { nodes } = this;
    const triangles: number[] = [];
    const descend = (p: number, q: number, peak: number): void => {
      const middle = nodes.midpoint(p, q);
      if (middle < 0) return void triangles.push(p, q, peak);
      descend(peak, p, middle);
      descend(q, peak, middle);
    };
    for (let k = 0; k < surface.triangles.length; k += 3) {
      const [p, q, r] = surface.triangles.subarray(k, k + 3);
      // A triangle that is no face stays, and is refused where the surface is used.
      if (Math.min(p, q, r) < 0) triangles.push(p, q, r);
      else descend(...(markTriangle(nodes, p, q, r) as [number, number, number]));
    }
    return { ...surface, triangles: Int32Array.from(triangles) };
  }
}

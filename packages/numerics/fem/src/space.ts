import type { SparseMatrix } from '@spinloom/linalg';
import type { Mesh, Vector } from '@spinloom/mesh';
import { LAGRANGE, type Lagrange } from './lagrange.js';
import { numberUnknowns, sharedElements } from './numbering.js';

/** Where the functions of a `Space` live, and their degree. */
export interface SpaceOptions {
  /**
   * A group for each region, or −1 to leave the region out. Functions are continuous within a
   * group and may jump between groups. By default all regions form one group.
   */
  groups?: readonly number[];
  /** The degree of the polynomials, by default 1. */
  order?: 1 | 2;
}

/** Piecewise polynomials on a part of a mesh, given by their values at nodes. They share its periods. */
export class Space {
  /** The group of each region, or −1. */
  readonly groups: readonly number[];
  /** The shape functions of a tetrahedron. */
  readonly shape: Lagrange;
  /** The number of unknowns. */
  readonly size: number;
  /** The tetrahedra covered. */
  readonly elements: Int32Array;
  /** x, y, z of each unknown, in m. */
  readonly points: Float64Array;
  /** The region of one tetrahedron at each unknown; its only one if each region is a group. */
  readonly regionOf: Int32Array;
  private readonly unknowns: Int32Array;
  private coupling?: SparseMatrix;

  constructor(
    /** The whole mesh. */
    readonly mesh: Mesh,
    { groups = mesh.regions.map(() => 0), order = 1 }: SpaceOptions = {},
  ) {
    this.groups = groups;
    this.shape = LAGRANGE[order];
    const covered = new Int32Array(mesh.elementCount);
    let count = 0;
    for (let element = 0; element < covered.length; element++)
      if (groups[mesh.regionOf[element]] >= 0) covered[count++] = element;
    this.elements = covered.slice(0, count);
    ({ size: this.size, unknowns: this.unknowns } = numberUnknowns(this));
    const points = (this.points = new Float64Array(3 * this.size).fill(Infinity));
    this.regionOf = new Int32Array(this.size);
    for (const element of this.elements) {
      for (let a = 0; a < this.shape.size; a++) {
        const i = this.unknown(element, a);
        const corners = this.shape.nodes[a];
        const p = 3 * mesh.tetrahedra[4 * element + corners[0]],
          q = 3 * mesh.tetrahedra[4 * element + corners[corners.length - 1]];
        this.regionOf[i] = mesh.regionOf[element];
        // Of periodic copies, the one at the lower end.
        for (let d = 0; d < 3; d++)
          points[3 * i + d] = Math.min(
            points[3 * i + d],
            (mesh.points[p + d] + mesh.points[q + d]) / 2,
          );
      }
    }
  }

  /** The unknown of a tetrahedron's shape function; the first four sit at its corners. −1 outside. */
  unknown(element: number, a: number): number {
    return this.unknowns[this.shape.size * element + a];
  }

  /** Where a tetrahedron's shape function is 1. */
  nodePoint(element: number, a: number): Vector {
    const [p, q] = this.shape.nodes[a].map((corner) =>
      this.mesh.point(this.mesh.tetrahedra[4 * element + corner]),
    );
    return q ? (p.map((x, d) => (x + q[d]) / 2) as Vector) : p;
  }

  /** For each unknown, the one at the same place in a space that is no less continuous; or −1. */
  locateIn(other: Space): Int32Array {
    const map = new Int32Array(this.size).fill(-1);
    for (const element of this.elements) {
      if (other.unknown(element, 0) < 0) continue;
      for (let a = 0; a < Math.min(this.shape.size, other.shape.size); a++)
        map[this.unknown(element, a)] = other.unknown(element, a);
    }
    return map;
  }

  /** A zero matrix with an entry for every two unknowns that share a tetrahedron, as the forms have. */
  zeroMatrix(block: 1 | 3 = 1): SparseMatrix {
    return this.pattern.zeroLike(block);
  }

  /** @internal An entry, without a value, for every two unknowns that share a tetrahedron. */
  get pattern(): SparseMatrix {
    return (this.coupling ??= sharedElements(this, this.unknowns));
  }

  /** The connected body that each unknown belongs to, numbered from 0. */
  bodies(): Int32Array {
    const { rowStart, column } = this.pattern;
    const body = new Int32Array(this.size).fill(-1);
    for (let seed = 0, count = 0; seed < this.size; seed++) {
      if (body[seed] >= 0) continue;
      body[seed] = count++;
      const queue = [seed];
      for (const i of queue) {
        for (const j of column.subarray(rowStart[i], rowStart[i + 1])) {
          if (body[j] < 0) queue.push(j);
          body[j] = body[seed];
        }
      }
    }
    return body;
  }
}

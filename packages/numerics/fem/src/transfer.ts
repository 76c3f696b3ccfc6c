import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import { forEachOverlap, type Mesh, type Vector } from '@spinloom/mesh';
import { extendWithoutCurl } from './curl-free-extension.js';
import type { EdgeSpace } from './edge-space.js';
import { LAGRANGE } from './lagrange.js';
import type { Space } from './space.js';

/** The barycentric coordinates of a descendant's nodes are multiples of this, but for round-off. */
const GRAIN = 2 ** -24;
const EDGE_CORNERS = LAGRANGE[2].nodes.slice(4);

/** Gives barycentric coordinates, and keeps the geometry of the last tetrahedron. */
function coordinates(mesh: Mesh): (element: number, point: Vector) => number[] {
  const gradients = new Float64Array(12);
  let known = -1;
  return (element, point) => {
    if (element !== known) mesh.gradients((known = element), gradients);
    const origin = 3 * mesh.tetrahedra[4 * element];
    const lambda = [1, 0, 0, 0];
    for (let corner = 1; corner < 4; corner++) {
      let sum = 0;
      for (let d = 0; d < 3; d++)
        sum += gradients[3 * corner + d] * (point[d] - mesh.points[origin + d]);
      lambda[0] -= lambda[corner] = Math.round(sum / GRAIN) * GRAIN;
    }
    return lambda;
  };
}

/** Moves fields between two meshes that come from one by bisection. Refinement changes no field. */
export class Transfer {
  private readonly matrices: { from: Space; to: Space; matrix: SparseMatrix }[] = [];

  constructor(
    readonly from: Mesh,
    readonly to: Mesh,
  ) {}

  /** Interpolates any number of values per unknown. */
  nodal(from: Space, to: Space, source: Float64Array, target: Float64Array): void {
    let known = this.matrices.find((entry) => entry.from === from && entry.to === to);
    if (!known) this.matrices.push((known = { from, to, matrix: this.interpolation(from, to) }));
    const { matrix } = known;
    const width = source.length / from.size;
    target.fill(0);
    matrix.forEach((i, j, place) => {
      for (let c = 0; c < width; c++)
        target[width * i + c] += matrix.values[place] * source[width * j + c];
    });
  }

  /** Takes volume means of any number of values per element of the spaces. */
  elementwise(from: Space, to: Space, source: Float64Array, target: Float64Array): void {
    const width = source.length / from.elements.length;
    let i = 0,
      j = 0;
    target.fill(0);
    forEachOverlap(this.from, this.to, (old, element, finer) => {
      if (to.unknown(element, 0) < 0) return;
      while (from.elements[i] < old) i++;
      while (to.elements[j] < element) j++;
      for (let c = 0; c < width; c++)
        target[width * j + c] += Math.min(1, 2 ** finer) * source[width * i + c];
    });
  }

  /**
   * Keeps the integral along each new edge, and so the current through each new face. If the spaces
   * go on into air, the field is continued there without curl; its gradient part is then arbitrary.
   */
  edges(from: EdgeSpace, to: EdgeSpace, source: Float64Array, target: Float64Array): void {
    const [inOld, inNew] = [this.from, this.to].map(coordinates);
    const known = new Uint8Array(to.size);
    target.fill(0);
    forEachOverlap(this.from, this.to, (old, element, finer) => {
      if (finer < 0) return;
      for (const edge of to.edgesOf(element)) {
        if (known[edge]) continue;
        known[edge] = 1;
        const [p, q] = [0, 1].map((end) => inOld(old, this.to.point(to.ends[2 * edge + end])));
        forEachEdge(from, old, (other, a, b) => {
          target[edge] += source[other] * (p[a] * q[b] - p[b] * q[a]);
        });
      }
    });
    const counted = new Uint8Array(from.size);
    const parts: [edge: number, value: number][] = [];
    forEachOverlap(this.from, this.to, (old, element, finer) => {
      if (finer >= 0) return;
      for (const part of from.edgesOf(old)) {
        if (counted[part]) continue;
        counted[part] = 1;
        const [p, q] = [0, 1].map((end) =>
          inNew(element, this.from.point(from.ends[2 * part + end])),
        );
        forEachEdge(to, element, (edge, a, b) => {
          if (!known[edge] && p[a] + p[b] === 1 && q[a] + q[b] === 1)
            parts.push([edge, Math.sign(q[b] - p[b]) * source[part]]);
        });
      }
    });
    for (const [edge, value] of parts) target[edge] += value;
    extendWithoutCurl(to, this.to.elementCount, target);
  }

  private interpolation(from: Space, to: Space): SparseMatrix {
    const builder = new MatrixBuilder(to.size, from.size);
    const done = new Uint8Array(to.size);
    const inOld = coordinates(this.from);
    // Two bisected meshes list the corners of a tetrahedron alike.
    const alike = this.from.descent !== undefined && this.to.descent !== undefined;
    forEachOverlap(this.from, this.to, (old, element, finer) => {
      for (let a = 0; a < to.shape.size; a++) {
        const i = to.unknown(element, a);
        if (i < 0 || done[i]) continue;
        if (finer === 0 && alike) builder.add(i, from.unknown(old, a), 1);
        else {
          const lambda = inOld(old, to.nodePoint(element, a));
          if (Math.min(...lambda) < -4 * GRAIN) continue;
          for (let b = 0; b < from.shape.size; b++)
            builder.add(i, from.unknown(old, b), from.shape.value(b, lambda));
        }
        done[i] = 1;
      }
    });
    return builder.build();
  }
}

/** Visits a tetrahedron's edges with the corners at which they start and end. */
function forEachEdge(
  space: EdgeSpace,
  element: number,
  visit: (edge: number, a: number, b: number) => void,
): void {
  space.edgesOf(element).forEach((edge, i) => {
    const [a, b] = EDGE_CORNERS[i];
    if (space.mesh.tetrahedra[4 * element + a] === space.ends[2 * edge]) visit(edge, a, b);
    else visit(edge, b, a);
  });
}

import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import {
  boundaryFaces,
  cross,
  faceNodes,
  norm,
  scale,
  subtract,
  type Vector,
} from '@spinloom/mesh';
import type { EdgeSpace } from './edge-space.js';

/** On it, the current of the edge opposite corner a is sign[a] (x − corner a)/(2 area). */
export interface CurrentTriangle {
  /** In m. */
  corners: Vector[];
  /** The outward unit normal. */
  normal: Vector;
  /** In m². */
  area: number;
  /** The currents opposite the corners. */
  currents: number[];
  /** ±1 for each of those currents. */
  signs: number[];
}

/** The currents n × W on the boundary of an edge space (Rao, Wilton and Glisson), one per edge. */
export class SurfaceCurrents {
  /** The edge of each current. */
  readonly edges: number[] = [];
  /** The boundary. */
  readonly triangles: CurrentTriangle[];

  constructor(space: EdgeSpace) {
    const { mesh, ends } = space;
    const numbers = new Map<number, number>();
    this.triangles = boundaryFaces(mesh).map(({ face }) => {
      const nodes = faceNodes(mesh, face);
      const corners = nodes.map((node) => mesh.point(node));
      const normal = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
      const currents = nodes.map((node) => {
        const edge = space
          .faceEdges(face)
          .find((each) => ends[2 * each] !== node && ends[2 * each + 1] !== node)!;
        if (!numbers.has(edge)) numbers.set(edge, this.edges.push(edge) - 1);
        return numbers.get(edge)!;
      });
      const signs = nodes.map((_, a) => (nodes[(a + 1) % 3] < nodes[(a + 2) % 3] ? -1 : 1));
      return {
        corners,
        normal: scale(normal, 1 / norm(normal)),
        area: norm(normal) / 2,
        currents,
        signs,
      };
    });
  }

  /** The number of currents. */
  get size(): number {
    return this.edges.length;
  }

  /** The surface divergence on each triangle. */
  divergenceMatrix(): SparseMatrix {
    const builder = new MatrixBuilder(this.triangles.length, this.size);
    this.triangles.forEach(({ currents, signs, area }, triangle) =>
      currents.forEach((current, a) => builder.add(triangle, current, signs[a] / area)),
    );
    return builder.build();
  }

  /** ∫ (n × W_i)·W_j, which is antisymmetric. */
  pairingMatrix(): SparseMatrix {
    const builder = new MatrixBuilder(this.size, this.size);
    for (const { currents, signs } of this.triangles) {
      for (let a = 0, b = 1; a < 3; a++, b = (b + 1) % 3) {
        builder.add(currents[a], currents[b], (signs[a] * signs[b]) / 6);
        builder.add(currents[b], currents[a], -(signs[a] * signs[b]) / 6);
      }
    }
    return builder.build();
  }
}

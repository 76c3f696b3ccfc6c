import { faceGeometry, Space } from '@spinloom/fem';
import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import { boundaryFaces, FACE_CORNERS, vectorAt, type Face, type Vector } from '@spinloom/mesh';

/** The outer surface of the magnet. The potential is continuous inside it, also where Ms jumps. */
export class Boundary {
  /** The space of the potential. */
  readonly space: Space;
  /** The unknown of each boundary node, and its place. */
  readonly nodes: number[] = [];
  readonly points: Float64Array;
  /** The boundary nodes of each triangle, anticlockwise seen from outside. */
  readonly triangles: number[][];
  readonly faces: Face[];
  readonly areas: number[];
  readonly normals: Vector[];
  /** ∫_Γ φ for each boundary node. */
  readonly nodeAreas: Float64Array;
  /** The boundary node of each unknown, or −1. */
  readonly nodeOf: Int32Array;

  constructor({ mesh, groups }: Space) {
    const space = (this.space = new Space(mesh, {
      groups: groups.map((group) => Math.min(group, 0)),
    }));
    this.nodeOf = new Int32Array(space.size).fill(-1);
    this.faces = boundaryFaces(mesh, space.groups).map(({ face }) => face);
    this.triangles = this.faces.map((face) =>
      FACE_CORNERS[face & 3].map((corner) => {
        const i = space.unknown(face >> 2, corner);
        if (this.nodeOf[i] < 0) this.nodeOf[i] = this.nodes.push(i) - 1;
        return this.nodeOf[i];
      }),
    );
    this.points = Float64Array.from(this.nodes.flatMap((i) => vectorAt(space.points, i)));
    const shapes = this.faces.map((face) => faceGeometry(mesh, face));
    this.areas = shapes.map(({ area }) => area);
    this.normals = shapes.map(({ normal }) => normal);
    this.nodeAreas = new Float64Array(this.nodes.length);
    this.triangles.forEach((nodes, t) =>
      nodes.forEach((z) => (this.nodeAreas[z] += this.areas[t] / 3)),
    );
  }

  corners(): Vector[][] {
    return this.triangles.map((nodes) => nodes.map((z) => vectorAt(this.points, z)));
  }

  /** Boundary nodes → triangles, with a weight for each corner of each triangle. */
  toTriangles(weight: (triangle: number, corner: number) => number): SparseMatrix {
    const builder = new MatrixBuilder(this.triangles.length, this.nodes.length);
    this.triangles.forEach((nodes, t) => nodes.forEach((z, a) => builder.add(t, z, weight(t, a))));
    return builder.build();
  }
}

import { hashIndex } from './hash.js';
import { MeshError, type Mesh, type Surface } from './mesh.js';

/** The corners of the face opposite each corner, anticlockwise seen from outside. */
export const FACE_CORNERS: readonly (readonly number[])[] = [
  [1, 2, 3],
  [0, 3, 2],
  [0, 1, 3],
  [0, 2, 1],
];

/** 4·tetrahedron + the corner that the face lies opposite. */
export type Face = number;

/** A face's nodes, anticlockwise seen from outside its tetrahedron. */
export function faceNodes(mesh: Mesh, face: Face): number[] {
  return [cornerOf(mesh, face, 0), cornerOf(mesh, face, 1), cornerOf(mesh, face, 2)];
}

function cornerOf({ tetrahedra }: Mesh, face: Face, k: number): number {
  return tetrahedra[(face & ~3) + FACE_CORNERS[face & 3][k]];
}

/** Finds faces by their nodes. */
class FaceIndex {
  /** The face of the neighbouring tetrahedron that coincides with each face; −1 for none. */
  readonly twin: Int32Array;
  /** Linked lists of the faces whose nodes have the same hash. */
  private readonly head: Int32Array;
  private readonly next: Int32Array;

  constructor(private readonly mesh: Mesh) {
    this.head = new Int32Array(2 * mesh.elementCount + 1).fill(-1);
    this.next = new Int32Array(mesh.tetrahedra.length);
    this.twin = new Int32Array(mesh.tetrahedra.length).fill(-1);
    for (let face = 0; face < this.twin.length; face++) {
      const a = cornerOf(mesh, face, 0),
        b = cornerOf(mesh, face, 1),
        c = cornerOf(mesh, face, 2);
      const other = this.find(a, b, c);
      if (other < 0) {
        this.next[face] = this.head[this.bucket(a, b, c)];
        this.head[this.bucket(a, b, c)] = face;
        continue;
      }
      // Neighbours see their common face in opposite senses.
      const after = cornerOf(mesh, other, 0) === a ? 1 : cornerOf(mesh, other, 1) === a ? 2 : 0;
      if (this.twin[other] >= 0 || cornerOf(mesh, other, after) === b) {
        throw new MeshError(
          `Tetrahedra ${(other >> 2) + 1} and ${(face >> 2) + 1} overlap.`,
          'Fuse overlapping volumes (Gmsh: BooleanFragments) and mesh again.',
        );
      }
      this.twin[face] = other;
      this.twin[other] = face;
    }
  }

  find(a: number, b: number, c: number): Face {
    const { tetrahedra } = this.mesh;
    for (let face = this.head[this.bucket(a, b, c)]; face >= 0; face = this.next[face]) {
      let shared = 0;
      for (let k = face & ~3; k <= (face | 3); k++) {
        if (k !== face && (tetrahedra[k] === a || tetrahedra[k] === b || tetrahedra[k] === c))
          shared++;
      }
      if (shared === 3) return face;
    }
    return -1;
  }

  private bucket(a: number, b: number, c: number): number {
    return ((hashIndex(a) + hashIndex(b) + hashIndex(c)) >>> 0) % this.head.length;
  }
}

const indices = new WeakMap<Mesh, FaceIndex>();

function faceIndex(mesh: Mesh): FaceIndex {
  if (!indices.has(mesh)) indices.set(mesh, new FaceIndex(mesh));
  return indices.get(mesh)!;
}

/**
 * The faces that bound each group of regions, each with its twin in the neighbouring tetrahedron
 * (−1 on the outside). `groups` gives every region's group; −1 leaves a region out.
 */
export function boundaryFaces(
  mesh: Mesh,
  groups: readonly number[] = mesh.regions.map(() => 0),
): { face: Face; twin: Face }[] {
  const faces: { face: Face; twin: Face }[] = [];
  const group = (face: Face): number => (face < 0 ? -1 : groups[mesh.regionOf[face >> 2]]);
  faceIndex(mesh).twin.forEach((twin, face) => {
    if (group(face) >= 0 && group(face) !== group(twin)) faces.push({ face, twin });
  });
  return faces;
}

/** For each triangle of a surface, the one or two faces that it coincides with. */
export function surfaceFaces(mesh: Mesh, { name, triangles }: Surface): Face[][] {
  const index = faceIndex(mesh);
  const faces = new Set<Face>();
  for (let k = 0; k < triangles.length; k += 3) {
    faces.add(index.find(triangles[k], triangles[k + 1], triangles[k + 2]));
  }
  if (faces.has(-1)) {
    throw new MeshError(
      `The surface "${name}" has triangles that are not faces of the tetrahedra.`,
      'Embed the surface in the volume (Gmsh: BooleanFragments) and mesh again.',
    );
  }
  return [...faces].map((face) => (index.twin[face] < 0 ? [face] : [face, index.twin[face]]));
}

/** For each face, the one that it coincides with, across a period too; −1 on the outside. */
export function faceTwins(mesh: Mesh): Int32Array {
  const twins = faceIndex(mesh).twin.slice();
  if (!mesh.periodic) return twins;
  const { axes, image } = mesh.periodic;
  const { low, high } = mesh.bounds();
  const far = (node: number, d: number): boolean =>
    mesh.points[3 * node + d] - mesh.points[3 * image[node] + d] > (high[d] - low[d]) / 2;
  const waiting = new Map<string, Face>();
  twins.forEach((twin, face) => {
    if (twin >= 0) return;
    const nodes = faceNodes(mesh, face);
    // Copies of a face have the same images, and straddle the same periods in the same way.
    const straddled = axes.filter((d) => !nodes.every((node) => far(node, d)));
    const key = nodes
      .map((node) => [image[node], ...straddled.filter((d) => far(node, d))].join())
      .sort()
      .join(' ');
    const other = waiting.get(key);
    if (other === undefined) waiting.set(key, face);
    else [twins[face], twins[other]] = [other, face];
  });
  return twins;
}

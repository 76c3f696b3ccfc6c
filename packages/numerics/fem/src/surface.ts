import {
  cross,
  faceNodes,
  norm,
  scale,
  subtract,
  type Face,
  type Mesh,
  type Vector,
} from '@spinloom/mesh';
import type { Space } from './space.js';

/** A face's area in m² and centroid in m, and the unit normal that points out of its tetrahedron. */
export function faceGeometry(
  mesh: Mesh,
  face: Face,
): { area: number; centre: Vector; normal: Vector } {
  const [a, b, c] = faceNodes(mesh, face).map((node) => mesh.point(node));
  const normal = cross(subtract(b, a), subtract(c, a));
  return {
    area: norm(normal) / 2,
    centre: a.map((x, d) => (x + b[d] + c[d]) / 3) as Vector,
    normal: scale(normal, 1 / norm(normal)),
  };
}

/** The unknowns on a face, their points, and the means of φ_a φ_b over the face. */
export function faceElement(
  space: Space,
  face: Face,
): { unknowns: number[]; points: Vector[]; mass: number[][] } {
  const { shape } = space;
  const local = shape.nodes.flatMap((corners, a) => (corners.includes(face & 3) ? [] : [a]));
  return {
    unknowns: local.map((a) => space.unknown(face >> 2, a)),
    points: local.map((a) => space.nodePoint(face >> 2, a)),
    mass: local.map((a) => local.map((b) => shape.faceMass[face & 3][a][b])),
  };
}

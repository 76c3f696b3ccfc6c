import { cross, norm, normalise, subtract, type Vector } from '@spinloom/mesh';

/** What `trianglePotential` needs of a triangle. Edge i lies opposite corner i. */
export function describeTriangle(corners: Vector[]): number[] {
  const edges = [0, 1, 2].map((i) => subtract(corners[(i + 2) % 3], corners[(i + 1) % 3]));
  const normal = cross(edges[0], edges[1]);
  const outward = edges.map((edge) => normalise(cross(edge, normal)));
  return [
    ...corners[0],
    ...corners[1],
    ...corners[2],
    ...normalise(normal),
    ...outward[0],
    ...outward[1],
    ...outward[2],
    ...edges.map(norm),
    norm(normal),
  ];
}

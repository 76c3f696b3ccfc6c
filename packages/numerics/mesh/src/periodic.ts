import { boundaryFaces, faceNodes } from './faces.js';
import { Mesh, MeshError } from './mesh.js';

const MATCH = 1e-6;

/** Joins the opposite sides of the bounding box along the given axes (0, 1, 2). */
export function makePeriodic(mesh: Mesh, axes: readonly number[]): Mesh {
  const { low, high } = mesh.bounds();
  const image = Int32Array.from({ length: mesh.nodeCount }, (_, node) => node);
  const boundary = boundaryFaces(mesh).map(({ face }) => faceNodes(mesh, face));
  for (const axis of axes) {
    const unmatched = (): MeshError =>
      new MeshError(
        `The two ends of the mesh along ${'xyz'[axis]} are not flat faces with the same triangles.`,
        'Use a box, or mesh the two faces alike (Gmsh: Periodic Surface).',
      );
    const scaled = (node: number, d: number): number =>
      (mesh.points[3 * node + d] - low[d]) / (high[d] - low[d]) / MATCH;
    const [near, far] = [0, 1 / MATCH].map((end) =>
      boundary.filter((nodes) => nodes.every((node) => Math.abs(scaled(node, axis) - end) < 1)),
    );
    if (near.length === 0 || near.length !== far.length) throw unmatched();

    const cell = (node: number, du = 0, dv = 0): string =>
      `${Math.round(scaled(node, (axis + 1) % 3)) + du} ${Math.round(scaled(node, (axis + 2) % 3)) + dv}`;
    const byCell = new Map(near.flat().map((node) => [cell(node), node]));
    const partner = new Map<number, number>();
    for (const node of new Set(far.flat())) {
      const match = [0, -1, 1]
        .flatMap((du) => [0, -1, 1].map((dv) => byCell.get(cell(node, du, dv))))
        .find((other) => other !== undefined);
      if (match === undefined) throw unmatched();
      partner.set(node, match);
    }
    const name = (nodes: number[]): string => nodes.toSorted((a, b) => a - b).join();
    const triangles = new Set(near.map(name));
    if (!far.every((nodes) => triangles.has(name(nodes.map((node) => partner.get(node)!)))))
      throw unmatched();
    image.forEach((node, i) => (image[i] = partner.get(node) ?? node));
  }
  return new Mesh(mesh.points, mesh.tetrahedra, mesh.regionOf, mesh.regions, mesh.surfaces, {
    axes,
    image,
  });
}

// What a mesh from a file needs beyond `createMesh`: checks for the faults of other programs.
import { MeshError } from './errors.js';
import { boundaryFaces, faceNodes } from './faces.js';
import { Locator } from './locator.js';
import { createMesh, Mesh, nodeNumbers, type MeshData, type Surface } from './mesh.js';
import { cross, norm, subtract, type Vector } from './vector.js';

const MOST_WARNINGS = 5;

/** A mesh as it was read, in the units of its file. */
export interface MeshFile extends MeshData {
  /** Each becomes a surface: the outer faces whose corners are all in it. */
  nodeSets?: readonly { id: number; name: string; nodes: ArrayLike<number> }[];
  /** @internal Set if the file stops right after a tetrahedron: the line to append that shows it is whole. */
  missingEnd?: string;
  /** About what the file holds and probably does not mean. */
  warnings?: readonly string[];
}

/** A checked mesh, with warnings about what is probably not meant. */
export function importMesh(file: MeshFile, unit = 1): { mesh: Mesh; warnings: string[] } {
  const plain = createMesh(file, unit);
  const outer = boundaryFaces(plain).map(({ face }) => face);
  const warnings = [...(file.warnings ?? [])];
  if (file.missingEnd !== undefined) {
    const remedy = `Copy or export it again; if it is whole, end it with the line "${file.missingEnd}".`;
    if (isPinched(plain, outer))
      throw new MeshError(
        'The file seems to be cut off: it stops among its elements, and leaves a ragged boundary.',
        remedy,
      );
    if (hasLooseNodes(file, plain, unit))
      warnings.push(
        `The file may be cut off: it stops among its elements, and has nodes outside them. ${remedy}`,
      );
  }
  warnings.push(...contactWarnings(plain, outer));
  const more = nodeSetSurfaces(file, plain, outer);
  const { points, tetrahedra, regionOf, regions, surfaces } = plain;
  const mesh =
    more.length > 0
      ? new Mesh(points, tetrahedra, regionOf, regions, [...surfaces, ...more])
      : plain;
  return { mesh, warnings };
}

/** Whether more than two outer faces meet in an edge. */
function isPinched(mesh: Mesh, outer: readonly number[]): boolean {
  const edges = new Float64Array(3 * outer.length);
  outer.forEach((face, i) =>
    faceNodes(mesh, face).forEach(
      (node, k, nodes) => (edges[3 * i + k] = node * mesh.nodeCount + nodes[(k + 1) % 3]),
    ),
  );
  return edges.sort().some((edge, i) => edge === edges[i + 1]);
}

/** Whether a node lies well outside the mesh; the nodes on curved edges do not. */
function hasLooseNodes(file: MeshFile, mesh: Mesh, unit: number): boolean {
  if (file.points.length === mesh.points.length) return false;
  const locator = new Locator(mesh.points, mesh.tetrahedra);
  return nodeNumbers(file).some(
    (number, node) =>
      number < 0 &&
      !locator.nearest([0, 1, 2].map((d) => unit * file.points[3 * node + d]) as Vector, 0.25),
  );
}

/** Just outside an outer face there must be no tetrahedron. */
function contactWarnings(mesh: Mesh, outer: readonly number[]): string[] {
  const locator = new Locator(mesh.points, mesh.tetrahedra);
  const pairs = new Set<string>();
  for (const face of outer) {
    const [a, b, c] = faceNodes(mesh, face).map((node) => mesh.point(node));
    const normal = cross(subtract(b, a), subtract(c, a));
    const nudge = 1e-4 / Math.sqrt(norm(normal));
    const hit = locator.find(
      [0, 1, 2].map((d) => (a[d] + b[d] + c[d]) / 3 + nudge * normal[d]) as Vector,
    );
    if (!hit || hit.element === face >> 2) continue;
    const [p, q] = [face >> 2, hit.element].map((e) => mesh.regions[mesh.regionOf[e]].name).sort();
    pairs.add(p === q ? `Parts of the region "${p}"` : `The regions "${p}" and "${q}"`);
    if (pairs.size === MOST_WARNINGS) break;
  }
  return [...pairs].map(
    (pair) =>
      `${pair} touch or overlap without sharing nodes, so no exchange, stress or current passes between them. To join them, fuse the volumes (Gmsh: BooleanFragments) and mesh again.`,
  );
}

function nodeSetSurfaces(file: MeshFile, mesh: Mesh, outer: readonly number[]): Surface[] {
  if (!file.nodeSets?.length) return [];
  const numbers = nodeNumbers(file);
  const facesAt = new Map<number, number[][]>();
  for (const face of outer) {
    const nodes = faceNodes(mesh, face);
    if (!facesAt.has(nodes[0])) facesAt.set(nodes[0], []);
    facesAt.get(nodes[0])!.push(nodes);
  }
  return file.nodeSets.flatMap(({ id, name, nodes }) => {
    const members = new Set(Int32Array.from(nodes, (node) => numbers[node]));
    const triangles = [...members]
      .flatMap((node) => facesAt.get(node) ?? [])
      .filter((corners) => corners.every((node) => members.has(node)));
    return triangles.length > 0 ? [{ id, name, triangles: Int32Array.from(triangles.flat()) }] : [];
  });
}

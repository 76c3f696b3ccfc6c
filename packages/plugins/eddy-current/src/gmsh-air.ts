import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@spinloom/core';
import { readMeshFile } from '@spinloom/io';
import {
  boundaryFaces,
  boxMesh,
  createMesh,
  cross,
  dot,
  faceNodes,
  norm,
  scale,
  subtract,
  withAir,
  type AirOptions,
  type Mesh,
  type MeshData,
  type Vector,
} from '@spinloom/mesh';
import { HOME } from './declaration.js';

const OWN_AIR = 'add a region named "air" that encloses the body to the mesh';

/** The connected parts of a surface. */
function connectedParts(triangles: readonly number[][]): number[][][] {
  const at = new Map<number, number[][]>(triangles.flat().map((node) => [node, []]));
  for (const triangle of triangles) for (const node of triangle) at.get(node)!.push(triangle);
  const left = new Set(triangles);
  const parts: number[][][] = [];
  for (const seed of left) {
    const part = [seed];
    left.delete(seed);
    for (const triangle of part)
      for (const node of triangle) part.push(...at.get(node)!.filter((next) => left.delete(next)));
    parts.push(part);
  }
  return parts;
}

/** Meshes the space between closed surfaces. The first is the wall; inward ones bound cavities. */
function runGmsh(
  points: readonly Vector[],
  surfaces: readonly number[][][],
  growth: number,
): MeshData {
  const used = [...new Set(surfaces.flat(2))];
  const rows = surfaces.flatMap((triangles, s) =>
    triangles.map((nodes) => `2 2 0 ${s + 1} ${nodes.map((node) => node + 1).join(' ')}`),
  );
  const outward = surfaces.map(
    (triangles) =>
      triangles.reduce((sum, [a, b, c]) => sum + dot(points[a], cross(points[b], points[c])), 0) >
      0,
  );
  const body = surfaces.slice(1).flat();
  const skin = [...new Set(body.flat())];
  const size =
    body.reduce((sum, [a, b]) => sum + norm(subtract(points[a], points[b])), 0) / body.length;
  const files = {
    'surfaces.msh': [
      ...['$MeshFormat', '2.2 0 8', '$EndMeshFormat', '$Nodes', used.length],
      ...used.map((node) => `${node + 1} ${points[node].join(' ')}`),
      ...['$EndNodes', '$Elements', rows.length],
      ...rows.map((row, i) => `${i + 1} ${row}`),
      '$EndElements',
    ],
    'air.geo': [
      'Merge "surfaces.msh";',
      ...surfaces.map((_, s) => `Surface Loop(${s + 1}) = {${s + 1}};`),
      `Volume(1) = {${outward.flatMap((is, s) => (is ? [s + 1] : []))}};`,
      ...outward.flatMap((is, s) => (is ? [] : [`Volume(${s + 1}) = {${s + 1}};`])),
      'Physical Volume(1) = {Volume{:}};',
      // The cells grow with the distance from the body's nodes. Gmsh makes them larger than asked.
      ...skin.map((node, i) => `Point(${i + 1}) = {${points[node]}};`),
      `Field[1] = Distance; Field[1].PointsList = {1:${skin.length}};`,
      `Field[2] = MathEval; Field[2].F = "${size / 2} + ${(growth - 1) / 1.5} * F1";`,
      'Background Field = 2;',
    ],
  };
  const folder = mkdtempSync(join(tmpdir(), 'spinloom-air-'));
  try {
    for (const [name, lines] of Object.entries(files))
      writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    const { error, status, stderr } = spawnSync(
      'gmsh',
      ['air.geo', '-3', '-v', '1', '-nt', '1', '-format', 'msh41', '-o', 'air.msh'],
      { cwd: folder, encoding: 'utf8', env: process.env },
    );
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') {
      throw new InputError(
        'The mesh is not convex, so its air needs Gmsh, which is not on the PATH.',
        `Install Gmsh (Debian package gmsh), or ${OWN_AIR}.`,
        HOME,
      );
    }
    if (status !== 0) throw failure(error?.message ?? stderr.trim().split('\n')[0]);
    return readMeshFile(join(folder, 'air.msh'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function failure(reason: string): InputError {
  return new InputError(`Gmsh could not mesh the air: ${reason}`, `Instead, ${OWN_AIR}.`, HOME);
}

/** Any mesh inside a cube of air. Gmsh keeps its boundary, and grades the cells towards the wall. */
export function gmshAir(mesh: Mesh, { extent, growth }: AirOptions): Mesh {
  const { low, high } = mesh.bounds();
  const radius = norm(subtract(high, low)) / 2;
  const centre = low.map((x, d) => (x + high[d]) / 2) as Vector;
  const cells = Math.ceil(3 / (growth - 1));
  const wall = boxMesh([2, 2, 2], [cells, cells, cells]);
  const points = [
    ...Array.from({ length: mesh.nodeCount }, (_, i) =>
      scale(subtract(mesh.point(i), centre), 1 / radius),
    ),
    ...Array.from({ length: wall.nodeCount }, (_, i) =>
      scale(subtract(wall.point(i), [1, 1, 1]), 1 + extent),
    ),
  ];
  const skin = (of: Mesh, offset: number): number[][] =>
    boundaryFaces(of).map(({ face }) => faceNodes(of, face).map((node) => node + offset));
  const outside = skin(wall, mesh.nodeCount);
  const inside = skin(mesh, 0);
  const air = createMesh(runGmsh(points, [outside, ...connectedParts(inside)], growth));

  // Gmsh renumbers the nodes and rounds their last digit. The odd shift keeps round numbers from ties.
  const key = (point: Vector): string => point.map((x) => Math.floor(1e8 * x + 1 / Math.PI)).join();
  const known = new Map(inside.flat().map((node) => [key(points[node]), node]));
  const added: number[] = [];
  const numbers = Array.from(
    { length: air.nodeCount },
    (_, node) =>
      known.get(key(air.point(node))) ??
      mesh.nodeCount + added.push(...air.point(node).map((x, d) => centre[d] + radius * x)) / 3 - 1,
  );
  const whole = withAir(
    mesh,
    added,
    Array.from(air.tetrahedra, (node) => numbers[node]),
  );
  if (boundaryFaces(whole).length !== outside.length)
    throw failure('its tetrahedra do not fit the boundary of the body.');
  return whole;
}

import type { MeshFile } from '@spinloom/mesh';
import { Cursor } from './cursor.js';
import { printable } from './input-file.js';
import { Lists, notTetrahedra, readNode, readPoints, surfacesOf } from './mesh-parts.js';

const otherVolume = (cursor: Cursor, nodes: number): Error =>
  notTetrahedra(cursor, `elements of ${nodes} nodes`);

/** Reads Netgen's .vol format. Materials become regions, and boundary conditions surfaces. */
export function readNetgenVol(bytes: Buffer): MeshFile {
  const cursor = new Cursor(bytes, true);
  const tetrahedra: number[] = [];
  const regionIds: number[] = [];
  const triangles = new Lists<number>();
  const names = { materials: new Map<number, string>(), bcnames: new Map<number, string>() };
  let points: number[] = [];
  // The points follow the elements, so the highest node is checked at the end.
  const highest = { node: -1, position: 0 };

  function readCorners(target: number[], corners: number, nodes: number): void {
    for (let k = 0; k < nodes; k++) {
      const node = readNode(cursor, 1, Infinity);
      if (node > highest.node) Object.assign(highest, { node, position: cursor.position });
      if (k < corners) target.push(node);
    }
  }

  function readSection(keyword: string): void {
    if (/^surfaceelements(gi|uv)?$/.test(keyword)) {
      for (let left = cursor.count('elements'); left > 0; left--) {
        const [, id, , , nodes] = Array.from({ length: 5 }, () => cursor.int());
        if (nodes === 3 || nodes === 6) readCorners(triangles.of(id), 3, nodes);
        cursor.skipLine();
      }
    } else if (keyword === 'volumeelements') {
      for (let left = cursor.count('tetrahedra'); left > 0; left--) {
        regionIds.push(cursor.int());
        const nodes = cursor.int();
        if (nodes !== 4 && nodes !== 10) throw otherVolume(cursor, nodes);
        readCorners(tetrahedra, 4, nodes);
      }
    } else if (keyword === 'points') points = readPoints(cursor, cursor.count('nodes'));
    else if (keyword === 'materials' || keyword === 'bcnames') {
      for (let left = cursor.count('groups or entities'); left > 0; left--) {
        const [id, name] = [cursor.int(), cursor.restOfLine()];
        if (name) names[keyword].set(id, printable(name));
      }
    } else return cursor.skipLine();
    if (!cursor.atEnd && /^[-\d]/.test(cursor.peek(() => cursor.word())))
      throw cursor.error(`The section ${keyword} is longer than its count says.`);
  }

  for (;;) {
    if (cursor.atEnd)
      throw cursor.error(
        'The file ends before its content does: it has no "endmesh", so it may be cut off.',
        'Copy or export it again; if it is whole, end it with the line "endmesh".',
      );
    const keyword = cursor.word().toLowerCase();
    if (keyword === 'endmesh') break;
    readSection(keyword);
  }
  cursor.position = highest.position;
  if (highest.node >= points.length / 3)
    throw cursor.error(`An element uses node ${highest.node + 1}, which the file does not list.`);
  const surfaces = surfacesOf(triangles, names.bcnames);
  return { points, tetrahedra, regionIds, regionNames: names.materials, surfaces };
}

/** Reads Netgen's neutral format: nodes, tetrahedra and triangles, each after their count. */
export function readNetgenNeutral(bytes: Buffer): MeshFile {
  const cursor = new Cursor(bytes, true);
  const nodeCount = cursor.count('nodes');
  const points = readPoints(cursor, nodeCount);
  const tetrahedra: number[] = [];
  const regionIds: number[] = [];
  const triangles = new Lists<number>();

  function readNodes(fewest: number): number[] {
    const nodes = [];
    while (!cursor.atLineEnd && nodes.length < 30) nodes.push(readNode(cursor, 1, nodeCount));
    if (nodes.length >= fewest) return nodes;
    throw cursor.atEnd ? cursor.cutOff() : cursor.error('An element has too few nodes.');
  }

  for (let left = cursor.count('tetrahedra'); left > 0; left--) {
    regionIds.push(cursor.int());
    const nodes = readNodes(4);
    if (nodes.length !== 4 && nodes.length !== 10) throw otherVolume(cursor, nodes.length);
    tetrahedra.push(nodes[0], nodes[1], nodes[2], nodes[3]);
  }
  if (cursor.atEnd) return { points, tetrahedra, regionIds, missingEnd: '0' };
  for (let left = cursor.count('elements'); left > 0; left--) {
    const [id, nodes] = [cursor.int(), readNodes(3)];
    if (nodes.length % 3 === 0) triangles.of(id).push(nodes[0], nodes[1], nodes[2]);
  }
  if (!cursor.atEnd) throw cursor.error('The file is longer than its counts say.');
  return { points, tetrahedra, regionIds, surfaces: surfacesOf(triangles) };
}

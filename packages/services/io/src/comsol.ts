import type { MeshFile } from '@spinloom/mesh';
import { Cursor } from './cursor.js';
import { decodeText, printable } from './input-file.js';
import { limit } from './limits.js';
import { Lists, notTetrahedra, readNode, readPoints, surfacesOf } from './mesh-parts.js';

interface Selection {
  name: string;
  dimension: number;
  entities: number[];
}

interface ComsolMesh {
  points: number[];
  tetrahedra: number[];
  regionIds: number[];
  /** By boundary, numbered from 1 as COMSOL shows them; the file counts from 0. */
  triangles: Lists<number>;
}

/** Reads COMSOL's .mphtxt. Domains become regions, boundaries surfaces, and selections name them. */
export function readComsol(bytes: Buffer): MeshFile {
  const cursor = new Cursor(bytes, true);
  cursor.int();
  cursor.int();
  const [tags] = [0, 1].map(() =>
    Array.from({ length: cursor.count('groups or entities') }, () => readString(cursor)),
  );
  let mesh: ComsolMesh | undefined;
  const selections: Selection[] = [];
  for (let left = tags.length; left > 0; left--) {
    for (let k = 0; k < 3; k++) cursor.int();
    const kind = readString(cursor);
    if (kind.toLowerCase() === 'selection') selections.push(readSelection(cursor));
    else if (kind.toLowerCase() === 'mesh' && !mesh) mesh = readMesh(cursor);
    else
      throw cursor.error(
        `The file holds ${mesh ? 'a further' : 'an'} object of the class ${kind}.`,
        'Export one mesh, not a geometry or an assembly.',
      );
  }
  if (!mesh) throw cursor.error('The file holds no mesh, and so no tetrahedra.');
  if (!cursor.atEnd) throw cursor.error('The file is longer than its counts say.');
  const { triangles, ...data } = mesh;
  const domains = new Lists<number>();
  data.regionIds.forEach((id, element) => domains.of(id).push(element));
  let room = 1e6 + bytes.length;
  const gather = (lists: Lists<number>, ids: number[]): number[] =>
    [...new Set(ids)].flatMap((id) => {
      const list = lists.get(id) ?? [];
      if ((room -= list.length) >= 0) return list;
      throw cursor.error('The selections overlap too often.', 'Export fewer selections.');
    });
  const numbered = surfacesOf(triangles);
  const of = (wanted: number): Selection[] =>
    selections.filter(({ dimension }) => dimension === wanted);
  return {
    ...data,
    groups: of(3).map(({ name, entities }) => ({ name, elements: gather(domains, entities) })),
    surfaces: [
      ...numbered,
      ...of(2).map(({ name, entities }, i) => ({
        id: (numbered.at(-1)?.id ?? 0) + i + 1,
        name,
        triangles: gather(
          triangles,
          entities.map((entity) => entity + 1),
        ),
      })),
    ],
  };
}

/** A text after its length. That may count bytes or characters, so a word is read to its end. */
function readString(cursor: Cursor): string {
  const length = cursor.count('groups or entities');
  if (length === 0) return '';
  const start = cursor.position + 1;
  cursor.take(length + 1);
  const { bytes } = cursor;
  const ascii = bytes.subarray(start, cursor.position).every((byte) => byte < 128);
  while (!ascii && bytes[cursor.position] >= 32 && bytes[cursor.position] !== 35) cursor.position++;
  return printable(
    decodeText(bytes.subarray(start, Math.min(cursor.position, start + 800))).trim(),
  );
}

function readSelection(cursor: Cursor): Selection {
  cursor.int();
  const [name, , dimension] = [readString(cursor), readString(cursor), cursor.int()];
  const entities = Array.from({ length: cursor.count('groups or entities') }, () => cursor.int());
  return { name, dimension, entities };
}

/** Whether the comment on the next line of data matches. Some fields can be told only by that. */
function isLabelled(cursor: Cursor, label: RegExp): boolean {
  return !cursor.atEnd && label.test(cursor.peek(() => cursor.line()));
}

function readMesh(cursor: Cursor): ComsolMesh {
  const version = cursor.int();
  if (cursor.int() !== 3)
    throw cursor.error(
      'The mesh is not three-dimensional, and has no tetrahedra.',
      'Mesh a volume.',
    );
  // Later versions may describe the geometric model first.
  if (version > 4 && !isLabelled(cursor, /number of mesh/i) && cursor.int() !== 0)
    while (!isLabelled(cursor, /number of mesh (vertices|points)/i)) cursor.line();
  const nodeCount = cursor.count('nodes');
  const hasFirst = version <= 4 || isLabelled(cursor, /lowest/i);
  const first = hasFirst ? cursor.int() : 0;
  const points = readPoints(cursor, nodeCount);
  const mesh: ComsolMesh = { points, tetrahedra: [], regionIds: [], triangles: new Lists() };
  for (let types = cursor.count('groups or entities'); types > 0; types--) {
    const type = readString(cursor).toLowerCase();
    if (!/^(vtx|edg|tri|quad|tet)\d?$/.test(type)) throw notTetrahedra(cursor, `"${type}"`);
    const corners = type.startsWith('tet') ? 4 : type.startsWith('tri') ? 3 : 0;
    const nodes = cursor.int();
    if (nodes < Math.max(1, corners))
      throw cursor.error(`An element "${type}" has ${nodes} nodes.`);
    const count = cursor.count(corners === 4 ? 'tetrahedra' : 'elements');
    const kept = corners === 4 ? mesh.tetrahedra : [];
    for (let i = 0; i < count * nodes; i++) {
      const node = readNode(cursor, first, nodeCount);
      if (i % nodes < corners) kept.push(node);
    }
    limit('tetrahedra', mesh.tetrahedra.length / 4);
    if (version < 4 && isLabelled(cursor, /parameter/i)) {
      cursor.int();
      for (let left = cursor.count('elements'); left > 0; left--) cursor.line();
    }
    const labels = cursor.count('elements');
    if (labels !== 0 && labels !== count)
      throw cursor.error(`${count} elements have ${labels} geometric entity indices.`);
    for (let i = 0; i < count; i++) {
      const entity = labels === 0 ? undefined : cursor.int();
      if (corners === 4) mesh.regionIds.push(entity ?? 1);
      else if (corners === 3 && entity !== undefined)
        mesh.triangles.of(entity + 1).push(...kept.slice(3 * i, 3 * i + 3));
    }
    if (version < 4 && isLabelled(cursor, /up\/down/i))
      cursor.numbers(2 * cursor.count('elements'));
  }
  return mesh;
}

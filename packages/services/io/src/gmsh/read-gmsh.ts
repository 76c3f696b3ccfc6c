import type { MeshFile } from '@spinloom/mesh';
import { Cursor } from '../cursor.js';
import { printable } from '../input-file.js';
import { GmshContent } from './content.js';
import { sectionsOfVersion2 } from './version2.js';
import { sectionsOfVersion4 } from './version4.js';

const CONVERT = 'Convert it with: gmsh FILE -save -format msh41';

/** Reads Gmsh's formats 2.2 and 4.1, text or binary. Physical groups become regions and surfaces. */
export function readGmsh(bytes: Buffer): MeshFile {
  return readGmshContent(bytes).finish();
}

export function readGmshContent(bytes: Buffer): GmshContent {
  const cursor = new Cursor(bytes);
  const content = new GmshContent(cursor);
  let version = 0;
  const sections = new Map<string, () => void>([
    ['meshformat', readFormat],
    ['physicalnames', () => readNames(cursor, content)],
  ]);

  function readFormat(): void {
    const [given, binary, sizeBytes] = cursor.line().split(/\s+/);
    version = Number(given);
    if (version !== 4.1 && Math.floor(version) !== 2)
      throw cursor.error(`The file has Gmsh's format ${given}, not 2.2 or 4.1.`, CONVERT);
    const more = (version === 4.1 ? sectionsOfVersion4 : sectionsOfVersion2)(cursor, content);
    for (const [name, read] of Object.entries(more)) sections.set(name, read);
    if (binary !== '1') return;
    cursor.binary = { littleEndian: true, sizeBytes: Number(sizeBytes) };
    const one = cursor.int();
    if (one !== 1 && one !== 1 << 24)
      throw cursor.error('The binary data is damaged.', 'Copy the file again, as binary.');
    cursor.binary.littleEndian = one === 1;
  }

  while (!cursor.atEnd) {
    const line = cursor.line();
    const name = line.slice(1).toLowerCase();
    if (!line.startsWith('$'))
      throw cursor.error(`"${line.slice(0, 40)}" stands outside any section.`);
    if (version === 0 && /^(nod|elm|nodes|elements|entities)$/.test(name))
      throw cursor.error("The file has no $MeshFormat, as in Gmsh's format 1.", CONVERT);
    (sections.get(name) ?? (() => skipSection(cursor, name)))();
    const end = cursor.line().toLowerCase();
    if (end === `$end${name}`) continue;
    if (cursor.atEnd && `$end${name}`.startsWith(end)) throw cursor.cutOff();
    throw cursor.error(`The section ${line} is longer than its header says.`);
  }
  if (version < 4) content.mergeCopies();
  return content;
}

function skipSection(cursor: Cursor, name: string): void {
  const { bytes } = cursor;
  const end = `$end${name}`;
  const next = (from: number): number => bytes.indexOf('$', from);
  for (let at = next(cursor.position); at >= 0; at = next(at + 1)) {
    if ((bytes[at + 1] | 32) !== end.charCodeAt(1)) continue;
    if (bytes.toString('utf8', at, at + end.length).toLowerCase() !== end) continue;
    cursor.position = at;
    return;
  }
  throw cursor.cutOff();
}

function readNames(cursor: Cursor, { names }: GmshContent): void {
  for (let left = Number(cursor.line()); left > 0; left--) {
    const match = /^([0-3])\s+(-?\d+)\s+"(.*)"$/.exec(cursor.line());
    if (!match) throw cursor.error('This line is not a dimension, a number and a name in quotes.');
    if (match[3] !== '')
      names[Number(match[1])].set(Math.abs(Number(match[2])), printable(match[3]));
  }
}

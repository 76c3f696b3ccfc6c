import type { MeshFile } from '@spinloom/mesh';
import { readPlain, type ReadFile } from '../input-file.js';
import { limit, MAX_BYTES } from '../limits.js';
import { Assembly, type Instance } from './assembly.js';
import { checkCounts } from './counts.js';
import { Deck } from './deck.js';
import { Part } from './part.js';

/** Reads an Abaqus input file, flat or with parts. Element sets become regions, numbered from 1. */
export function readAbaqus(bytes: Buffer, file: string, read: ReadFile): MeshFile {
  checkCounts(bytes);
  let total = bytes.length;
  const deck: Deck = new Deck(file, bytes, (name) => {
    const more = readPlain(name, read);
    checkCounts(more);
    if ((total += more.length) <= MAX_BYTES.data) return more;
    throw deck.error(
      `With the files that it includes, it is larger than ${MAX_BYTES.data / 2 ** 20} MiB.`,
      'Use a coarser mesh.',
    );
  });
  const model = new Part(deck);
  const parts = new Map<string, Part>();
  const instances: Instance[] = [{ name: '', part: model }];
  const blocks: string[] = [];
  let current = model;
  let last = '';
  for (let keyword; (keyword = deck.keyword());) {
    const { name, options } = keyword;
    const label = options.get('NAME') ?? '';
    last = name;
    if (/^(PART|INSTANCE|ASSEMBLY)$/.test(name)) blocks.push(name);
    if (name === 'PART') parts.set(label.toUpperCase(), (current = new Part(deck)));
    else if (name === 'INSTANCE') {
      const part = parts.get(options.get('PART')?.toUpperCase() ?? '');
      if (!part) throw deck.error(`The instance "${label}" has no part that the file defines.`);
      // The mesh of an independent instance stands here, and its part is empty.
      current = part.nodes.size > 0 ? part : new Part(deck);
      const [shift, turn] = [3, 7].map((length) => {
        const row = deck.data();
        return row && Array.from({ length }, (_, i) => deck.number(row[i]));
      });
      limit('groups or entities', instances.push({ name: label, part: current, shift, turn }));
    } else if (name === `END${blocks.at(-1)}`) {
      blocks.pop();
      current = model;
    } else current.read(keyword);
    limit('groups or entities', parts.size + blocks.length);
  }
  if (blocks.length > 0) throw deck.cursor.cutOff();
  if (instances.length === 1 && parts.size > 1)
    throw deck.error('The file has several parts, but no assembly that places them.');
  if (instances.length === 1) for (const [name, part] of parts) instances.push({ name, part });
  const missingEnd = last === 'ELEMENT' && !deck.commented ? '** end' : undefined;
  return { ...new Assembly(instances).toMesh(), missingEnd };
}

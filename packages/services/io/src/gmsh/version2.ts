import type { Cursor } from '../cursor.js';
import type { GmshContent } from './content.js';

/** The readers of the sections of format 2, by their names in lower case. */
export function sectionsOfVersion2(
  cursor: Cursor,
  content: GmshContent,
): Record<string, () => void> {
  const int = (): number => cursor.int();

  /** It is a line of text in a binary file too. */
  function readCount(what: 'nodes' | 'elements'): number {
    const line = cursor.line();
    if (!/^\d+$/.test(line)) throw cursor.error(`"${line}" is not a number of ${what}.`);
    return cursor.count(what, Number(line));
  }

  function readNodes(parametric: boolean): void {
    for (let left = readCount('nodes'); left > 0; left--) {
      content.addTag(int());
      content.points.push(cursor.double(), cursor.double(), cursor.double());
      if (!parametric) continue;
      const [dimension] = [int(), int()];
      for (let d = 0; dimension < 3 && d < dimension; d++) cursor.double();
    }
  }

  function readElement(code: number, tags: number): void {
    const type = content.typeOf(code, 1);
    // The first tag is the physical group; the others are the entity and the partitions.
    const group = tags > 0 ? Math.abs(int()) : 0;
    for (let k = 1; k < tags; k++) int();
    content.addElement(type, group === 0 ? [] : [group], int);
  }

  function readElements(): void {
    for (let left = readCount('elements'); left > 0;) {
      if (!cursor.binary) {
        int();
        readElement(int(), int());
        if (!cursor.atLineEnd) throw cursor.error('This element has more nodes than its type.');
        left--;
        continue;
      }
      const [code, count, tags] = [int(), int(), int()];
      if (count < 0 || count > left) throw cursor.error('A block has more elements than the file.');
      for (let i = 0; i < count; i++) {
        int();
        readElement(code, tags);
      }
      left -= count;
    }
  }

  return {
    nodes: () => readNodes(false),
    parametricnodes: () => readNodes(true),
    elements: readElements,
  };
}

import type { Cursor } from '../cursor.js';
import type { GmshContent } from './content.js';

/** The readers of the sections of format 4.1, by their names in lower case. */
export function sectionsOfVersion4(
  cursor: Cursor,
  content: GmshContent,
): Record<string, () => void> {
  /** By dimension, the physical groups of each entity. */
  const groups = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  const size = (): number => cursor.size();
  const tags = (width = 1): number[] =>
    Array.from({ length: width * cursor.count('groups or entities') }, () => cursor.int());

  function readEntities(partitioned: boolean): void {
    if (partitioned) {
      size();
      tags(2);
      // The partitions' volumes take the place of the geometry's.
      content.solids.clear();
    }
    const counts = [0, 1, 2, 3].map(() => cursor.count('groups or entities'));
    counts.forEach((count, dimension) => {
      for (let i = 0; i < count; i++) {
        const tag = cursor.int();
        // A cut between partitions inherits the groups of its volume, which are no surfaces.
        const cut = partitioned && [cursor.int(), cursor.int(), tags()][0] !== dimension;
        for (let d = 0; d < (dimension === 0 ? 3 : 6); d++)
          if (cursor.binary) cursor.double();
          else cursor.word(); // An empty bounding box is not finite.
        const own = [...new Set(tags().map(Math.abs))];
        groups[dimension].set(tag, cut ? [] : own);
        if (dimension === 3) content.solids.set(tag, { grouped: own.length > 0, meshed: false });
        if (dimension > 0) tags();
      }
    });
  }

  function readBlocks(
    what: 'nodes' | 'elements',
    visit: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    const blocks = cursor.count('groups or entities');
    let [left] = [cursor.count(what), size(), size()];
    for (let block = 0; block < blocks; block++) {
      const dimension = cursor.int();
      if (dimension < 0 || dimension > 3)
        throw cursor.error(`A block has the dimension ${dimension}.`);
      const [entity, kind, count] = [cursor.int(), cursor.int(), cursor.count(what)];
      visit(dimension, entity, kind, count);
      left -= count;
    }
    if (left !== 0)
      throw cursor.error(`The blocks do not hold as many ${what} as their header says.`);
  }

  return {
    entities: () => readEntities(false),
    partitionedentities: () => readEntities(true),
    nodes: () =>
      readBlocks('nodes', (dimension, _, parametric, count) => {
        for (let i = 0; i < count; i++) content.addTag(size());
        for (let i = 0; i < count; i++) {
          content.points.push(cursor.double(), cursor.double(), cursor.double());
          for (let d = 0; parametric && d < dimension; d++) cursor.double();
        }
      }),
    elements: () =>
      readBlocks('elements', (dimension, entity, code, count) => {
        const type = content.typeOf(code, count);
        if (type.corners > 0 ? type.corners !== dimension + 1 : dimension === 3)
          throw cursor.error(`A block of dimension ${dimension} has elements of type ${code}.`);
        const own = groups[dimension].get(entity) ?? [];
        if (dimension === 3 && count > 0)
          content.solids.set(entity, { grouped: own.length > 0, meshed: true });
        for (let i = 0; i < count; i++) {
          size();
          content.addElement(type, own, size);
        }
      }),
  };
}

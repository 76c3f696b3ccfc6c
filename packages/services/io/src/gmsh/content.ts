import { hashIndex, type MeshFile } from '@spinloom/mesh';
import type { Cursor } from '../cursor.js';
import { limit } from '../limits.js';
import { Lists, notTetrahedra, ONLY_TETRAHEDRA, surfacesOf } from '../mesh-parts.js';

export interface ElementType {
  nodes: number;
  /** 4 for a tetrahedron, 3 for a triangle, and 0 for what is passed over. */
  corners: number;
}

interface Solid {
  /** Whether it is in a physical group. */
  grouped: boolean;
  meshed: boolean;
}

/** Nodes per element by Gmsh's type, up to order 5. */
const TYPES = new Map<number, ElementType>(
  Object.entries({
    4: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 137: 16, 32: 22, 33: 28 },
    3: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 },
    0: { 15: 1, 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36 },
  }).flatMap(([corners, types]) =>
    Object.entries(types).map(([type, nodes]) => [
      Number(type),
      { nodes, corners: Number(corners) },
    ]),
  ),
);
const OTHER_VOLUMES = {
  hexahedra: [5, 12, 17, 92, 93],
  prisms: [6, 13, 18],
  pyramids: [7, 14, 19],
};

/** Collects the nodes and elements of an MSH file of either version. */
export class GmshContent {
  /** The names of the physical groups, by dimension. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  readonly points: number[] = [];
  /** The volumes of the geometry by their tags, which only format 4 lists. */
  readonly solids = new Map<number, Solid>();
  private readonly nodeOfTag = new Map<number, number>();
  private readonly tetrahedra: number[] = [];
  private readonly volumes = new Lists<number>();
  private readonly triangles = new Lists<number>();
  private memberships = 0;

  constructor(private readonly cursor: Cursor) {}

  volumeTags(test: (solid: Solid) => boolean): number[] {
    return [...this.solids].filter(([, solid]) => test(solid)).map(([tag]) => tag);
  }

  /** Gives the next node its tag. */
  addTag(tag: number): void {
    if (this.nodeOfTag.has(tag)) throw this.cursor.error(`Node ${tag} is listed twice.`);
    this.nodeOfTag.set(tag, limit('nodes', this.nodeOfTag.size + 1) - 1);
  }

  /** The type of the next `count` elements. */
  typeOf(code: number, count: number): ElementType {
    const { cursor } = this;
    const type = TYPES.get(code);
    if (type?.corners === 4)
      limit('tetrahedra', this.tetrahedra.length / 4 + count, () => cursor.lineNumber());
    if (type) return type;
    const [kind] = Object.entries(OTHER_VOLUMES).find(([, codes]) => codes.includes(code)) ?? [];
    if (kind) throw notTetrahedra(cursor, `${kind} (Gmsh's type ${code})`);
    throw cursor.error(
      `The mesh has elements of Gmsh's type ${code}, which are not tetrahedra up to order 5.`,
      ONLY_TETRAHEDRA,
    );
  }

  /** Reads an element's nodes. The corners come first; those of curved elements are passed over. */
  addElement(
    { nodes, corners }: ElementType,
    groups: readonly number[],
    readTag: () => number,
  ): void {
    const { tetrahedra } = this;
    this.memberships += corners === 0 ? 0 : groups.length;
    if (this.memberships > 1e6 + this.cursor.bytes.length)
      throw this.cursor.error('The physical groups overlap too often.', 'Use fewer groups.');
    if (corners === 4) for (const id of groups) this.volumes.of(id).push(tetrahedra.length / 4);
    for (let k = 0; k < nodes; k++) {
      const tag = readTag();
      const node = this.nodeOfTag.get(tag);
      if (node === undefined)
        throw this.cursor.error(`An element uses node ${tag}, which the file does not list.`);
      if (k >= corners) continue;
      if (corners === 4) tetrahedra.push(node);
      else for (const id of groups) this.triangles.of(id).push(node);
    }
  }

  /** Format 2 lists a tetrahedron once for each of its groups. This keeps the first of each. */
  mergeCopies(): void {
    const { tetrahedra: nodes } = this;
    const count = nodes.length / 4;
    const head = new Int32Array(count).fill(-1);
    const next = new Int32Array(count);
    const merged = new Int32Array(count);
    let kept = 0;
    for (let element = 0; element < count; element++) {
      const own = nodes.slice(4 * element, 4 * element + 4);
      const bucket = (own.reduce((sum, node) => sum + hashIndex(node), 0) >>> 0) % count;
      let other = head[bucket];
      while (other >= 0 && !own.every((node, a) => node === nodes[4 * other + a]))
        other = next[other];
      if (other < 0) {
        other = kept++;
        own.forEach((node, a) => (nodes[4 * other + a] = node));
        next[other] = head[bucket];
        head[bucket] = other;
      }
      merged[element] = other;
    }
    nodes.length = 4 * kept;
    for (const elements of this.volumes.values())
      elements.forEach((element, i) => (elements[i] = merged[element]));
  }

  finish(): MeshFile {
    const { points, tetrahedra, names } = this;
    return {
      points,
      tetrahedra,
      regionIds: new Int32Array(tetrahedra.length / 4),
      groups: [...this.volumes].map(([id, elements]) => ({
        id,
        name: names[3].get(id) ?? String(id),
        elements,
      })),
      surfaces: surfacesOf(this.triangles, names[2]),
    };
  }
}

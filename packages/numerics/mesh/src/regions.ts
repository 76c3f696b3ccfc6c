import { MeshError } from './errors.js';

const MAX_REGIONS = 100_000;

/** A named set of tetrahedra. One without a number is only a further name for some regions. */
export interface Group {
  /** Its number in the mesh file. */
  id?: number;
  /** As a scenario calls it. */
  name: string;
}

/**
 * Tetrahedra of one material. Overlapping groups and parameter maps cut what the user knows as one
 * region into several of these, with the same id and name.
 */
export interface Region {
  /** Its number in the mesh file, which is not its index. */
  id: number;
  /** As a scenario calls it. */
  name: string;
  /** The other groups that hold all of it. */
  groups?: readonly Group[];
}

/** How the tetrahedra of a mesh fall into regions. */
export interface RegionData {
  /** The region id of each tetrahedron; by default all are in region 1, `body`. */
  regionIds?: ArrayLike<number>;
  /** By region id. */
  regionNames?: ReadonlyMap<number, string>;
  /** They may overlap. A tetrahedron takes its id and name from its smallest numbered group. */
  groups?: readonly (Group & { elements: ArrayLike<number> })[];
}

function checkRegionCount(count: number): void {
  if (count > MAX_REGIONS)
    throw new MeshError(`The mesh has more than ${MAX_REGIONS} regions.`, 'Use fewer groups.');
}

/** Sorts `count` tetrahedra into regions that each lie wholly inside or outside every group. */
export function partition(
  count: number,
  { regionIds, regionNames, groups = [] }: RegionData,
): { regions: Region[]; regionOf: Int32Array } {
  const names = regionNames ?? new Map(regionIds ? [] : [[1, 'body']]);
  // A piece is a region of the data, or the part of another piece that lies in a group.
  const pieces: { group: Group; parent: number }[] = [];
  const roots = new Map<number, number>();
  const pieceOf = new Int32Array(count);
  for (let element = 0; element < count; element++) {
    const id = regionIds?.[element] ?? 1;
    if (!roots.has(id)) {
      roots.set(id, pieces.length);
      pieces.push({ group: { id, name: names.get(id) ?? String(id) }, parent: -1 });
      checkRegionCount(roots.size);
    }
    pieceOf[element] = roots.get(id)!;
  }
  const largestFirst = groups.toSorted(
    (a, b) => b.elements.length - a.elements.length || (b.id ?? 0) - (a.id ?? 0),
  );
  for (const { elements, ...group } of largestFirst) {
    const first = pieces.length;
    const inside = new Map<number, number>();
    for (let i = 0; i < elements.length; i++) {
      const parent = pieceOf[elements[i]];
      if (parent >= first) continue;
      if (!inside.has(parent)) inside.set(parent, pieces.push({ group, parent }) - 1);
      pieceOf[elements[i]] = inside.get(parent)!;
    }
    checkRegionCount(pieces.length / 10);
  }
  const used = [...new Set(pieceOf)];
  checkRegionCount(used.length);
  const described = used
    .map((piece) => {
      const chain: Group[] = [];
      for (let p = piece; p >= 0; p = pieces[p].parent) chain.push(pieces[p].group);
      const own = chain.find(({ id }) => id !== undefined) as Region;
      const others = chain.slice(0, -1).filter((group) => group !== own);
      return { piece, region: others.length > 0 ? { ...own, groups: others } : own };
    })
    .sort((a, b) => a.region.id - b.region.id || a.piece - b.piece);
  const indexOf = new Int32Array(pieces.length);
  described.forEach(({ piece }, index) => (indexOf[piece] = index));
  return {
    regions: described.map(({ region }) => region),
    regionOf: pieceOf.map((piece) => indexOf[piece]),
  };
}

// From VTK's cells to tetrahedra, for the legacy and the XML format.
import { suggest, type FieldArray, type MeshField } from '@spinloom/core';
import { MeshError, type MeshFile } from '@spinloom/mesh';
import { Lists, ONLY_TETRAHEDRA, surfacesOf } from '../mesh-parts.js';

/** Linear, quadratic, Lagrange and Bézier cells, whose corners come first. */
const TETRAHEDRA = [10, 24, 71, 78];
const TRIANGLES = [5, 22, 34, 69, 76];
/** Empty cells, and the other cells of up to two dimensions. */
const FLAT = [0, 1, 2, 3, 4, 6, 7, 8, 9, 21, 23, 28, 30, 35, 36, 68, 70, 75, 77];
const KINDS: Record<number, string> = {
  11: 'voxels',
  12: 'hexahedra',
  13: 'wedges',
  14: 'pyramids',
  42: 'polyhedra',
};
/** The arrays in which meshing programs store regions, the most telling first. */
const REGION_ARRAYS = [
  /^regions?(_?ids?)?$/,
  /^gmsh:physical$/,
  /^mat(erials?)?_?(ids?)?$/,
  /^(cellentityids|element_ref|medit:ref|netgen:index|subdomains?|domains?|attribute|cell_tags)$/,
];

/** A piece of an unstructured grid. Its arrays on elements have a value for every cell. */
export interface Piece {
  points: Float64Array;
  connectivity: Float64Array;
  /** Where each cell ends in `connectivity`. */
  offsets: Float64Array;
  types: Float64Array;
  arrays: FieldArray[];
}

export const damaged = (problem: string): MeshError =>
  new MeshError(problem, 'Export the file again.');

/** Refuses cells of other kinds. It is cheap, so it can come before the large arrays are read. */
export function checkTypes(types: Float64Array): void {
  for (const type of types) {
    if (!TETRAHEDRA.includes(type) && !TRIANGLES.includes(type) && !FLAT.includes(type))
      throw new MeshError(
        `The mesh has volume elements that are not tetrahedra: ${KINDS[type] ?? 'cells'} (VTK's type ${type}).`,
        ONLY_TETRAHEDRA,
      );
  }
}

/** The tetrahedra and triangles of all pieces. */
export class Grid implements MeshField {
  readonly points: Float64Array;
  readonly tetrahedra: number[] = [];
  readonly arrays: FieldArray[];
  private readonly triangles: number[] = [];
  /** Their indices among the cells of all pieces. */
  private readonly cells = { tetrahedra: [] as number[], triangles: [] as number[] };

  constructor(private readonly pieces: readonly Piece[]) {
    this.points = join(pieces.map(({ points }) => points));
    const shared = pieces.length > 1 ? this.sharedNodes() : undefined;
    let [node, cell] = [0, 0];
    for (const piece of pieces) {
      this.addCells(piece, cell, (own) => shared?.[node + own] ?? node + own);
      node += piece.points.length / 3;
      cell += piece.types.length;
    }
    this.arrays = (pieces[0]?.arrays ?? []).map((array) => ({
      ...array,
      values: () => {
        const all = this.joined(array);
        if (array.location === 'node') return all;
        const { width } = array;
        const { tetrahedra } = this.cells;
        return new Float64Array(width * tetrahedra.length).map(
          (_, i) => all[width * tetrahedra[Math.floor(i / width)] + (i % width)],
        );
      },
    }));
  }

  /** `name` is the cell array that holds the regions. */
  toMesh(name?: string): MeshFile {
    const { points, tetrahedra, cells } = this;
    const { array, warnings } = this.regionArray(name);
    if (!array) return { points, tetrahedra, warnings };
    const ids = this.joined(array);
    const idOf = (cell: number): number => {
      if (ids[cell] === (ids[cell] | 0)) return ids[cell];
      throw new MeshError(
        `The cell array "${array.name}" holds ${ids[cell]}, which is not the number of a region.`,
        'Name an array of whole numbers with mesh.regions.',
      );
    };
    const surfaces = new Lists<number>();
    cells.triangles.forEach((cell, i) =>
      surfaces.of(idOf(cell)).push(...this.triangles.slice(3 * i, 3 * i + 3)),
    );
    return {
      points,
      tetrahedra,
      regionIds: cells.tetrahedra.map(idOf),
      surfaces: surfacesOf(surfaces),
    };
  }

  private regionArray(wanted?: string): { array?: FieldArray; warnings?: string[] } {
    const scalars = this.arrays.filter(
      ({ location, width }) => location === 'element' && width === 1,
    );
    if (wanted !== undefined) {
      const array = scalars.find(({ name }) => name === wanted);
      if (array) return { array };
      throw new MeshError(
        `There is no cell array "${wanted}".`,
        suggest(
          wanted,
          scalars.map(({ name }) => name),
        ),
      );
    }
    const [known] = REGION_ARRAYS.flatMap((pattern) =>
      scalars.filter(({ name }) => pattern.test(name.toLowerCase())),
    );
    const whole = scalars.filter(
      ({ name, integer }) => integer && !/^vtk|(cell|element|global)_?ids?$/i.test(name),
    );
    if (known || whole.length < 2) return { array: known ?? whole[0] };
    const names = whole.map(({ name }) => `"${name}"`).join(', ');
    return {
      warnings: [
        `Any of the cell arrays ${names} could hold the regions, so the mesh is read as one region. Choose with mesh.regions.`,
      ],
    };
  }

  private joined({ name, location, width }: FieldArray): Float64Array {
    return join(
      this.pieces.map(({ arrays }) => {
        const own = arrays.find((each) => each.name === name && each.location === location);
        if (own?.width !== width) throw damaged(`A piece lacks the array "${name}".`);
        return own.values();
      }),
    );
  }

  /** Each piece repeats the nodes on its border. This gives the first copy of each node. */
  private sharedNodes(): Int32Array {
    const first = new Map<string, number>();
    return new Int32Array(this.points.length / 3).map((_, node) => {
      const key = this.points.subarray(3 * node, 3 * node + 3).join();
      if (!first.has(key)) first.set(key, node);
      return first.get(key)!;
    });
  }

  private addCells(
    { points, connectivity, offsets, types, arrays }: Piece,
    firstCell: number,
    nodeOf: (own: number) => number,
  ): void {
    const ghosts = arrays
      .find(({ name, location }) => name === 'vtkGhostType' && location === 'element')
      ?.values();
    types.forEach((type, cell) => {
      const key = TETRAHEDRA.includes(type)
        ? 'tetrahedra'
        : TRIANGLES.includes(type) && 'triangles';
      // The lowest bit marks a copy of another piece's cell, which a single piece has no use for either.
      if (!key || (ghosts && ghosts[cell] & 1)) return;
      const corners = key === 'tetrahedra' ? 4 : 3;
      const start = cell === 0 ? 0 : offsets[cell - 1];
      const nodes = offsets[cell] - start;
      if (type === 10 || type === 5 ? nodes !== corners : !(nodes >= corners))
        throw damaged(`Cell ${cell} of type ${type} has ${nodes} nodes.`);
      for (let k = 0; k < corners; k++) {
        const node = connectivity[start + k];
        if (!Number.isInteger(node) || node < 0 || node >= points.length / 3)
          throw damaged(`Cell ${cell} uses node ${node}, which the file does not list.`);
        this[key].push(nodeOf(node));
      }
      this.cells[key].push(firstCell + cell);
    });
  }
}

function join(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

import { inFile, type GridField } from '@spinloom/core';
import { readDataFile } from '@spinloom/io';
import { boundaryFaces, importMesh, regionSizes, type MeshFile } from '@spinloom/mesh';

/** A named set of tetrahedra. */
interface Part {
  /** As a scenario calls it. */
  name: string;
  /** Their number. */
  tetrahedra: number;
  /** In the file's unit of length, cubed. */
  volume: number;
}

/** What a mesh file holds. Lengths are in the units of the file. */
export interface MeshInfo {
  /** The corners that are in use. */
  nodes: number;
  /** Their number. */
  tetrahedra: number;
  /** Of all of them. */
  volume: number;
  /** The number of triangles on the outside. */
  boundaryFaces: number;
  /** The sides of the bounding box. */
  extent: number[];
  /** Each in full, so a tetrahedron in overlapping groups counts in all of them. */
  regions: (Part & { id: number })[];
  /** Further names for sets of regions. */
  selections: Part[];
  /** Each with its number of triangles. */
  surfaces: { id: number; name: string; triangles: number }[];
  /** About what the file holds and probably does not mean. */
  warnings: string[];
}

/** What an OVF file holds, in the units of the file. */
export interface FieldInfo {
  /** The number of cells along x, y and z. */
  grid: number[];
  /** The sides of a cell. */
  cell: number[];
  /** The lowest corner. */
  origin: number[];
  /** As the file states it. */
  lengthUnit?: string;
  /** Over all cells, the empty ones too. */
  mean: number[];
  /** Of the values, as the file states it. */
  unit?: string;
}

function describeMesh(file: MeshFile): MeshInfo {
  const { mesh, warnings } = importMesh(file);
  const sizes = regionSizes(mesh);
  const parts = new Map<number | string, Part & { id?: number }>();
  mesh.regions.forEach((region, r) => {
    for (const { id, name } of [region, ...(region.groups ?? [])]) {
      const { tetrahedra = 0, volume = 0 } = parts.get(id ?? name) ?? {};
      parts.set(id ?? name, {
        id,
        name,
        tetrahedra: tetrahedra + sizes[r].tetrahedra,
        volume: volume + sizes[r].volume,
      });
    }
  });
  const { low, high } = mesh.bounds();
  return {
    nodes: mesh.nodeCount,
    tetrahedra: mesh.elementCount,
    volume: sizes.reduce((sum, { volume }) => sum + volume, 0),
    boundaryFaces: boundaryFaces(mesh).length,
    extent: high.map((x, d) => x - low[d]),
    regions: [...parts.values()]
      .filter((part): part is MeshInfo['regions'][0] => part.id !== undefined)
      .sort((a, b) => a.id - b.id),
    selections: [...parts.values()].filter(({ id }) => id === undefined),
    surfaces: mesh.surfaces.map(({ id, name, triangles }) => ({
      id,
      name,
      triangles: triangles.length / 3,
    })),
    warnings,
  };
}

function describeField({
  cells,
  first,
  step,
  lengthUnit,
  width,
  values,
  unit,
}: GridField): FieldInfo {
  const sums = Array<number>(width).fill(0);
  values.forEach((value, i) => (sums[i % width] += value));
  return {
    grid: cells,
    cell: step,
    origin: first.map((x, d) => x - step[d] / 2),
    lengthUnit,
    mean: sums.map((sum) => (sum * width) / values.length),
    unit,
  };
}

/** What a mesh or an OVF file holds. `regions` names the cell array of a VTK file that has them. */
export function describeFile(file: string, regions?: string): MeshInfo | FieldInfo {
  return inFile(file, [], () => {
    const data = readDataFile(file, regions);
    return 'tetrahedra' in data ? describeMesh(data) : describeField(data);
  });
}

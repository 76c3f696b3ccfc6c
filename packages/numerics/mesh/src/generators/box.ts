import type { Mesh } from '../mesh.js';
import type { Vector } from '../vector.js';
import { checkCount, kuhnGrid, withSurfaces } from './grid.js';

export interface Layer {
  name: string;
  thickness: number;
  cells: number;
}

/** A box with a corner at the origin, as the region `body`. Its faces are `xmin` … `zmax`. */
export function boxMesh(lengths: Vector, cells: Vector): Mesh {
  return layeredBox(
    [lengths[0], lengths[1]],
    [cells[0], cells[1]],
    [{ name: 'body', thickness: lengths[2], cells: cells[2] }],
  );
}

/** A stack of layers from z = 0 upwards. Layers of one name form one region, numbered from 1. */
export function layeredBox(
  [lx, ly]: [number, number],
  [nx, ny]: [number, number],
  layers: readonly Layer[],
): Mesh {
  const nz = layers.reduce((sum, { cells }) => sum + cells, 0);
  checkCount(6 * nx * ny * nz);
  const names = [...new Set(layers.map(({ name }) => name))];
  const heights = [0];
  const ids: number[] = [];
  for (const { name, thickness, cells } of layers) {
    const base = heights.at(-1)!;
    for (let k = 1; k <= cells; k++) {
      heights.push(base + thickness * (k / cells));
      ids.push(names.indexOf(name) + 1);
    }
  }
  const grid = kuhnGrid([nx, ny, nz], ([i, j, k]) => [lx * (i / nx), ly * (j / ny), heights[k]]);
  const mesh = withSurfaces(
    {
      ...grid,
      regionIds: Int32Array.from(
        { length: 6 * nx * ny * nz },
        (_, element) => ids[Math.floor(element / (6 * nx * ny))],
      ),
      regionNames: new Map(names.map((name, i) => [i + 1, name])),
    },
    {
      xmin: ([x]) => x === 0,
      xmax: ([x]) => x === lx,
      ymin: ([, y]) => y === 0,
      ymax: ([, y]) => y === ly,
      zmin: ([, , z]) => z === 0,
      zmax: ([, , z]) => z === heights[nz],
    },
  );
  mesh.isBox = true;
  return mesh;
}

import type { Space } from '@spinloom/fem';

const MATCH = 1e-6;

interface Layer {
  centre: number;
  thickness: number;
}

/** The magnet as cells of one base, in layers that may differ in thickness and lie apart. */
export interface CellGrid {
  /** Along x, y, and the number of layers. */
  cells: number[];
  /** The base of a cell. */
  dx: number;
  dy: number;
  layers: Layer[];
  uniform: boolean;
  periodic: boolean[];
  /** The group of each cell, x fastest, or −1 if it is empty. */
  groupOf: Int32Array;
  /** The unknowns at the 8 corners of each cell, x fastest, and the share of each in the mean over the cell. */
  corners: Int32Array;
  shares: Float64Array;
}

export const layerOf = ({ layers, cells }: CellGrid, cell: number): Layer =>
  layers[Math.floor(cell / (cells[0] * cells[1]))];

/** Whether both layers exist, and have no gap between them. */
export const touches = (lower?: Layer, upper?: Layer): boolean =>
  !!lower &&
  !!upper &&
  upper.centre - lower.centre < (0.5 + MATCH) * (lower.thickness + upper.thickness);

/** The grid whose cells the tetrahedra of a space fill, if there is one. */
export function findCellGrid(space: Space): CellGrid | undefined {
  const { mesh, elements, groups } = space;
  const { points, tetrahedra, volumes, regionOf } = mesh;
  const [low, side] = [
    new Float64Array(3 * elements.length),
    new Float64Array(3 * elements.length),
  ];
  elements.forEach((element, e) => {
    for (let d = 0; d < 3; d++) {
      let least = Infinity,
        most = -Infinity;
      for (let k = 4 * element; k < 4 * element + 4; k++) {
        least = Math.min(least, points[3 * tetrahedra[k] + d]);
        most = Math.max(most, points[3 * tetrahedra[k] + d]);
      }
      low[3 * e + d] = least;
      side[3 * e + d] = most - least;
    }
  });
  const [dx, dy] = side;
  const near = (a: number, b: number, unit: number): boolean => Math.abs(a - b) < MATCH * unit;
  if (!side.every((length, i) => i % 3 === 2 || near(length, side[i % 3], length)))
    return undefined;

  const bounds = mesh.bounds();
  const periodic = [0, 1].map((axis) => mesh.periodic?.axes.includes(axis) ?? false);
  const [xs, ys, zs] = [0, 1, 2].map((d) => {
    const distinct = new Set<number>();
    for (let i = d; i < low.length; i += 3) distinct.add(low[i]);
    return Float64Array.from(distinct).sort();
  });
  const origin = [xs, ys].map((along, d) => (periodic[d] ? bounds.low[d] : along[0]));
  const [nx, ny] = [xs, ys].map((along, d) =>
    Math.round(((periodic[d] ? bounds.high[d] : along.at(-1)! + side[d]) - origin[d]) / side[d]),
  );
  const bases = zs.filter((z, i) => i === 0 || !near(z, zs[i - 1], dx));
  if (nx * ny * bases.length > 10 * elements.length) return undefined;
  const thicknesses = new Float64Array(bases.length);
  const filled = new Float64Array(nx * ny * bases.length);
  const groupOf = new Int32Array(filled.length).fill(-1);
  const [corners, shares] = [
    new Int32Array(8 * filled.length),
    new Float64Array(8 * filled.length),
  ];
  let fits = true;
  elements.forEach((element, e) => {
    const [x, y] = [(low[3 * e] - origin[0]) / dx, (low[3 * e + 1] - origin[1]) / dy];
    const layer = bases.findIndex((z) => near(z, low[3 * e + 2], dx));
    const cell = (layer * ny + Math.round(y)) * nx + Math.round(x);
    const group = groups[regionOf[element]];
    thicknesses[layer] ||= side[3 * e + 2];
    fits &&=
      near(x, Math.round(x), 1) &&
      near(y, Math.round(y), 1) &&
      near(side[3 * e + 2], thicknesses[layer], dx) &&
      [-1, group].includes(groupOf[cell]);
    groupOf[cell] = group;
    const share = volumes[element] / (dx * dy * thicknesses[layer]);
    filled[cell] += share;
    for (let a = 0; a < 4; a++) {
      let corner = 8 * cell;
      for (let d = 0; d < 3; d++) {
        const part =
          (points[3 * tetrahedra[4 * element + a] + d] - low[3 * e + d]) / side[3 * e + d];
        fits &&= near(part, Math.round(part), 1);
        corner += Math.round(part) << d;
      }
      corners[corner] = space.unknown(element, a);
      shares[corner] += share / 4;
    }
  });
  if (!fits || !filled.every((share) => share === 0 || near(share, 1, 10))) return undefined;
  const layers = Array.from(bases, (z, l) => ({
    centre: z + thicknesses[l] / 2,
    thickness: thicknesses[l],
  }));
  const uniform = layers.every(
    ({ thickness }, l) =>
      near(thickness, thicknesses[0], thickness) &&
      near(bases[l], bases[0] + l * thickness, thickness),
  );
  return {
    cells: [nx, ny, layers.length],
    dx,
    dy,
    layers,
    uniform,
    periodic,
    groupOf,
    corners,
    shares,
  };
}

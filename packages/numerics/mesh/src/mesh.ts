import { MeshError } from './errors.js';
import { partition, type Region, type RegionData } from './regions.js';
import { dot, subtract, vectorAt, type Vector } from './vector.js';

export { MeshError, type Region };

/** A named set of triangles, on the outside of a mesh or inside it. */
export interface Surface {
  /** Its number, by which a scenario may call it too. */
  id: number;
  /** As a scenario calls it. */
  name: string;
  /** Three nodes per triangle. */
  triangles: Int32Array;
}

/** A mesh as a file or a generator gives it: either orientation, and unused nodes allowed. */
export interface MeshData extends RegionData {
  /** x, y, z of each node. */
  points: ArrayLike<number>;
  /** Four nodes per tetrahedron. */
  tetrahedra: ArrayLike<number>;
  /** Each has three nodes per triangle. */
  surfaces?: readonly { id: number; name: string; triangles: ArrayLike<number> }[];
}

/** Positively oriented tetrahedra in regions, with named surfaces. Its arrays must not be written. */
export class Mesh {
  /** Whether it comes from the scenario's `box`, with or without layers. */
  isBox = false;
  /** @internal Set by `bisect`: the mesh that it all began with, and each tetrahedron's bisections since. */
  descent?: { coarse: Mesh; levels: Uint8Array };
  /** The number of nodes. */
  readonly nodeCount: number;
  /** The number of tetrahedra. */
  readonly elementCount: number;
  /** Of each tetrahedron, in m³. */
  readonly volumes: Float64Array;

  /** @internal */
  constructor(
    /** x, y, z of each node, in m. */
    readonly points: Float64Array,
    /** The four nodes of each, counted from 0. */
    readonly tetrahedra: Int32Array,
    /** Each tetrahedron's index in `regions`. */
    readonly regionOf: Int32Array,
    /** A place in this list is what the API calls a region index. */
    readonly regions: readonly Region[],
    /** Those that the file or the generator has named. */
    readonly surfaces: readonly Surface[],
    /** The periodic axes (0 is x), and for each node its copy at their lower ends. */
    readonly periodic?: { axes: readonly number[]; image: Int32Array },
  ) {
    this.nodeCount = points.length / 3;
    this.elementCount = tetrahedra.length / 4;
    this.volumes = new Float64Array(this.elementCount);
    for (let element = 0; element < this.elementCount; element++) {
      const e = loadEdges(this, element);
      this.volumes[element] =
        ((e[1] * e[5] - e[2] * e[4]) * e[6] +
          (e[2] * e[3] - e[0] * e[5]) * e[7] +
          (e[0] * e[4] - e[1] * e[3]) * e[8]) /
        6;
    }
  }

  /** The mesh that `bisect` began with; this one if it was not bisected. */
  get coarse(): Mesh {
    return this.descent?.coarse ?? this;
  }

  /** The position of a node, in m. */
  point(node: number): Vector {
    return vectorAt(this.points, node);
  }

  /** Writes the gradients of a tetrahedron's four barycentric coordinates into `out`: 12 numbers, in 1/m. */
  gradients(element: number, out: Float64Array): void {
    const e = loadEdges(this, element);
    const volume = 6 * this.volumes[element];
    for (let d = 0; d < 3; d++) {
      const p = (d + 1) % 3,
        q = (d + 2) % 3;
      out[3 + d] = (e[3 + p] * e[6 + q] - e[3 + q] * e[6 + p]) / volume;
      out[6 + d] = (e[6 + p] * e[q] - e[6 + q] * e[p]) / volume;
      out[9 + d] = (e[p] * e[3 + q] - e[q] * e[3 + p]) / volume;
      out[d] = 0 - out[3 + d] - out[6 + d] - out[9 + d];
    }
  }

  /** The tetrahedra that hold a point, on their boundary too, with its barycentric coordinates in each. */
  locate(point: Vector): { element: number; lambda: number[] }[] {
    const gradients = new Float64Array(12);
    const found = [];
    for (let element = 0; element < this.elementCount; element++) {
      this.gradients(element, gradients);
      const offset = subtract(point, this.point(this.tetrahedra[4 * element]));
      const lambda = [1, 0, 0, 0].map(
        (start, corner) => start + dot(vectorAt(gradients, corner), offset),
      );
      if (Math.min(...lambda) > -1e-6) found.push({ element, lambda });
    }
    return found;
  }

  /** @internal Reverses a tetrahedron's orientation, while the mesh is being made. */
  turnOver(element: number): void {
    this.tetrahedra.subarray(4 * element + 2, 4 * element + 4).reverse();
    this.volumes[element] *= -1;
  }

  /** The corners of the bounding box, in m. */
  bounds(): { low: Vector; high: Vector } {
    const low = this.point(0),
      high = this.point(0);
    this.points.forEach((x, i) => {
      low[i % 3] = Math.min(low[i % 3], x);
      high[i % 3] = Math.max(high[i % 3], x);
    });
    return { low, high };
  }
}

/** The number that each node of the data has in the mesh; −1 for one that is no corner. */
export function nodeNumbers({ points, tetrahedra }: MeshData): Int32Array {
  const used = new Uint8Array(points.length / 3);
  for (let k = 0; k < tetrahedra.length; k++) used[tetrahedra[k]] = 1;
  let next = 0;
  return Int32Array.from(used, (isUsed) => (isUsed ? next++ : -1));
}

/** Checks a mesh, drops unused nodes, orients the tetrahedra, and multiplies lengths by `unit`. */
export function createMesh(data: MeshData, unit = 1): Mesh {
  const count = data.tetrahedra.length / 4;
  if (count === 0) {
    throw new MeshError(
      'The mesh has no tetrahedra.',
      'Mesh the volume (gmsh -3), and put it into a physical group if the model has any.',
    );
  }
  const number = nodeNumbers(data);
  const points = new Float64Array(3 * (1 + number.findLast((kept) => kept >= 0)!));
  number.forEach((kept, node) => {
    for (let d = 0; kept >= 0 && d < 3; d++)
      points[3 * kept + d] = unit * data.points[3 * node + d];
  });
  if (!points.every(Number.isFinite)) {
    throw new MeshError('A node has a coordinate that is not a number.', 'Export the mesh again.');
  }
  const { regions, regionOf } = partition(count, data);
  const surfaces = (data.surfaces ?? []).map(({ id, name, triangles }) => ({
    id,
    name,
    triangles: Int32Array.from(triangles, (node) => number[node]),
  }));
  const mesh = new Mesh(
    points,
    new Int32Array(data.tetrahedra).map((node) => number[node]),
    regionOf,
    regions,
    surfaces,
  );
  for (let element = 0; element < count; element++) orient(mesh, element);
  return mesh;
}

function orient(mesh: Mesh, element: number): void {
  const volume = mesh.volumes[element];
  const e = loadEdges(mesh, element);
  let lengths = 1;
  for (let k = 0; k < 9; k += 3) lengths *= Math.sqrt(e[k] ** 2 + e[k + 1] ** 2 + e[k + 2] ** 2);
  if (!(Math.abs(volume) > 1e-12 * lengths)) {
    throw new MeshError(
      `Tetrahedron ${element + 1} is flat: its corners lie in one plane.`,
      'Mesh again with optimisation on, or repair the geometry there.',
    );
  }
  if (volume < 0) mesh.turnOver(element);
}

const EDGES = new Float64Array(9);

/** The edges from a tetrahedron's first corner to the others. The next call overwrites the result. */
function loadEdges({ points, tetrahedra }: Mesh, element: number): Float64Array {
  const origin = 3 * tetrahedra[4 * element];
  for (let corner = 0; corner < 3; corner++) {
    const end = 3 * tetrahedra[4 * element + corner + 1];
    for (let d = 0; d < 3; d++) EDGES[3 * corner + d] = points[end + d] - points[origin + d];
  }
  return EDGES;
}

import { lumpedMass, Space, type Coefficient } from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import type { Mesh, Vector } from '@spinloom/mesh';
import { InputError, MU0 } from '@spinloom/quantities';
import type { LatticeKind } from '../contract/plugin.js';
import { DEFAULT_GAMMA, type llgParameters } from './common-parameters.js';
import type { Material } from './materials.js';
import { normaliseSpins } from './spins.js';

/** One field of unit vectors, on the regions that have it. */
export interface Lattice {
  /** Its key under `initial`, and the stem of its columns. */
  name: string;
  /** Ends the names of its own parameters and energies; '' for the first. */
  suffix: string;
  /** Linear elements, with an unknown for each of its spins. */
  space: Space;
  /** Its first spin among those of all lattices. */
  offset: number;
  /** Indices of its regions. */
  regions: number[];
  /** In A/m, by region index; 0 where the lattice is absent. */
  Ms: number[];
  /** In rad/(s T), by region index. */
  gamma: number[];
  /** The Gilbert damping, by region index. */
  alpha: number[];
  /** ∫φ for each of its spins, in m³. */
  volumes: Float64Array;
}

const ONE = Float64Array.of(1);

function weightedSum(
  weights: Float64Array,
  values: Float64Array,
  first: number,
  stride: number,
): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * values[first + stride * i];
  return sum;
}

/**
 * The lattices, with their spins in one list. With lumped products, each spin obeys
 * damping·∂m/∂t + angularMomentum·m×∂m/∂t = −∂E/∂m in its tangent plane.
 */
export class Magnet {
  /** The first lattice covers all magnetic regions. */
  readonly lattices: readonly Lattice[];
  /** The number of spins. */
  readonly size: number;
  /** The state: x, y, z of each spin, lattice after lattice. An array of this layout is a "spin vector". */
  readonly m: Float64Array;
  /** The time of the state, in s. */
  t = 0;
  /** ∫Ms φ for each spin, in A m². */
  readonly moment: Float64Array;
  /** ∫(Ms/γ) φ for each spin, in J s. */
  readonly angularMomentum: Float64Array;
  /** ∫(α Ms/γ) φ for each spin, in J s. */
  readonly damping: Float64Array;
  /** The spins that plugins have pinned; known once all are set up. */
  pinned: readonly number[] = [];
  private unit?: Float64Array;

  /** @internal */
  constructor(
    mesh: Mesh,
    kinds: readonly LatticeKind[],
    materials: Material[],
    private readonly backend: Backend,
    /** Whether the scheme lets |m| drift from 1. */
    readonly projectionFree: boolean,
  ) {
    const own = materials as unknown as Material<typeof llgParameters>[];
    let size = 0;
    this.lattices = kinds.map((kind) => {
      const Ms = own.map((material, r) =>
        (material.get('Ms') ?? 0) > 0 && kind.presentIn(materials[r])
          ? material.get('Ms', kind)!
          : 0,
      );
      const regions = Ms.flatMap((value, r) => (value > 0 ? [r] : []));
      if (regions.length === 0) {
        const remedy =
          size === 0
            ? 'Give Ms to at least one region.'
            : 'Give a magnetic region its parameters, or switch its plugin off.';
        throw new InputError(`No region has the magnetisation ${kind.name}.`, remedy, [
          'materials',
        ]);
      }
      const space = new Space(mesh, { groups: Ms.map((value) => (value > 0 ? 0 : -1)) });
      const read = (name: 'alpha' | 'gamma', fallback: number): number[] =>
        own.map((material, r) => (Ms[r] > 0 ? material.get(name, kind) : undefined) ?? fallback);
      const offset = size;
      size += space.size;
      return {
        name: kind.name,
        suffix: kind.suffix,
        space,
        offset,
        regions,
        Ms,
        gamma: read('gamma', DEFAULT_GAMMA),
        alpha: read('alpha', 0),
        volumes: lumpedMass(space),
      };
    });
    this.size = size;
    this.m = backend.f64(3 * size);
    this.moment = this.lump(
      ({ Ms }) =>
        (r) =>
          Ms[r],
    );
    this.angularMomentum = this.lump(
      ({ Ms, gamma }) =>
        (r) =>
          Ms[r] / gamma[r],
    );
    this.damping = this.lump(
      ({ Ms, gamma, alpha }) =>
        (r) =>
          (alpha[r] * Ms[r]) / gamma[r],
    );
  }

  /** The largest γ µ0 Ms, in rad/s. */
  get omegaM(): number {
    return Math.max(
      ...this.lattices.flatMap(({ Ms, gamma }) => Ms.map((value, r) => MU0 * value * gamma[r])),
    );
  }

  /** ∫ c φ for each spin, in a new array of the back end. */
  lump(coefficient: (lattice: Lattice) => Coefficient): Float64Array {
    const values = this.backend.f64(this.size);
    for (const lattice of this.lattices)
      values.set(lumpedMass(lattice.space, coefficient(lattice)), lattice.offset);
    return values;
  }

  /** m itself, or under a projection-free scheme its unit vectors, valid until the next call. */
  directions(m: Float64Array = this.m): Float64Array {
    if (!this.projectionFree) return m;
    return normaliseSpins(m, (this.unit ??= this.backend.f64(m.length)));
  }

  /** Zeroes the `width` values of each pinned spin. */
  hold(values: Float64Array, width = 3): Float64Array {
    for (const spin of this.pinned) values.fill(0, width * spin, width * (spin + 1));
    return values;
  }

  /** A spin vector with each spin's value in all three components. */
  spread(values: Float64Array, backend: Backend = this.backend): Float64Array {
    const vector = backend.f64(3 * this.size);
    values.forEach((value, spin) => vector.fill(value, 3 * spin, 3 * spin + 3));
    return vector;
  }

  /** A lattice's part of a spin vector, by default of m. It is a view, not a copy. */
  part(lattice: Lattice, vector: Float64Array = this.m): Float64Array {
    return vector.subarray(3 * lattice.offset, 3 * (lattice.offset + lattice.space.size));
  }

  /** The volume mean of a lattice's part of a spin vector. */
  mean(lattice: Lattice, vector: Float64Array = this.m): Vector {
    const part = this.part(lattice, vector);
    const volume = weightedSum(lattice.volumes, ONE, 0, 0);
    return [0, 1, 2].map((d) => weightedSum(lattice.volumes, part, d, 3) / volume) as Vector;
  }

  /** For each unknown of a space, the lattice's spin at that place, or −1. */
  spinsAt(space: Space, lattice: Lattice): Int32Array {
    return space.locateIn(lattice.space).map((i) => (i < 0 ? -1 : lattice.offset + i));
  }

  /** A matrix on one lattice's space as a matrix over all spins. */
  embed(matrix: SparseMatrix, { offset }: Lattice): SparseMatrix {
    if (this.lattices.length === 1) return matrix;
    return new MatrixBuilder(this.size, this.size, matrix.block)
      .addMatrix(matrix, (i) => offset + i)
      .build();
  }
}

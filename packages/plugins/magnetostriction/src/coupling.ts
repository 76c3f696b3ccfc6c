import type { Magnet } from '@spinloom/core';
import { DyadSum, gradientMatrix, lumpedMass, type Space } from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import { MatrixBuilder, RegionOperator, SparseOperator, VectorSpace } from '@spinloom/linalg';
import type { Solid } from './solid.js';
import { INDEX, multiply, symmetricPart, transpose, WEIGHT, type Tensor4 } from './tensors.js';

/** The 9×6 matrix that gives T:e as a full 3×3 tensor. */
const toFull = (T: Tensor4): number[] =>
  INDEX.flatMap((p) => WEIGHT.map((_, q) => T[6 * p + q] / WEIGHT[p]));

/** The 6×9 matrix that gives T:g for a full 3×3 tensor g. */
const fromFull = (T: Tensor4): number[] =>
  WEIGHT.flatMap((_, p) => INDEX.map((q) => T[6 * p + q] / WEIGHT[q]));

/**
 * The part of ∫ ½ (ε − e):C:(ε − e) that holds the stress-free strain e = Z:⟨m⊗m⟩ + ε0, with ⟨⟩ the
 * mean over the lattices. It is lumped at the sites: the nodes of each region on its own, so that
 * stress is never averaged across an interface. Energy, field and load share this one rule.
 */
export class Coupling {
  /** e at each site, as set by `setFreeStrain`. */
  readonly freeStrain: Float64Array;
  /** ∫φ σ at each site, as set by `evaluate`. */
  readonly stress: Float64Array;
  private readonly vectors: VectorSpace;
  private readonly volumes: Float64Array;
  /** The volume of each site, six times. */
  private readonly spreadVolumes: Float64Array;
  private readonly toGradient: SparseOperator;
  private readonly toForces: SparseOperator;
  /** ⟨m⊗m⟩ at the sites. */
  private readonly dyads: DyadSum;
  private readonly laws: Record<'C' | 'toFull' | 'fromFull' | 'Z' | 'Zt' | 'ZtCZ', RegionOperator>;
  /** Work space: a 3×3 tensor per site, and a symmetric one. */
  private readonly tensors: Float64Array;
  private readonly scratch: Float64Array;
  /** −Zᵀ:σ, the derivative of the energy by ⟨m⊗m⟩, as set by `evaluate`. */
  private readonly conjugate: Float64Array;
  /** The first lattice's spin at each site, or −1. */
  private readonly spins: Int32Array;

  constructor(
    backend: Backend,
    private readonly magnet: Magnet,
    readonly sites: Space,
    displacement: Space,
    solids: readonly (Solid | undefined)[],
  ) {
    const gradient = gradientMatrix(sites, displacement);
    this.toGradient = new SparseOperator(backend, gradient, 3);
    this.toForces = new SparseOperator(backend, gradient.transpose(), 3);
    const vectors = (this.vectors = new VectorSpace(backend, 6 * sites.size));
    this.tensors = backend.f64(9 * sites.size);
    [this.freeStrain, this.stress, this.scratch, this.conjugate] = [0, 1, 2, 3].map(() =>
      vectors.create(),
    );
    this.volumes = backend.f64(lumpedMass(sites));
    this.spreadVolumes = backend.f64(this.scratch.map((_, i) => this.volumes[Math.floor(i / 6)]));

    const lattices = magnet.lattices.map((lattice) => magnet.spinsAt(sites, lattice));
    const builder = new MatrixBuilder(sites.size, magnet.size);
    for (let site = 0; site < sites.size; site++) {
      const spins = lattices.map((each) => each[site]).filter((spin) => spin >= 0);
      for (const spin of spins) builder.add(site, spin, 1 / spins.length);
    }
    this.dyads = new DyadSum(backend, builder.build());
    this.spins = lattices[0];

    const none = { C: new Float64Array(36), Z: new Float64Array(36) };
    const law = (
      matrix: (solid: Pick<Solid, 'C' | 'Z'>) => ArrayLike<number>,
      rows = 6,
      columns = 6,
    ): RegionOperator =>
      new RegionOperator(
        backend,
        sites.regionOf,
        solids.map((solid) => matrix(solid ?? none)),
        rows,
        columns,
      );
    this.laws = {
      C: law(({ C }) => C),
      toFull: law(({ C }) => toFull(C), 9, 6),
      fromFull: law(({ C }) => fromFull(C), 6, 9),
      Z: law(({ Z }) => Z),
      Zt: law(({ Z }) => transpose(Z)),
      ZtCZ: law(({ C, Z }) => multiply(transpose(Z), multiply(C, Z))),
    };
  }

  /** e = keep·e + weight·(Z:⟨m⊗m⟩ + imposed). */
  setFreeStrain(state: Float64Array, imposed: Float64Array, weight = 1, keep = 0): void {
    const { freeStrain: e, scratch } = this;
    scratch.set(imposed);
    this.vectors.linear(e, weight, scratch, keep, keep === 0 ? scratch : e);
    this.dyads.apply(this.magnet.directions(state), scratch);
    this.laws.Z.apply(scratch, e, weight, 1);
  }

  /** forces += ∫ (C:e):ε(φ). */
  addForces(forces: Float64Array): void {
    this.laws.toFull.apply(this.freeStrain, this.tensors);
    this.toForces.apply(this.tensors, forces, 1, 1);
  }

  /** Sets `stress`, and returns the elastic energy less ½ uᵀKu. */
  evaluate(u: Float64Array): number {
    const { freeStrain: e, stress, scratch, tensors, vectors, laws } = this;
    this.toGradient.apply(u, tensors);
    laws.C.apply(e, scratch);
    vectors.product(stress, scratch, this.spreadVolumes);
    const own = vectors.dot(e, stress);
    laws.fromFull.apply(tensors, stress, 1, -1);
    laws.Zt.apply(stress, this.conjugate, -1);
    return -vectors.dot(e, stress) - own / 2;
  }

  /** gradient += −2 (Zᵀ:σ) m, after `evaluate`. */
  addGradient(state: Float64Array, gradient: Float64Array): void {
    this.dyads.addGradient(this.magnet.directions(state), this.conjugate, gradient);
  }

  /** The second derivative by each spin at fixed u, after `evaluate`: −2 Zᵀ:σ + Jᵀ ZᵀCZ J, J = ∂(m⊗m)/∂m. */
  addHessian(m: Float64Array, blocks: Float64Array): void {
    this.dyads.addHessian(m, this.conjugate, this.laws.ZtCZ, this.volumes, blocks);
  }

  /** The volume mean over the magnet of the strain's tensor components. */
  meanStrain(u: Float64Array): number[] {
    this.toGradient.apply(u, this.tensors);
    const sum = new Float64Array(9);
    let volume = 0;
    this.spins.forEach((spin, site) => {
      if (spin < 0) return;
      volume += this.volumes[site];
      for (let k = 0; k < 9; k++) sum[k] += this.tensors[9 * site + k];
    });
    const strain = new Float64Array(6);
    symmetricPart(sum, 0, strain);
    return WEIGHT.map((weight, p) => strain[p] / weight / volume);
  }
}

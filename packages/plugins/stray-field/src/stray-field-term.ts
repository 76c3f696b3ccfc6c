import { MU0, type EnergyTerm, type Instant, type Magnet } from '@spinloom/core';
import type { Space } from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import {
  MatrixBuilder,
  SparseOperator,
  VectorSpace,
  type LinearOperator,
  type SparseMatrix,
} from '@spinloom/linalg';

/** E = ½ µ0 Mᵀ N M for the total magnetisation M = Σ Ms m at the sites, and any operator N. */
export class StrayFieldTerm implements EnergyTerm {
  readonly name = 'strayField';
  readonly extrapolate = true;
  readonly constantHessian = true;
  /** Spins → M. */
  private readonly weights: SparseMatrix;
  private readonly toSites: SparseOperator;
  private readonly toSpins: SparseOperator;
  private readonly vectors: VectorSpace;
  private readonly M: Float64Array;
  /** The M that `response` = N M belongs to. */
  private readonly known: Float64Array;
  private readonly response: Float64Array;
  private hessian?: Float64Array;
  private readonly blockVectors: VectorSpace;

  constructor(
    private readonly backend: Backend,
    private readonly magnet: Magnet,
    private readonly sites: Space,
    private readonly operator: () => LinearOperator,
    readonly inexact = false,
  ) {
    const builder = new MatrixBuilder(sites.size, magnet.size);
    for (const lattice of magnet.lattices) {
      magnet
        .spinsAt(sites, lattice)
        .forEach(
          (spin, site) => spin >= 0 && builder.add(site, spin, lattice.Ms[sites.regionOf[site]]),
        );
    }
    this.weights = builder.build();
    this.toSites = new SparseOperator(backend, this.weights, 3);
    this.toSpins = new SparseOperator(backend, this.weights.transpose(), 3);
    this.vectors = new VectorSpace(backend, 3 * sites.size);
    this.blockVectors = new VectorSpace(backend, 9 * magnet.size);
    this.M = this.vectors.create();
    this.known = this.vectors.create();
    this.response = this.vectors.create();
  }

  evaluate({ m }: Instant, gradient: Float64Array): number {
    this.update(m);
    this.toSpins.apply(this.response, gradient, MU0, 1);
    return (MU0 / 2) * this.vectors.dot(this.M, this.response);
  }

  addHessian(_: Instant, blocks: Float64Array): void {
    this.hessian ??= this.uniformResponse();
    this.blockVectors.add(blocks, 1, this.hessian);
  }

  /** H in A/m at the spins of the first lattice, in the current state. */
  field(): Float64Array {
    const { magnet, sites } = this;
    const [lattice] = magnet.lattices;
    this.update(magnet.m);
    const H = new Float64Array(3 * lattice.space.size);
    magnet.spinsAt(sites, lattice).forEach((spin, site) => {
      for (let d = 0; d < 3; d++)
        H[3 * spin + d] -= this.response[3 * site + d] / lattice.volumes[spin];
    });
    return H;
  }

  /** A sample follows a step in the same state, and then costs no second evaluation. */
  private update(m: Float64Array): void {
    const { M, known } = this;
    this.toSites.apply(m, M);
    let same = 0;
    while (same < M.length && M[same] === known[same]) same++;
    if (same === M.length) return;
    this.operator().apply(M, this.response);
    this.vectors.copy(known, M);
  }

  /**
   * The local demagnetising tensors of the uniform state. In a film they carry most of the field.
   * Two lattices turn together and against each other, so only their net moment counts: a block for
   * each by itself would hold an antiferromagnet with a stiffness that it does not have.
   */
  private uniformResponse(): Float64Array {
    const blocks = this.backend.f64(9 * this.magnet.size);
    const { known, response, weights } = this;
    const [net, squares] = [0, 1].map(() => new Float64Array(this.sites.size));
    weights.forEach((site, _, place) => {
      net[site] = Math.abs(net[site] - weights.values[place]);
      squares[site] += weights.values[place] ** 2;
    });
    for (let c = 0; c < 3; c++) {
      known.forEach((_, i) => (known[i] = Number(i % 3 === c)));
      this.operator().apply(known, response);
      weights.forEach((site, spin, place) => {
        for (let r = 0; r < 3; r++) {
          const half =
            (MU0 / 2) *
            ((weights.values[place] * net[site]) ** 2 / squares[site]) *
            response[3 * site + r];
          blocks[9 * spin + 3 * r + c] += half;
          blocks[9 * spin + 3 * c + r] += half;
        }
      });
    }
    return blocks;
  }
}

// After Exl, "A magnetostatic energy formula arising from the L²-orthogonal decomposition of the stray field".
import { MU0 } from '@spinloom/core';
import { massMatrix, type Space } from '@spinloom/fem';
import { SparseOperator, VectorSpace } from '@spinloom/linalg';
import { interpolationRows } from './interpolation.js';
import type { LinearMap } from './linear-maps.js';
import type { Flux, PotentialProblem } from './potential-problem.js';

export const QUADRATURES = ['galerkin', 'nodal'] as const;

/** The magnetostatic energy in J of M at the sites, without the field. */
export class EnergyFormulas {
  private readonly V: LinearMap;
  private readonly charge: { ofM: LinearMap; ofU1: LinearMap };
  private readonly mass: SparseOperator;
  private readonly onSites: VectorSpace;
  private readonly onNodes: VectorSpace;
  private readonly onTriangles: VectorSpace;
  private readonly work: Float64Array[];

  constructor(
    private readonly problem: PotentialProblem,
    sites: Space,
    quadrature: (typeof QUADRATURES)[number],
    flux: Flux,
  ) {
    const { maps, boundary } = problem;
    this.V =
      quadrature === 'galerkin'
        ? problem.galerkinSingleLayer().V
        : maps.product(
            maps.sparse(boundary.toTriangles((t) => boundary.areas[t] / 3)),
            problem.layer('single', interpolationRows(boundary, 'nodal')),
          );
    this.charge = problem.charge(flux);
    this.mass = new SparseOperator(maps.backend, massMatrix(sites), 3);
    this.onSites = new VectorSpace(maps.backend, 3 * sites.size);
    this.onNodes = new VectorSpace(maps.backend, boundary.space.size);
    this.onTriangles = new VectorSpace(maps.backend, boundary.areas.length);
    this.work = [this.onSites, this.onNodes, this.onNodes, this.onTriangles, this.onTriangles].map(
      (space) => space.create(),
    );
  }

  /** (µ0/2)(‖∇U1‖² + ⟨w, V w⟩). */
  scalar(M: Float64Array): number {
    const [, b, U1, w, p] = this.work;
    this.problem.load.apply(M, b);
    this.problem.dirichlet.apply(b, U1);
    this.charge.ofM.apply(M, w);
    this.charge.ofU1.apply(U1, p);
    this.onTriangles.add(w, -1, p);
    this.V.apply(w, p);
    return (MU0 / 2) * (this.onNodes.dot(b, U1) + this.onTriangles.dot(w, p));
  }

  /** (µ0/2)‖M‖² less the energy of B. Component j of the vector potential solves the scalar problem for e_j × M. */
  vector(M: Float64Array): number {
    const [turned] = this.work;
    this.mass.apply(M, turned);
    let energy = (MU0 / 2) * this.onSites.dot(M, turned);
    for (let j = 0; j < 3; j++) {
      const [k, l] = [(j + 1) % 3, (j + 2) % 3];
      for (let i = 0; i < M.length; i += 3) {
        turned[i + j] = 0;
        turned[i + k] = -M[i + l];
        turned[i + l] = M[i + k];
      }
      energy -= this.scalar(turned);
    }
    return energy;
  }
}

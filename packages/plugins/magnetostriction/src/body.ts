import { formatQuantity, InputError, type Instant } from '@spinloom/core';
import { elasticityMatrix, massMatrix, Space } from '@spinloom/fem';
import { SparseOperator, VectorSpace, type SparseMatrix } from '@spinloom/linalg';
import { Constraints } from './constraints.js';
import { Coupling } from './coupling.js';
import { HOME, type Context } from './declaration.js';
import { ImposedStrains, strainedRegions } from './imposed-strain.js';
import { Loads } from './loads.js';
import { RigidMotions } from './rigid-motions.js';
import { readSolids, type Solid } from './solid.js';
import { readSurfaces, type BoundarySurface } from './surfaces.js';
import { SystemCache } from './system-cache.js';
import { expand } from './tensors.js';

/** Loads that balance in the continuum miss by this much at most once they are interpolated. */
const BALANCED = 5e-3;

/** The discrete elastic body with its displacement, energies and static equilibrium. */
export class Body {
  readonly solids: (Solid | undefined)[];
  readonly space: Space;
  readonly vectors: VectorSpace;
  readonly surfaces: BoundarySurface[];
  readonly constraints: Constraints;
  readonly loads: Loads;
  readonly imposed: ImposedStrains;
  readonly coupling: Coupling;
  readonly matrices: { stiffness: SparseMatrix; mass: SparseMatrix };
  readonly stiffness: SparseOperator;
  readonly mass: SparseOperator;
  readonly systems: SystemCache;
  /** The displacement, and the imposed strain that goes with it. */
  readonly u: Float64Array;
  readonly imposedStrain: Float64Array;
  private readonly rigid: RigidMotions;
  private readonly held: number[];
  private readonly forces: Float64Array;
  private readonly prescribed: Float64Array;

  constructor(private readonly context: Context) {
    const { mesh, magnet, backend, options } = context;
    const solids = (this.solids = readSolids(context));
    const space = (this.space = new Space(mesh, {
      groups: solids.map((solid) => (solid ? 0 : -1)),
      order: options.order,
    }));
    this.vectors = new VectorSpace(backend, 3 * space.size);
    this.surfaces = readSurfaces(context, space);
    this.constraints = new Constraints(context, space, this.surfaces);
    this.loads = new Loads(context, space, this.surfaces);

    const strained = [...magnet.lattices[0].regions, ...strainedRegions(context, solids)];
    const sites = new Space(mesh, {
      groups: solids.map((_, r) => (strained.includes(r) ? r : -1)),
    });
    this.imposed = new ImposedStrains(context, sites);
    this.coupling = new Coupling(backend, magnet, sites, space, solids);

    const tensors = solids.map((solid) => solid && expand(solid.C));
    this.matrices = {
      stiffness: elasticityMatrix(space, (r) => tensors[r]!),
      mass: massMatrix(space, (r) => solids[r]!.density),
    };
    this.stiffness = new SparseOperator(backend, this.matrices.stiffness);
    this.mass = new SparseOperator(backend, this.matrices.mass, 3);
    this.systems = new SystemCache(backend, this.matrices.stiffness, space.points);
    this.rigid = new RigidMotions(backend, space, this.constraints.entries, this.mass);
    this.held = [...this.constraints.entries, ...this.rigid.pins];
    this.u = this.vectors.create();
    this.imposedStrain = new Float64Array(6 * sites.size);
    this.forces = this.vectors.create();
    this.prescribed = new Float64Array(this.constraints.entries.length);
    this.balancedLoads(0);
  }

  /** Sets u to the equilibrium with m and the loads. A free body keeps its mean place and orientation. */
  equilibrate({ m, t, ahead }: Instant): void {
    const {
      u,
      coupling,
      prescribed,
      constraints: { entries },
    } = this;
    const forces = this.balancedLoads(t);
    this.imposed.evaluate({ t, ahead }, this.imposedStrain);
    coupling.setFreeStrain(m, this.imposedStrain);
    coupling.addForces(forces);
    this.constraints.values(t, prescribed);
    const prescribe = (): void => entries.forEach((entry, i) => (u[entry] = prescribed[i]));
    u.fill(0);
    prescribe();
    if (prescribed.some((value) => value !== 0)) this.stiffness.apply(u, forces, -1, 1);
    this.solveStatic(forces, u);
    prescribe();
    this.rigid.removeFrom(u);
  }

  /** The displacement that further forces would add, without rigid motion. */
  deflect(forces: Float64Array, u: Float64Array): void {
    this.forces.set(forces);
    this.rigid.balance(this.forces);
    this.solveStatic(this.forces, u.fill(0));
    this.rigid.removeFrom(u);
  }

  /** The derivative of the elastic energy by u. */
  internalForces(m: Float64Array, out: Float64Array): void {
    this.coupling.setFreeStrain(m, this.imposedStrain);
    this.coupling.addForces(out.fill(0));
    this.stiffness.apply(this.u, out, 1, -1);
  }

  /** The elastic energy at the current u; it leaves the coupling evaluated at this state. */
  elasticEnergy(m: Float64Array): number {
    this.coupling.setFreeStrain(m, this.imposedStrain);
    this.stiffness.apply(this.u, this.forces);
    return this.vectors.dot(this.u, this.forces) / 2 + this.coupling.evaluate(this.u);
  }

  /** −∫ f·u − ∫ g·u with the loads of time t. */
  loadEnergy(t: number, u: Float64Array = this.u): number {
    this.loads.addTo(this.forces.fill(0), t);
    return -this.vectors.dot(this.forces, u);
  }

  /** The static forces that hold the prescribed entries, after `elasticEnergy`. */
  reactions(t: number): Float64Array {
    const { forces } = this;
    this.stiffness.apply(this.u, forces, -1);
    this.coupling.addForces(forces);
    this.loads.addTo(forces, t);
    return Float64Array.from(this.constraints.entries, (entry) => -forces[entry]);
  }

  private solveStatic(forces: Float64Array, u: Float64Array): void {
    const { stiffness } = this.matrices;
    this.systems.solve(Infinity, () => stiffness.zeroLike().add(stiffness), this.held, forces, u);
  }

  private balancedLoads(t: number): Float64Array {
    const { forces, loads, rigid, context } = this;
    loads.addTo(forces.fill(0), t);
    if (loads.drives.length > 0 && rigid.imbalance(forces) > BALANCED) {
      const problem = `The loads have a net force or moment at t = ${formatQuantity(t, 's')}, and nothing holds the body against it.`;
      if (context.options.mode === 'static')
        throw new InputError(
          problem,
          'Balance the loads, or prescribe the displacement of a surface.',
          [...HOME, 'boundaries'],
        );
      context.warn(`${problem} It starts with the strain of a steady acceleration.`);
    }
    rigid.balance(forces);
    return forces;
  }
}

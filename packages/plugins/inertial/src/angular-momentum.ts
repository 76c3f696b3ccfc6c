import {
  dotAt,
  formatQuantity,
  MU0,
  quantity,
  RunError,
  type Model,
  type Scheme,
  type SchemeKind,
  type SolverSettings,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z as zod } from 'zod';
import { Inertia, inertiaOf, refuseOtherChanges } from './inertia.js';

const options = {
  /** For the rms change over a sweep of m, plus that of m×∂m/∂t in units of γ µ0 Ms. */
  iterationTolerance: quantity('', { min: 1e-14, max: 0.1 }).default(1e-10),
  maxIterations: zod.int().min(1).default(1000),
};
type Settings = SolverSettings & zod.output<zod.ZodObject<typeof options>>;

/** The indices of the two components that follow each one in a cross product. */
const NEXT = [1, 2, 0];
const LAST = [2, 0, 1];

/** Component d of a×b, for the vectors that start at index i. */
function crossAt(a: Float64Array, b: Float64Array, i: number, d: number): number {
  return a[i + NEXT[d]] * b[i + LAST[d]] - a[i + LAST[d]] * b[i + NEXT[d]];
}

/** Solves x + c a×x = b at index i, and returns the square of the change in x. */
function solveCross(
  x: Float64Array,
  c: number,
  a: Float64Array,
  b: Float64Array,
  i: number,
): number {
  const along = c * c * dotAt(a, b, i);
  const determinant = 1 + c * c * dotAt(a, a, i);
  let change = 0;
  for (let d = 0; d < 3; d++) {
    const value = (b[i + d] - c * crossAt(a, b, i, d) + along * a[i + d]) / determinant;
    change += (value - x[i + d]) ** 2;
    x[i + d] = value;
  }
  return change;
}

/**
 * Turns each vector about m by a right angle: velocity to m×velocity, or back with sign −1. The part
 * along m, which a finite tolerance leaves and the discrete energy law counts, is kept.
 */
function quarterTurn(out: Float64Array, sign: 1 | -1, m: Float64Array, x: Float64Array): void {
  for (let i = 0; i < m.length; i += 3) {
    const normal = dotAt(m, x, i);
    for (let d = 0; d < 3; d++) out[i + d] = sign * crossAt(m, x, i, d) + normal * m[i + d];
  }
}

/**
 * Ruggeri's angular momentum method, by fixed-point iteration (Algorithm 3.4). It is the midpoint rule
 * for m and w = m×∂m/∂t. With u and z their means over the step, and g the gradient of the energy,
 *
 *     ∂m/∂t = −u×z,    mass ∂w/∂t = −u×g(u) − damping u×∂m/∂t − angularMomentum u×z.
 */
class AngularMomentumMethod implements Scheme {
  private readonly inertia: Inertia;
  private readonly u: Float64Array;
  private readonly z: Float64Array;
  private readonly w: Float64Array;
  private readonly gradient: Float64Array;
  private readonly load: Float64Array;
  /** Each spin's share of the volume, and its γ µ0 Ms. */
  private readonly shares: Float64Array;
  private readonly rates: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    backend: Backend,
  ) {
    const { magnet } = model;
    this.inertia = inertiaOf(model);
    [this.u, this.z, this.w, this.gradient, this.load] = [0, 1, 2, 3, 4].map(() =>
      backend.f64(3 * magnet.size),
    );
    const volumes = Float64Array.from(magnet.lattices.flatMap((lattice) => [...lattice.volumes]));
    const total = volumes.reduce((sum, volume) => sum + volume);
    this.shares = volumes.map((volume) => volume / total);
    this.rates = magnet.moment.map(
      (moment, n) => (MU0 * moment ** 2) / (magnet.angularMomentum[n] * volumes[n]),
    );
  }

  solve(step: Step): boolean {
    const { u, z, w, settings } = this;
    const { from: m, to, velocity } = step;
    quarterTurn(w, 1, m, this.inertia.velocity);
    this.model.magnet.hold(w);
    u.set(m);
    z.set(w);
    let change = Infinity;
    for (
      let sweep = 0;
      sweep < settings.maxIterations && change > settings.iterationTolerance;
      sweep++
    ) {
      change = this.sweepDirection(step);
      // The u of this sweep belongs to the z of the last.
      for (let i = 0; i < m.length; i += 3)
        for (let d = 0; d < 3; d++) velocity[i + d] = crossAt(z, u, i, d);
      change += this.sweepMomentum(step);
    }
    if (change <= settings.iterationTolerance) {
      this.model.vectors.linear(to, 2, u, -1, m);
      return true;
    }
    if (settings.step === undefined || this.model.findNotFinite()) return false;
    throw new RunError(
      `A step of ${formatQuantity(step.k, 's')} is too large for the scheme angular-momentum: at t = ${formatQuantity(step.t, 's')} its fixed-point iteration did not converge within ${settings.maxIterations} sweeps.`,
      'Shorten solver.step, or leave it out. The limit falls with the cell size and with √inertia; the scheme auto has none.',
    );
  }

  accept({ to }: Step): void {
    this.model.vectors.linear(this.z, 2, this.z, -1, this.w);
    quarterTurn(this.inertia.velocity, -1, to, this.z);
  }

  /** u − (k/2) z×u = m. Returns the rms change. */
  private sweepDirection({ k, from: m }: Step): number {
    const { u, z, shares } = this;
    let sum = 0;
    for (let n = 0; n < shares.length; n++) sum += shares[n] * solveCross(u, -k / 2, z, m, 3 * n);
    return Math.sqrt(sum);
  }

  /** The equation for w, solved for z at the new u. Returns the rms change. */
  private sweepMomentum({ t, k, from: m }: Step): number {
    const { model, u, z, w, gradient, load, shares, rates } = this;
    const { damping, angularMomentum } = model.magnet;
    const { mass } = this.inertia;
    const at = { m: u, t: t + k / 2, ahead: k / 2 };
    model.energy(at, gradient);
    model.addTorques(at, gradient);
    model.magnet.hold(gradient);
    let sum = 0;
    for (let n = 0, i = 0; n < mass.length; n++, i += 3) {
      for (let d = 0; d < 3; d++) {
        const impulse = damping[n] * crossAt(u, m, i, d) - (k / 2) * crossAt(u, gradient, i, d);
        load[i + d] = w[i + d] + impulse / mass[n];
      }
      const turn = (k * angularMomentum[n]) / (2 * mass[n]);
      sum += (shares[n] * solveCross(z, turn, u, load, i)) / rates[n] ** 2;
    }
    return Math.sqrt(sum);
  }
}

export const angularMomentum: SchemeKind = {
  order: 2,
  options,
  refuses: (contribution) =>
    contribution.systemChanges?.some((each) => each instanceof Inertia && each.mass.includes(0))
      ? 'it needs an inertia above 0 wherever there is a magnet'
      : refuseOtherChanges(contribution),
  create: (model, solver, backend) => new AngularMomentumMethod(model, solver as Settings, backend),
};

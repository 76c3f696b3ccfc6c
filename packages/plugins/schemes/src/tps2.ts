import {
  dotAt,
  formatQuantity,
  InputError,
  normaliseSpins,
  QuadraticForm,
  type EnergyTerm,
  type Magnet,
  type Model,
  type SchemeKind,
  type SolverSettings,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { iterationOptions } from './iteration.js';
import { Nodes } from './nodal.js';
import { defineScheme, type Settings } from './published-scheme.js';
import { matricesOf } from './splitting.js';
import { tangentPlaneOptions, TangentPlaneSystem } from './tangent-plane-system.js';
import { VelocityScheme } from './velocity-scheme.js';

const options = { ...tangentPlaneOptions, stabilise: z.boolean().default(true) };
type Tps2Settings = Settings<typeof options & typeof iterationOptions>;

/** α + x for small x = kλ/2, with x cut off at ±`limit`, and never below 0. */
function weight(alpha: number, x: number, limit: number): number {
  const size = Math.min(Math.abs(x), limit);
  return x < 0 ? (alpha * alpha) / (alpha + size) : alpha + size;
}

/**
 * The almost second-order tangent plane step of Alouges, Kritsikis, Steiner and Toussaint:
 *
 *     (Ms/γ)(W(λ) v + m×v) + (k/2)(K + ρ exchange) v = −K m − π,    λ = m·h,
 *
 * with π taken in the middle of the step, and ρ = |k ln k| for k in units of 1/(γ µ0 Ms).
 */
class Tps2 extends VelocityScheme {
  private readonly system: TangentPlaneSystem;
  /** With the consistent mass: the terms whose part of λ is taken cell by cell. */
  private readonly cellwise?: { terms: EnergyTerm[]; form: QuadraticForm };
  private readonly lambda = this.array(1);
  /** ∫W Ms/γ, for each spin or each cell. */
  private readonly damping: Float64Array;

  constructor(
    model: Model,
    private readonly settings: Tps2Settings,
    backend: Backend,
    extrapolate: boolean,
  ) {
    super(model, settings, backend, extrapolate ? 'adams-bashforth' : 'implicit');
    const { size } = model.magnet;
    this.system = new TangentPlaneSystem(model, backend, settings, this.splitting.matrices);
    if (settings.mass === 'consistent') {
      const terms = model.terms.filter((term) => term.addCellEnergies);
      this.cellwise = { terms, form: new QuadraticForm(backend, size, matricesOf(terms)) };
    }
    this.damping = new Float64Array(this.cellwise ? this.system.form.cells.length : size);
  }

  protected advance(step: Step): boolean {
    const { system } = this;
    const { k, from, to, velocity } = step;
    const scaled = k * this.nodes.rate;
    const rho = Math.abs(scaled * Math.log(scaled));
    this.weigh(step, scaled / (2 * rho));
    system.assemble(from, (k / 2) * (this.settings.stabilise ? 1 + rho : 1), k / 2, this.damping);
    const solve = (): boolean => this.tally.linear(system.solve(from, this.gradient, velocity));
    if (!this.findVelocity(step, k / 2, solve)) return false;
    this.model.vectors.linear(to, 1, from, k, velocity);
    normaliseSpins(to);
    return true;
  }

  dissipated({ k, velocity }: Step): number {
    return k * this.system.form.loss(velocity);
  }

  /** Sets `damping` from λ at the start of the step. */
  private weigh({ t, k, from: m }: Step, limit: number): void {
    const { model, gradient, lambda, damping, cellwise, predicted: scratch } = this;
    const { angularMomentum, lattices } = model.magnet;
    const at = { m, t, ahead: 0 };
    model.energy(at, gradient);
    model.addTorques(at, gradient);
    if (cellwise) {
      cellwise.form.apply(m, scratch);
      model.vectors.add(gradient, -1, scratch);
    }
    angularMomentum.forEach((spin, n) => (lambda[n] = -dotAt(m, gradient, 3 * n) / spin));
    if (!cellwise) {
      angularMomentum.forEach(
        (spin, n) => (damping[n] = spin * weight(this.nodes.alpha[n], (k / 2) * lambda[n], limit)),
      );
      return;
    }
    const energies = damping.fill(0);
    let first = 0;
    for (const lattice of lattices) {
      const own = energies.subarray(first, (first += lattice.space.elements.length));
      for (const term of cellwise.terms) term.addCellEnergies!(lattice, m, own);
    }
    this.system.form.cells.forEach(({ spins, spin, damping: plain }, cell) => {
      const mean = spins.reduce((sum, n) => sum + lambda[n] / 4, (-2 * energies[cell]) / spin);
      damping[cell] = spin * weight(plain / spin, (k / 2) * mean, limit);
    });
  }
}

/** To the core it is of first order: ρ dissipates, and no estimate covers the error of the cellwise λ. */
export function tps2(extrapolate: boolean): SchemeKind {
  return defineScheme({
    order: 1,
    options: { ...options, ...(extrapolate ? {} : iterationOptions) },
    create: (model, settings, backend) =>
      new Tps2(model, settings as Tps2Settings, backend, extrapolate),
  });
}

/** ρ and the cut-off of λ have no meaning from a scaled step of 1 on. */
export function checkTps2Step(magnet: Magnet, settings: SolverSettings): void {
  const longest = 1 / new Nodes(magnet).rate;
  if (!(settings.step! < longest)) {
    throw new InputError(
      `The scheme ${settings.scheme} is defined only for steps below 1/(γ µ0 Ms), which is ${formatQuantity(longest, 's')} here.`,
      'Shorten solver.step.',
      ['solver', 'step'],
    );
  }
}

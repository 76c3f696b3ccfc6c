import { InputError, makeTangent, type Model, type SchemeKind, type Step } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { iterate, iterationOptions } from './iteration.js';
import { NodalSystem } from './nodal-system.js';
import { addCrossBlock, crossSpins, halfTurn } from './nodal.js';
import { defineScheme, PublishedScheme, type Settings } from './published-scheme.js';
import type { Treatment } from './splitting.js';

/** Of each Newton correction, relative to the residual that it corrects. */
const LINEAR_TOLERANCE = 1e-10;

export const nonlinearSolver = z.enum(['fixed-point', 'newton']);
export const midpointOptions = {
  ...iterationOptions,
  nonlinearSolver: nonlinearSolver.default('fixed-point'),
  criterion: z.enum(['residual', 'field']).default('residual'),
};
export type MidpointSettings = Settings<typeof midpointOptions>;

/**
 * The mass-lumped midpoint rule of Bartels and Prohl. At each spin the midpoint η solves
 *
 *     η + η×w = m,    w = (k/2) h(η) + α m,
 *
 * and the step ends at 2η − m. The unknown is δ = η − m, so that short steps lose no digits.
 */
export class Midpoint extends PublishedScheme {
  private readonly delta = this.array();
  private readonly eta = this.array();
  private readonly h = this.array();
  private readonly w = this.array();
  private readonly change = this.array();
  private readonly residual = this.array();
  private readonly newton?: { system: NodalSystem; diagonal: Float64Array };

  constructor(
    model: Model,
    protected readonly settings: MidpointSettings,
    backend: Backend,
    treatment: Treatment,
  ) {
    super(model, backend, treatment);
    if (settings.nonlinearSolver === 'newton') {
      const system = new NodalSystem(backend, model.magnet.size, this.splitting.stiff);
      this.newton = { system, diagonal: this.array(9) };
    }
  }

  protected advance(step: Step): boolean {
    const { delta, settings, tally } = this;
    const { vectors } = this.model;
    this.splitting.prepare(step, step.k / 2);
    delta.fill(0);
    this.evaluate(step);
    const solved = this.newton
      ? iterate(settings, tally, step, () => this.newtonSweep(step))
      : iterate(
          settings,
          tally,
          step,
          () => this.fixedPointSweep(step),
          'Shorten solver.step, whose limit falls with the square of the cell size, or set solver.nonlinearSolver to newton',
        );
    vectors.linear(step.to, 1, step.from, 2, delta);
    vectors.scale(step.velocity, 2 / step.k, delta);
    makeTangent(step.velocity, step.from);
    return solved;
  }

  /** Brings η, h and w up to date with δ, and notes the change in h. */
  private evaluate({ k, from: m }: Step): void {
    const { eta, h, w, change, nodes } = this;
    const { vectors } = this.model;
    vectors.linear(eta, 1, m, 1, this.delta);
    change.set(h);
    nodes.field(this.splitting.gradient(eta, h));
    vectors.add(change, -1, h);
    for (let n = 0; n < nodes.alpha.length; n++)
      for (let i = 3 * n; i < 3 * n + 3; i++) w[i] = (k / 2) * h[i] + nodes.alpha[n] * m[i];
  }

  /** Each sweep is a rotation of m, so the length is kept however early the iteration stops. */
  private fixedPointSweep(step: Step): number {
    const { change } = this;
    halfTurn(step.from, this.w, this.delta);
    this.model.magnet.hold(this.delta);
    this.evaluate(step);
    if (this.settings.criterion === 'residual') crossSpins(this.eta, change, change);
    return this.nodes.norm(change);
  }

  /** Solves u + u×w + (k/2) η×(h′u) = −residual. Of π, h′ holds the nodal blocks only. */
  private newtonSweep(step: Step): number {
    const { eta, w, change: u, nodes } = this;
    const { system, diagonal } = this.newton!;
    this.splitting.diagonal(eta, diagonal);
    system.reset();
    for (let n = 0; n < nodes.mobility.length; n++) {
      addCrossBlock(system.D, 9 * n, -1, w, 3 * n);
      addCrossBlock(system.B, 9 * n, (-step.k / 2) * nodes.mobility[n], eta, 3 * n);
    }
    const report = system.solve(diagonal, this.residualOf(step), u.fill(0), LINEAR_TOLERANCE);
    if (!this.tally.linear(report)) return Infinity;
    this.model.vectors.add(this.delta, -1, u);
    this.evaluate(step);
    return nodes.norm(this.residualOf(step)) / (step.k / 2);
  }

  /** η + η×w − m. */
  private residualOf({ k, from: m }: Step): Float64Array {
    const { delta, residual, change: drag } = this;
    const { alpha } = this.nodes;
    crossSpins(this.eta, this.h, residual);
    crossSpins(delta, m, drag);
    for (let n = 0; n < alpha.length; n++)
      for (let i = 3 * n; i < 3 * n + 3; i++)
        residual[i] = delta[i] + (k / 2) * residual[i] + alpha[n] * drag[i];
    return residual;
  }
}

/** Refuses a stopping rule that the chosen solver would pass over. */
export function checkCriterion({ nonlinearSolver, criterion }: MidpointSettings): void {
  if (nonlinearSolver === 'fixed-point' || criterion === 'residual') return;
  throw new InputError(
    "Newton's method always stops by its residual.",
    'Remove the criterion, or set solver.nonlinearSolver to fixed-point.',
    ['solver', 'criterion'],
  );
}

export const midpoint: SchemeKind = defineScheme({
  order: 2,
  stochastic: true,
  options: midpointOptions,
  variant: (settings) => (checkCriterion(settings), { order: 2 }),
  create: (model, settings, backend) => new Midpoint(model, settings, backend, 'implicit'),
});

export const midpointImex: SchemeKind = defineScheme({
  order: 2,
  options: {
    ...midpointOptions,
    lowerOrder: z.enum(['adams-bashforth', 'euler']).default('adams-bashforth'),
  },
  variant(settings) {
    checkCriterion(settings);
    return { order: settings.lowerOrder === 'euler' ? 1 : 2 };
  },
  create: (model, settings, backend) => new Midpoint(model, settings, backend, settings.lowerOrder),
});

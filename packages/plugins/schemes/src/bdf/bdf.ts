import {
  dotAt,
  normaliseSpins,
  onSpins,
  persistentNumbers,
  persistentParts,
  type Model,
  type Persistent,
  type Scheme,
  type SchemeKind,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { Tally } from '../iteration.js';
import { Nodes } from '../nodal.js';
import { defineScheme } from '../published-scheme.js';
import { matricesOf } from '../splitting.js';
import { TangentPlaneSystem } from '../tangent-plane-system.js';
import { bdfWeights, extrapolationWeights } from './coefficients.js';
import { ESTIMATORS, type Estimator } from './estimators.js';
import { OrderControl, type Proposals } from './order-control.js';
import { Past } from './past.js';
import { bdfProgress, type BdfProgress } from './progress.js';
import {
  bdfOptions,
  checkBdfSettings,
  linearSettings,
  orderRange,
  type BdfSettings,
} from './settings.js';
import { stableSteps } from './stable-steps.js';

/** A step is repeated if its estimate asks for less than this fraction of it. */
const REJECT = 0.5;
/** The longest first step, in units of 1/(γ µ0 Ms). */
const FIRST_STEP = 1e-3;
const DOUBTFUL_LENGTH = 0.01;

function hasDrifted(m: Float64Array): boolean {
  for (let i = 0; i < m.length; i += 3)
    if (Math.abs(dotAt(m, m, i) - 1) > 2 * DOUBTFUL_LENGTH) return true;
  return false;
}

type Work = 'known' | 'predicted' | 'directions' | 'gradient' | 'scratch' | 'initial' | 'substep';

/**
 * Karch's tangent plane scheme. With mⁿ = known + lead·v by the BDF formula, and m̂ the normalised
 * predictor, it solves (Ms/γ)(α v + m̂×v) + K mⁿ + π = 0 for v ⊥ m̂. K holds all constant matrices.
 * Of π the costly terms are extrapolated like m, and the others are taken at the predictor.
 */
class Bdf implements Scheme {
  readonly persistent: Persistent;
  readonly couplingTolerance: number;
  private readonly nodes: Nodes;
  private readonly tally: Tally;
  private readonly progress: BdfProgress;
  private readonly system: TangentPlaneSystem;
  private readonly control: OrderControl;
  private readonly estimator: Estimator;
  private readonly past: Record<'m' | 'costly' | 'velocity', Past>;
  private readonly work: Record<Work, Float64Array>;
  /** The order of a fixed step. */
  private readonly fixed?: number;
  private proposals: Proposals = () => undefined;

  constructor(
    private readonly model: Model,
    private readonly settings: BdfSettings,
    backend: Backend,
    private readonly warn: (message: string) => void,
  ) {
    const { magnet, terms } = model;
    const { tolerance, step, estimator = 'predictor', orderControl = 'plain' } = settings;
    const create = (): Float64Array => backend.f64(3 * magnet.size);
    // At order 2 a local error TOL goes with a relative error of about TOL^(2/3).
    this.couplingTolerance = tolerance ** (2 / 3);
    this.nodes = new Nodes(magnet);
    this.tally = new Tally(model);
    this.progress = Object.assign(model.port(bdfProgress)!, { order: 0 });
    this.system = new TangentPlaneSystem(
      model,
      backend,
      linearSettings(settings),
      matricesOf(terms),
    );

    const [lowest, most] = orderRange(settings);
    // Subsystems are of second order, and keep the steps to a ladder with ratios of up to 1.5.
    const highest = model.subsystems.length > 0 ? Math.max(lowest, Math.min(2, most)) : most;
    this.control = new OrderControl(orderControl, lowest, highest, stableSteps(model, settings));
    if (step !== undefined) this.fixed = lowest;

    const depth = highest + (orderControl === 'stabilised' ? 2 : 1);
    const ring = (length: number, meaning?: 'magnetisation' | 'gradient'): Past =>
      new Past(Array.from({ length }, () => onSpins(magnet, create(), meaning)));
    const past = (this.past = {
      m: ring(depth, 'magnetisation'),
      costly: ring(terms.some(({ extrapolate }) => extrapolate) ? highest + 1 : 1, 'gradient'),
      velocity: ring(depth),
    });
    const names = 'known predicted directions gradient scratch initial substep'.split(' ');
    this.work = Object.fromEntries(names.map((name) => [name, create()])) as Bdf['work'];
    const { scratch } = this.work;
    this.estimator = ESTIMATORS[estimator]({ tolerance, nodes: this.nodes, ...past, scratch });
    this.persistent = persistentParts({
      m: past.m.persistent,
      costly: past.costly.persistent,
      velocity: past.velocity.persistent,
      control: persistentNumbers(this.control.state),
      progress: persistentNumbers(this.progress),
      tally: this.tally.persistent,
    });
    this.record(0);
  }

  nextStep(): number {
    return (this.control.state.wanted ||= this.firstStep());
  }

  solve(step: Step): boolean {
    const { model, past, control, fixed } = this;
    this.tally.begin();
    const order = fixed ?? control.state.order;
    const starting = order > 1 && past.m.count <= (fixed ?? 0);
    const solved = starting ? this.startingStep(step, order) : this.bdfStep(step, order);
    if (solved && model.torques.length > 0) {
      // The core takes the work of the torques from their last evaluation.
      const { known: m, gradient } = this.work;
      model.vectors.linear(m, 0.5, step.from, 0.5, step.to);
      model.addTorques({ m, t: step.t + step.k / 2, ahead: step.k / 2 }, gradient);
    }
    if (fixed) return solved;
    const known: (number | undefined)[] = [];
    this.proposals = (q) => (known[q] ??= this.estimator(step, q));
    const proposal = solved ? (this.proposals(order) ?? Infinity) : 0;
    if (proposal >= REJECT * step.k) return true;
    control.state.wanted = proposal > step.k / 4 ? proposal : step.k / 4;
    return false;
  }

  dissipated({ k, from, to }: Step): number {
    this.model.vectors.linear(this.work.scratch, 1, to, -1, from);
    return this.system.form.loss(this.work.scratch) / k;
  }

  accept({ k, to, velocity }: Step): void {
    this.progress.order = this.fixed ?? this.control.state.order;
    if (!this.fixed) this.control.accept(k, this.proposals);
    if (this.past.m.count === 1) this.past.velocity.push(0).set(this.work.initial);
    this.past.velocity.push(k).set(velocity);
    this.record(k);
    this.tally.accept();
    if (hasDrifted(to)) {
      const time = this.fixed ? 'Shorten solver.step' : 'Lower solver.tolerance';
      const space = this.settings.constraint === 'l2' ? ', or refine the mesh' : '';
      this.warn(`The length of m is off by over 1%, which bdf never corrects. ${time}${space}.`);
    }
  }

  /** The stray field of the new mesh is another, and the extrapolation must not see that as a jump. */
  follow(): void {
    const { m, t } = this.model.magnet;
    this.costlyGradient(m, t, 0, this.work.gradient);
    this.past.costly.shiftTo(this.work.gradient);
  }

  private bdfStep({ t, k, from, to, velocity }: Step, order: number): boolean {
    const { past, work } = this;
    const { lead, weights } = bdfWeights(past.m.distances(k, order));
    if (past.m.count > 1) {
      past.m.extrapolate(k, order, work.predicted);
      past.velocity.extrapolate(k, order, velocity);
    } else {
      if (!this.initialVelocity()) return false;
      velocity.set(work.initial);
      this.model.vectors.linear(work.predicted, 1, from, k, velocity);
    }
    past.costly.extrapolate(k, order, work.gradient);
    return this.advance(past.m.combine(weights, work.known), lead, t, k, velocity, to);
  }

  /**
   * Lower orders at the start would spoil the order of a fixed step. So 1, 2, … substeps of
   * backward Euler, with π and m̂ from their start, are extrapolated to a substep of 0.
   */
  private startingStep({ t, k, from, to, velocity }: Step, order: number): boolean {
    const { model, work } = this;
    const { substep: m, predicted, gradient } = work;
    const weights = extrapolationWeights(Array.from({ length: order }, (_, j) => 1 / (j + 1)));
    to.fill(0);
    for (let count = 1; count <= order; count++) {
      m.set(from);
      for (let done = 0; done < count; done++) {
        const ahead = (k * done) / count;
        predicted.set(m);
        this.costlyGradient(m, t, ahead, gradient);
        if (!this.advance(m, k / count, t, ahead, velocity, m)) return false;
      }
      model.vectors.add(m, -1, from);
      model.vectors.add(to, weights[count - 1], m);
    }
    model.vectors.add(to, 1, from);
    return true;
  }

  /** Solves for v, and sets out = known + lead·v. `work` holds the predictor and the costly terms. */
  private advance(
    known: Float64Array,
    lead: number,
    t: number,
    ahead: number,
    v: Float64Array,
    out: Float64Array,
  ): boolean {
    const { model, system } = this;
    const { predicted, directions, gradient, scratch } = this.work;
    const at = { m: predicted, t: t + ahead, ahead };
    for (const term of model.terms) if (!term.extrapolate) term.evaluate?.(at, gradient);
    model.addTorques(at, gradient);
    model.quadratic.apply(known, scratch);
    model.vectors.add(gradient, 1, scratch);
    system.assemble(normaliseSpins(predicted, directions), lead, lead);
    if (!this.tally.linear(system.solve(directions, gradient, v))) return false;
    model.vectors.linear(out, 1, known, lead, v);
    return true;
  }

  /** Sets `work.initial` to v⁰. */
  private initialVelocity(): boolean {
    const { predicted, gradient, initial, substep } = this.work;
    const { m, t } = this.model.magnet;
    predicted.set(m);
    gradient.set(this.past.costly.value(0));
    return this.advance(m, 0, t, 0, initial.fill(0), substep);
  }

  /** Algorithm 59: half the step of (4.1.9), from the acceleration in a trial step. */
  private firstStep(): number {
    const { model, nodes } = this;
    const { initial, substep: velocity, scratch: to } = this.work;
    const { tolerance } = this.settings;
    const longest = FIRST_STEP / nodes.rate;
    if (this.fixed || !this.initialVelocity()) return longest;
    const k = Math.min(longest, tolerance / (nodes.rate * nodes.norm(initial)));
    if (!this.bdfStep({ t: model.magnet.t, k, from: model.magnet.m, to, velocity }, 1)) return k;
    model.vectors.add(velocity, -1, initial);
    return Math.min(longest, Math.sqrt((tolerance * k) / (2 * nodes.rate * nodes.norm(velocity))));
  }

  private costlyGradient(m: Float64Array, t: number, ahead: number, out: Float64Array): void {
    out.fill(0);
    for (const term of this.model.terms)
      if (term.extrapolate) term.evaluate?.({ m, t: t + ahead, ahead }, out);
  }

  private record(k: number): void {
    const { m, t } = this.model.magnet;
    this.past.m.push(k).set(m);
    this.costlyGradient(m, t, 0, this.past.costly.push(k));
  }
}

export const bdf: SchemeKind = defineScheme({
  order: 2,
  projectionFree: true,
  options: bdfOptions,
  variant(settings) {
    checkBdfSettings(settings);
    return { order: settings.step !== undefined && settings.order === 1 ? 1 : 2 };
  },
  check: stableSteps,
  create: (model, settings, backend, warn) => new Bdf(model, settings, backend, warn),
});

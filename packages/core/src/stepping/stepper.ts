import type { Backend } from '@spinloom/kernels';
import { cross, norm, vectorAt, type Mesh } from '@spinloom/mesh';
import type { Step } from '../bus/contribution.js';
import { onSpins } from '../bus/layout.js';
import {
  persistentArrays,
  persistentNumbers,
  persistentParts,
  type Persistent,
} from '../bus/persistent.js';
import type { Scheme, SchemeKind } from '../bus/plugin.js';
import type { SolverSettings } from '../input/settings.js';
import type { Model } from '../model/model.js';
import { movedOrRestarted } from '../remeshing/declarations.js';
import { Balance } from './balance.js';
import { Bath } from './bath.js';
import { Guard } from './guard.js';
import { MotionError } from './motion-error.js';
import { StepControl, TICKS } from './step-control.js';

/** A rotation per step below this counts as rest. */
const AT_REST = 1e-5;
/** A step so short that its velocity is the instantaneous one. */
const INSTANT = 1e-21;

/** An attempt at a time step. */
export interface StepEvent {
  /** Its start, in s. */
  t: number;
  /** Its size, in s. */
  k: number;
  /** The estimated relative error. */
  error: number;
  /** False if it was rolled back. */
  accepted: boolean;
}

export interface StepObserver {
  step(event: StepEvent): void;
  warn(message: string): void;
}

/** Σ |m × ∂E/∂m| in J: what turning every spin by a radian would be worth. */
function totalTorque(model: Model, gradient: Float64Array): number {
  const { m, size, moment } = model.magnet;
  model.energy(model.now, gradient);
  let sum = 0;
  for (let spin = 0; spin < size; spin++)
    sum += norm(cross(vectorAt(m, spin), vectorAt(gradient, spin)));
  // A field that starts from zero counts as well.
  return Math.max(
    sum,
    model.appliedField.drive.amplitude * moment.reduce((total, value) => total + value),
  );
}

/** Advances a model through one stage: the LLG solve, each subsystem, then acceptance or roll-back. */
export class Stepper {
  /** @internal */
  readonly balance: Balance;
  /** @internal */
  readonly guard: Guard;
  /** @internal */
  readonly persistent: Persistent;
  private readonly scheme: Scheme;
  private readonly control: StepControl;
  private readonly motion: MotionError;
  private readonly step: Step;
  /** (to − from)/k. */
  private readonly chord: Float64Array;
  private readonly damping: Float64Array;
  private readonly bath?: Bath;
  private culprit?: string;
  private readonly backups: [live: Float64Array, copy: Float64Array][];
  /** The interval under way: its start, and the ticks left; −1 between intervals. */
  private readonly interval = { start: 0, left: -1 };

  /** @internal */
  constructor(
    private readonly model: Model,
    kind: SchemeKind,
    private readonly solver: SolverSettings,
    backend: Backend,
    private readonly observer: StepObserver,
  ) {
    const { magnet } = model;
    const fastest = magnet.omegaM;
    const magnetostatic = magnet.angularMomentum.reduce((sum, value) => sum + value * fastest, 0);
    this.chord = backend.f64(3 * magnet.size);
    this.damping = magnet.spread(magnet.damping, backend);
    this.balance = new Balance(
      model.energies(),
      totalTorque(model, this.chord),
      1e-10 * magnetostatic,
    );
    if (model.torques.some(({ noise }) => noise))
      this.bath = new Bath(model, solver, backend, observer.warn);
    this.guard = new Guard(model, kind, solver, this.balance, observer.warn);
    this.scheme = kind.create(model, solver, backend, (message) => observer.warn(message));
    this.control = new StepControl(1 / fastest);
    this.motion = new MotionError(backend, magnet.moment);
    this.step = {
      t: magnet.t,
      k: INSTANT,
      from: backend.f64(magnet.m),
      to: backend.f64(3 * magnet.size),
      velocity: onSpins(magnet, backend.f64(3 * magnet.size)),
    };
    this.backups = [...model.state.values(), ...Object.values(this.motion.state)].map((live) => [
      live,
      live.slice(),
    ]);
    if (kind.order === 2 && !this.scheme.solve(this.step))
      throw this.guard.failure('The LLG equation has no finite solution');
    this.motion.reset(this.step.velocity);
    this.persistent = persistentParts({
      guard: this.guard.persistent,
      scheme: movedOrRestarted(this.scheme.persistent ?? persistentArrays({})),
      ...(this.bath && { bath: this.bath.persistent }),
      control: persistentNumbers(this.control.state),
      interval: persistentNumbers(this.interval),
      motion: persistentArrays({ ...this.motion.state, velocity: this.step.velocity }),
    });
  }

  private get tolerance(): number {
    return this.scheme.couplingTolerance ?? this.solver.tolerance;
  }

  /** @internal The mesh for the next attempt, if it should be another. */
  proposeMesh(): Mesh | undefined {
    const { model, scheme } = this;
    return scheme.proposeMesh ? scheme.proposeMesh() : model.meshControl?.propose(model, 'step');
  }

  /** @internal Goes on after a change of mesh, which has added `energy`. */
  follow(energy: number): void {
    this.balance.totals.remeshed += energy;
    this.scheme.follow?.();
  }

  /** Steps to exactly the time `end`, in s, and yields after each attempt. */
  *advanceTo(end: number): Generator<void, void> {
    const {
      interval,
      solver: { step },
    } = this;
    if (interval.left < 0) interval.start = this.model.magnet.t;
    // Rounded, so that equal intervals give equal steps however late they come.
    const length = Number((end - interval.start).toPrecision(9));
    const fixed = step === undefined ? 0 : Math.ceil((length / step) * (1 - 1e-8));
    if (fixed && length / fixed < 0.999 * step!) {
      this.observer.warn(
        'solver.step does not divide the time between two outputs, so it is shortened until it does.',
      );
    }
    const total = fixed || TICKS;
    if (interval.left < 0) interval.left = total;
    for (; interval.left > 0; yield) {
      const { start, left } = interval;
      const ticks = fixed ? 1 : this.choose(length, left);
      if (ticks === 0)
        throw this.guard.failure(
          'The step has shrunk to nothing, as it does where a prescribed unknown jumps instead of ramping,',
          this.culprit,
        );
      const reached = ticks === left ? end : start + (length * (total - left + ticks)) / total;
      if (this.attempt(length * (ticks / total), reached)) interval.left -= ticks;
    }
    interval.left = -1;
  }

  /** Subsystems factorise a matrix for each size of step, so they keep any scheme on the ladder. */
  private choose(length: number, left: number): number {
    if (this.bath) return this.control.choose(length, left, this.bath.limit.step);
    const own = this.scheme.nextStep?.();
    return own === undefined || this.model.subsystems.length > 0
      ? this.control.choose(length, left, own)
      : this.control.chooseFreely(length, left, own);
  }

  private attempt(k: number, end: number): boolean {
    const { model, step, solver } = this;
    const { magnet } = model;
    const limit = solver.step === undefined ? this.tolerance : Number.MAX_VALUE;
    step.t = magnet.t;
    step.k = k;
    model.vectors.copy(step.from, magnet.m);
    for (const [live, copy] of this.backups) copy.set(live);

    // Each test is dearer than the one before, and is skipped once the step has failed.
    let error = Math.max(...model.drives.map((drive) => drive.error(step.t, k)));
    this.bath?.draw(step.t, k);
    const motion = error <= limit ? this.solveLlg() : 0;
    const ownControl = this.scheme.nextStep !== undefined && solver.step === undefined;
    if (!(ownControl && Number.isFinite(motion))) error = Math.max(error, motion);
    let unresolved = motion;
    let dissipated = 0,
      work = 0,
      change = 0;
    for (const subsystem of model.subsystems) {
      if (!(error <= limit)) break;
      const report = subsystem.advance(step);
      unresolved = Math.max(unresolved, report.error ?? 0);
      if (!this.bath || !Number.isFinite(unresolved)) error = Math.max(error, report.error ?? 0);
      if (report.dissipated) this.bath?.warnOfLoss(subsystem);
      dissipated += report.dissipated ?? 0;
      work += report.work ?? 0;
      change += report.change ?? 0;
    }

    if (!Number.isFinite(dissipated + work + change)) error = NaN;
    const sound = error <= limit;
    const accepted = sound && this.review(end, change);
    if (accepted) {
      this.accept(end, error, dissipated, work);
      this.guard.afterStep(Math.max(error, unresolved));
    } else {
      // Only now can one still see whose values were not finite.
      this.culprit = Number.isFinite(error)
        ? undefined
        : model.findNotFinite({ m: step.from, t: step.t + k / 2, ahead: k / 2 });
      for (const [live, copy] of this.backups) live.set(copy);
      if (!sound && solver.step !== undefined)
        throw this.guard.failure('The step could not be solved', this.culprit);
      if (!sound && !(ownControl && motion === Infinity)) this.control.reject(k, error / limit);
    }
    this.bath?.draw(step.t, 0);
    this.observer.step({ t: step.t, k, error, accepted });
    return accepted;
  }

  private review(end: number, change: number): boolean {
    const { scheme, step } = this;
    if (!scheme.review) return true;
    const { magnet } = this.model;
    magnet.m.set(step.to);
    magnet.t = end;
    const kept = scheme.review(step, change);
    magnet.m.set(step.from);
    magnet.t = step.t;
    return kept;
  }

  /** Returns the error. The chord also shows the curvature of the sphere, which the tangent velocity hides. */
  private solveLlg(): number {
    const { step, chord } = this;
    if (!this.scheme.solve(step)) return Infinity;
    this.model.vectors.linear(chord, 1 / step.k, step.to, -1 / step.k, step.from);
    if (this.bath) return Number.isFinite(this.model.vectors.norm(chord)) ? 0 : NaN;
    return this.motion.measure(chord, step.k, AT_REST);
  }

  private accept(end: number, error: number, dissipated: number, work: number): void {
    const { model, step, balance } = this;
    const { magnet, torque, vectors } = model;
    const { to, k } = step;
    const { chord } = this;
    const gilbert = k * vectors.weightedSquare(this.damping, chord);
    if (model.torques.length > 0) work -= k * vectors.dot(torque, chord);
    for (const term of model.terms) work += term.work?.(step) ?? 0;
    const heat = this.bath?.heat(step, chord) ?? 0;
    balance.totals.bath += heat;
    balance.totals.dissipated += dissipated - heat + (this.scheme.dissipated?.(step) ?? gilbert);
    balance.totals.work += work - heat;
    vectors.copy(magnet.m, to);
    magnet.t = end;
    this.scheme.accept?.(step);
    this.control.accept(k, error / this.tolerance);
  }
}

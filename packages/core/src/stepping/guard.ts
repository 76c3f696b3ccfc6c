import { formatQuantity, RunError } from '@spinloom/quantities';
import { copyOf, lenient, persistentNumbers, persistentParts } from '../bus/persistent.js';
import type { Persistent, SavedState } from '../contract/persistent.js';
import type { Model, SchemeKind } from '../contract/plugin.js';
import type { SolverSettings } from '../contract/stepping.js';
import { dotAt } from '../model/spins.js';
import type { Balance } from './balance.js';
import { Coarseness, type StepErrors } from './coarseness.js';
import { DriftControl } from './drift-control.js';
import { MotionEnergy } from './motion-energy.js';

const STEPS_BETWEEN_CHECKS = 32;
/** The slowest motion, which holds most of the energy, takes time to show. */
const STEPS_BETWEEN_VERDICTS = 2048;

/** Watches a stage's steps for a result that cannot be trusted, and remembers the last sound state. */
export class Guard {
  readonly persistent: Persistent;
  readonly motion: MotionEnergy;
  readonly drift: DriftControl;
  private readonly tally = { steps: 0 };
  private readonly coarseness = new Coarseness();
  private readonly lastGood: SavedState;

  constructor(
    private readonly model: Model,
    private readonly kind: SchemeKind,
    private readonly solver: SolverSettings,
    private readonly balance: Balance,
    private readonly warn: (message: string) => void,
  ) {
    this.motion = new MotionEnergy(model.magnet);
    this.drift = new DriftControl(solver.tolerance);
    const parts = persistentParts({
      coarseness: lenient(this.coarseness.persistent),
      drift: lenient(this.drift.persistent),
      motion: lenient(this.motion.persistent),
      tally: persistentNumbers(this.tally),
      balance: balance.persistent,
    });
    this.persistent = {
      save: parts.save,
      load(state) {
        parts.load(state);
        // Release 0.1.0 saved no motion, and reckoned the stray energy of short waves otherwise. That change is no gain.
        if (!state['motion/looks']) balance.startAnew(model.energies());
      },
    };
    this.lastGood = copyOf(model.persistent);
  }

  /** The steps taken in this stage. */
  get steps(): number {
    return this.tally.steps;
  }

  /** The energy of the motion, in J: the most so far. */
  get scale(): number {
    const { scale, noise, totals } = this.balance;
    return Math.max(scale, this.motion.energy, Math.abs(totals.work)) + noise;
  }

  afterStep(k: number, errors: StepErrors): void {
    const { balance, drift, tally } = this;
    this.coarseness.add(errors);
    drift.count(Math.min(1, k * this.motion.frequency) / (2 * Math.PI));
    if (++tally.steps % STEPS_BETWEEN_CHECKS !== 0) return;
    const energies = this.model.energies();
    this.check(energies);
    if (tally.steps % STEPS_BETWEEN_VERDICTS === 0) this.judgeSteps();
    const { scale, noise, totals, exact } = balance;
    if (!exact) return;
    drift.review({
      residual: balance.residual(energies),
      dissipated: totals.dissipated,
      scale,
      noise,
    });
  }

  /** Stops the run if the energy balance or the length of m has run away. */
  check(energies: readonly number[] = this.model.energies()): void {
    const { balance, kind, model, warn } = this;
    const verdict = balance.judge(
      energies,
      this.motion.energy,
      kind.order === 1 || model.subsystems.some(({ firstOrder }) => firstOrder),
    );
    if (verdict === 'runaway')
      throw this.failure(
        `The energy balance ran away to ${balance.residual(energies).toExponential(2)} J`,
      );
    if (verdict === 'doubtful')
      warn(`The energy balance is off by over 5% of the energy of the motion. ${this.remedy}`);
    const { m } = model.magnet;
    for (let i = 0; i < m.length; i += 3) {
      const square = dotAt(m, m, i);
      if (!(Math.abs(square - 1) < (kind.projectionFree ? 8 : 1e-6)))
        throw this.failure(`The length of m ran away to ${Math.sqrt(square)}`);
    }
    for (const [name, array] of Object.entries(model.persistent.save()))
      this.lastGood[name].set(array);
  }

  /** Warns if the steps so far were too long. */
  judgeSteps(): void {
    const fixed = this.solver.step !== undefined;
    const allowed = Math.max(0.01, fixed ? 0 : this.solver.tolerance);
    if (!(this.coarseness.error(this.scale) > allowed)) return;
    this.warn(
      fixed
        ? 'solver.step is too long for this motion: frequencies may be off by over 1%. Shorten it, or leave it out.'
        : 'The steps are too long for this motion: frequencies may be off by over 1%. Lower solver.tolerance.',
    );
  }

  /** Puts the model back to the last state that passed the check. */
  restore(): void {
    this.model.persistent.load(this.lastGood);
  }

  /** An error with the time, the plugin at fault if one can be found, and the remedy. */
  failure(what: string, culprit = this.model.findNotFinite()): RunError {
    const when = `at t = ${formatQuantity(this.model.magnet.t, 's')}`;
    if (!culprit) return new RunError(`${what} ${when}.`, this.remedy);
    return new RunError(
      `${what} ${when}: ${culprit} gives values that are not finite.`,
      `Check the parameters of ${culprit}. ${this.remedy}`,
    );
  }

  private get remedy(): string {
    return this.solver.step === undefined
      ? 'Lower solver.tolerance, or relax a rough initial state first.'
      : 'Shorten solver.step, or leave it out so that the error is controlled.';
  }
}

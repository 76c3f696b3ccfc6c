import { persistentNumbers } from '../bus/persistent.js';
import type { Persistent } from '../contract/persistent.js';

/**
 * At the tolerance `at`, in shares of the motion's energy: the drift that is aimed at for a period,
 * and the least change of the books that is taken for a drift.
 */
const DRIFT = { at: 2e-4, aim: 2e-6, least: 1e-3 };
/** A drift below this share of the heat is lost in the damping. */
const HEAT = 0.01;
/** The tolerance falls at most to this share, and by this factor at a time. */
const MOST = { overall: 1 / 100, atOnce: 1 / 6 };

/** At this share the drift must have halved. */
const FUTILE = 0.25;

/** The energy books at a check, in J. */
export interface Books {
  residual: number;
  dissipated: number;
  /** The energy of the motion, and the round-off of the residual. */
  scale: number;
  noise: number;
}

/**
 * Holds the energy of a weakly damped motion. Small errors add up over thousands of periods: those
 * of wide cones, which go with k³, and those of a step size that follows the phase, which pumps the
 * motion as one pumps a swing. So at the first drift the step size is kept steady, and at further
 * ones it is shortened. The state itself is never corrected.
 */
export class DriftControl {
  /** `share` multiplies the tolerance. `excess` is the drift over what is allowed before the first shortening, and −1 once that has proved futile. The books and the periods count from the last decision. */
  private readonly state = {
    steady: 0,
    share: 1,
    excess: 0,
    residual: 0,
    dissipated: 0,
    periods: 0,
  };
  readonly persistent: Persistent = persistentNumbers(this.state);
  /** A user who loosens the tolerance accepts the drift that goes with it. */
  private readonly looseness: number;

  constructor(tolerance: number) {
    this.looseness = Math.max(1, tolerance / DRIFT.at);
  }

  get steady(): boolean {
    return this.state.steady > 0;
  }

  get share(): number {
    return this.state.share;
  }

  count(periods: number): void {
    this.state.periods += periods;
  }

  review({ residual, dissipated, scale, noise }: Books): void {
    const { state, looseness } = this;
    if (state.excess < 0) return;
    const drift = Math.abs(residual - state.residual);
    const least = DRIFT.least * looseness * scale + noise;
    const allowed =
      DRIFT.aim * looseness ** 1.5 * scale * state.periods + HEAT * (dissipated - state.dissipated);
    if (drift > least && drift > allowed) {
      const factor = state.steady ? Math.max(MOST.atOnce, (allowed / drift) ** (2 / 3) / 1.2) : 1;
      if (state.share === 1) state.excess = drift / allowed;
      // A gap in a plugin's books does not close with shorter steps.
      if (state.share < FUTILE && drift / allowed > state.excess / 2) state.excess = -1;
      state.share = state.excess < 0 ? 1 : Math.max(MOST.overall, factor * state.share);
      state.steady = 1;
    } else if (allowed > 4 * least) {
      if (drift < allowed / 4) state.share = Math.min(1, 2 * state.share);
      if (HEAT * (dissipated - state.dissipated) > allowed / 2)
        state.steady = Number(state.share < 1);
    } else return;
    Object.assign(state, { residual, dissipated, periods: 0 });
  }
}

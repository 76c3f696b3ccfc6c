import { meshFree } from '../bus/layout.js';
import {
  persistentArrays,
  persistentNumbers,
  persistentParts,
  type Persistent,
} from '../bus/persistent.js';

/** Shares of the energy in play at which the balance stops a run, and at which it draws a warning. */
const RUNAWAY = 0.05;
const DOUBTFUL = 0.05;
/** The multiple of what noise has supplied at which the slip stops a run. */
const SLIP = 10;

/** The energy books of a stage, in J. */
export class Balance {
  /**
   * `remeshed` is what changes of mesh have added, `turnover` the most energy that has changed hands
   * so far, and `torque` is Σ|m × ∂E/∂m| at the start.
   * `bath` is what thermal noise has given back of the heat, which `dissipated` is net of, and
   * `slip` what `settleHeat` has moved into that.
   */
  readonly totals = {
    dissipated: 0,
    work: 0,
    remeshed: 0,
    turnover: 0,
    torque: 0,
    bath: 0,
    slip: 0,
  };
  readonly persistent: Persistent;
  private readonly start: Float64Array;

  /** `floor` is an energy too small to matter. */
  constructor(
    energies: readonly number[],
    torque: number,
    private readonly floor: number,
  ) {
    this.start = Float64Array.from(energies);
    this.totals.torque = torque;
    this.persistent = persistentParts({
      start: persistentArrays({ energies: meshFree(this.start) }),
      totals: persistentNumbers(this.totals),
    });
  }

  /** E − E(start) + dissipated − work − remeshed, which exact time stepping would keep at 0. */
  residual(energies: readonly number[]): number {
    return energies.reduce(
      (sum, energy, i) => sum + (energy - this.start[i]),
      this.totals.dissipated - this.totals.work - this.totals.remeshed,
    );
  }

  /** With `gainsOnly`, for schemes that dissipate by design, a loss is never a runaway. */
  judge(energies: readonly number[], gainsOnly: boolean): 'sound' | 'doubtful' | 'runaway' {
    const { totals, floor } = this;
    const exchanged = energies.reduce(
      (sum, energy, i) => sum + Math.abs(energy - this.start[i]),
      0,
    );
    totals.turnover = Math.max(
      totals.turnover,
      exchanged + totals.dissipated + totals.bath + Math.abs(totals.work),
    );
    const residual = this.residual(energies);
    // The torque gives the scale where all energies start at 0.
    const stored = Math.max(
      totals.torque,
      this.start.reduce((sum, energy) => sum + Math.abs(energy), 0),
    );
    if (totals.bath !== 0) return this.settleHeat(residual, RUNAWAY * stored + floor);
    if (
      !((gainsOnly ? residual : Math.abs(residual)) <= RUNAWAY * (stored + totals.turnover) + floor)
    )
      return 'runaway';
    return Math.abs(residual) >
      DOUBTFUL * totals.turnover + 1e-2 * totals.torque + 1e-11 * stored + floor
      ? 'doubtful'
      : 'sound';
  }

  /**
   * Under white noise Δm² goes with the step, so an explicit term leaves ½ Δm·H Δm in the books
   * however short the steps are, though the motion converges. The heat is taken from the first law instead.
   */
  private settleHeat(residual: number, allowance: number): 'sound' | 'runaway' {
    const { totals } = this;
    if (
      !(
        Math.abs((totals.slip += residual)) <=
        SLIP * Math.abs(totals.bath) + RUNAWAY * totals.turnover + allowance
      )
    )
      return 'runaway';
    totals.dissipated -= residual;
    return 'sound';
  }
}

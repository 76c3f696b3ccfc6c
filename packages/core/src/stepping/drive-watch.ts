import { blur, type Drive } from '@spinloom/quantities';
import type { Step } from '../contract/parts.js';
import { firstEdge } from './segments.js';

/** With a fixed step, an error of a drive draws a warning from here on. */
const COARSE = 0.01;
/** A corner has an error in one step only, and far less effect than that says. */
const COARSE_ONCE = 0.05;

/** Tells how well a step follows the drives. */
export class DriveWatch {
  private readonly coarse = new Set<Drive>();

  constructor(
    private readonly drives: readonly Drive[],
    private readonly warn: (message: string) => void,
  ) {}

  /** The largest relative error of any drive. Without a tolerance the step is fixed, and a large one draws a warning. */
  error({ t, k }: Step, tolerance?: number): number {
    let error = 0;
    for (const drive of this.drives) {
      const own = drive.error(t, k, tolerance ?? COARSE / 4);
      const again = this.coarse.delete(drive);
      if (tolerance === undefined && own > COARSE) {
        if (again || own > COARSE_ONCE) this.warnOf(drive);
        this.coarse.add(drive);
      }
      error = Math.max(error, own);
    }
    return error;
  }

  /**
   * The error of extrapolating the drives from the last step, which began no earlier than `since`.
   * It sees a corner at the start of this one.
   */
  extrapolationError({ t, k }: Step, since: number, tolerance: number): number {
    const back = Math.min(k, t - since);
    // Over twice the time a sine is four times as far from a line.
    return Math.max(
      ...this.drives.map((drive) => drive.error(t - back, k + back, 4 * tolerance) / 4),
    );
  }

  /** Whether a step that cannot end on edges holds a jump. It warns if that changes the length of a short pulse. */
  holdsJump({ t, k }: Step): boolean {
    const [slack, span] = [blur(t + k) + 1e-8 * k, k / COARSE];
    return this.drives.reduce((holds, drive) => {
      const within = (from: number, to: number): number | undefined =>
        firstEdge([drive], { from: Math.max(0, from), to })?.t;
      const jump = within(t - slack, t + k + slack);
      if (jump === undefined) return holds;
      const astray = Math.min(jump - t, t + k - jump) > COARSE * k;
      const other = within(jump + slack, jump + span) ?? within(jump - span, jump - slack);
      if (other !== undefined && (astray || Math.abs(other - jump) < k / 2)) this.warnOf(drive);
      return true;
    }, false);
  }

  private warnOf({ path }: Drive): void {
    this.warn(
      `solver.step is too long for a pulse or an oscillation of ${path.join('.')}, whose effect may be off by over 1%. Shorten it.`,
    );
  }
}

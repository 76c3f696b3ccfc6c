/** Bounds on the ratio of two steps: the lowest, then the highest for each order. */
const RATIOS = { plain: [0.25, 4, 2.4, 1.6, 1.2], stabilised: [0.9, 4, 1.6, 1.3, 1.1] };
/** For the stabilised control: the steps after a change of order, and the shortest quarantine. */
const SETTLING = 20;
const QUARANTINE = 50;

/** τ* of each order, where it is known. */
export type Proposals = (order: number) => number | undefined;

/** Chooses the next order and step, as in section 4.5 of Karch's thesis. */
export class OrderControl {
  readonly state = {
    order: 1,
    /** The step that is wanted next; 0 before the first. */
    wanted: 0,
    /** The steps for which the order stays. */
    held: 0,
    /** The steps in a row in which the next order was stable. */
    passes: 0,
    /** The lowest order in quarantine, and for how many steps. */
    barred: 0,
    quarantine: 0,
    elapsed: 0,
  };

  /** `longest` is the longest stable step, by order. */
  constructor(
    private readonly kind: keyof typeof RATIOS,
    private readonly lowest: number,
    private readonly highest: number,
    private readonly longest: readonly number[],
  ) {}

  /** After an accepted step of length k. */
  accept(k: number, proposals: Proposals): void {
    const { state, longest } = this;
    const { order } = state;
    const ratios = RATIOS[this.kind];
    state.elapsed += k;
    const own = proposals(order);
    if (own === undefined) return void (state.wanted = Math.min(state.wanted, longest[order]));
    // A step that was cut to fit between two outputs must not hold back the next ones.
    const base = Math.min(state.wanted, 2 * k);
    const clamped = (q: number, proposal = proposals(q)): number =>
      proposal === undefined
        ? 0
        : Math.min(longest[q], Math.max(ratios[0] * k, Math.min(proposal, ratios[q] * base)));
    if (order < this.lowest) {
      state.wanted = clamped(++state.order, own);
      return;
    }
    // An order that is unstable at the step of the one below is of no use.
    const allowed = (q: number): boolean =>
      q >= this.lowest && q <= this.highest && (q === this.lowest || longest[q] > clamped(q - 1));
    state.held--;
    if (!allowed(order)) state.order--;
    else if (this.kind === 'stabilised') state.order = this.stabilised(k, proposals, allowed);
    else if (state.held <= 0) {
      for (const q of [order + 1, order - 1].filter(allowed))
        if (clamped(q) > clamped(state.order)) state.order = q;
    }
    if (state.order !== order) {
      state.held = this.kind === 'plain' ? state.order : SETTLING;
      state.passes = 0;
    }
    state.wanted = clamped(state.order);
  }

  /** Order k is stable if τ*₁ < … < τ*_{k+1}. Equal proposals are those of a state at rest. */
  private stabilised(k: number, proposals: Proposals, allowed: (q: number) => boolean): number {
    const { state } = this;
    const { order } = state;
    const stable = (q: number): boolean =>
      q === 0 || (stable(q - 1) && (proposals(q + 1) ?? 0) >= proposals(q)!);
    const next = order + 1;
    state.quarantine--;
    const open = allowed(next) && (state.quarantine <= 0 || next < state.barred);
    state.passes = open && stable(next) ? state.passes + 1 : 0;
    if (state.held > 0) return order;
    if (order === this.lowest || stable(order)) return state.passes >= next ? next : order;
    state.barred = order;
    // The thesis takes the whole duration where this has the time so far.
    const steps = 0.02 * (state.elapsed / k) * Math.max(1, (order - 2) ** 2);
    state.quarantine = Math.max(QUARANTINE, steps);
    return order - 1;
  }
}

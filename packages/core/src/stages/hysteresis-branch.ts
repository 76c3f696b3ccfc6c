import { dot, normalise, subtract, vectorAt, type Vector } from '@spinloom/mesh';
import { formatQuantity, RunError, type Varying } from '@spinloom/quantities';
import type { StageContext } from '../contract/plugin.js';
import { lbfgs } from './lbfgs.js';

/** What a branch finds, in the order of `Branch.found`. */
export const FIGURES = ['coerciveField', 'remanence', 'switchingField'] as const;

/** The rms change of m that is a jump, if halving the step of the field does not make it smaller. */
const JUMP = 0.05;
/** A field is located to this share of its value, in no more than so many halvings. */
const PRECISION = 5e-4;
const HALVINGS = 14;

/** An equilibrium at a share of the way, with field and M/Ms along the sweep. */
interface Point {
  share: number;
  field: number;
  magnetisation: number;
  m: Float64Array;
}

type Bracket = [Point, Point];
type Work<T> = Generator<number, T>;

const reverses = ([a, b]: Bracket): boolean => a.magnetisation < 0 && b.magnetisation >= 0;

/** One direction of a sweep. It locates its figures between the field values, by further relaxations. */
export class Branch {
  readonly direction: Vector;
  /** The figures, NaN until found, and then the size of the largest jump. */
  readonly found = Float64Array.of(NaN, NaN, NaN, JUMP);
  readonly startsAtZero: boolean;
  /** A field value that is meant to be zero may miss it by this much round-off. */
  private readonly zero: number;

  constructor(
    private readonly stage: StageContext<Record<string, unknown>>,
    private readonly bias: readonly Varying[],
    private readonly from: Vector,
    private readonly to: Vector,
  ) {
    this.direction = normalise(subtract(to, from));
    this.zero = 1e-9 * dot(subtract(to, from), this.direction);
    this.startsAtZero = Math.abs(dot(from, this.direction)) < this.zero;
  }

  /** Takes the model from `m`, its equilibrium at one share of the way, to that at the next. */
  *advance(m: Float64Array, before: number, share: number): Work<void> {
    const start = this.pointAt(before, m);
    const end = yield* this.relax(start, share);
    const found = this.found.slice();
    const { zero } = this;
    if (Math.abs(end.field) < zero) found[1] = -end.magnetisation;
    else if (share > before && start.field < zero && end.field > 0) {
      const part = Math.max(0, start.field / (start.field - end.field));
      found[1] = -(yield* this.relax(start, before + part * (share - before))).magnetisation;
    }
    if (share > before) yield* this.locate([start, end], found);
    this.found.set(found);
    this.enter(end.m, share);
    this.stage.model.equilibrate();
  }

  private *locate(step: Bracket, found: Float64Array): Work<void> {
    const jump = yield* this.narrow(
      step,
      found[3],
      (first, second) => this.change(first) > this.change(second),
    );
    if (this.change(jump) > found[3])
      found.set([(jump[0].field + jump[1].field) / 2, this.change(jump)], 2);
    if (!reverses(step) || !Number.isNaN(found[0])) return;
    const [a, b] = yield* this.narrow(reverses(jump) ? jump : step, JUMP / 5, reverses);
    found[0] =
      a.field + ((b.field - a.field) * a.magnetisation) / (a.magnetisation - b.magnetisation);
  }

  /** Halves a bracket while m changes by more than `least` in it. */
  private *narrow(
    [a, b]: Bracket,
    least: number,
    prefersFirst: (first: Bracket, second: Bracket) => boolean,
  ): Work<Bracket> {
    for (let halving = 0; halving < HALVINGS; halving++) {
      if (this.change([a, b]) <= least || b.field - a.field < PRECISION * Math.abs(a.field)) break;
      const middle = yield* this.relax(a, (a.share + b.share) / 2);
      [a, b] = prefersFirst([a, middle], [middle, b]) ? [a, middle] : [middle, b];
    }
    return [a, b];
  }

  private *relax({ m }: Point, share: number): Work<Point> {
    const { stage } = this;
    this.enter(m, share);
    const backend = stage.backend.scope();
    const ignore = (): void => undefined;
    const failure = yield* lbfgs.run({ ...stage, backend, persist: ignore, report: ignore });
    backend.dispose();
    if (!failure) return this.pointAt(share, stage.model.magnet.m.slice());
    const field = this.fieldAt(share).map((value) => formatQuantity(value, 'T'));
    stage.snapshot();
    throw new RunError(
      `hysteresis did not converge at [${field.join(', ')}]: ${failure.problem}`,
      failure.remedy.replaceAll('relax.', 'hysteresis.'),
    );
  }

  private enter(m: Float64Array, share: number): void {
    const { magnet, appliedField } = this.stage.model;
    const swept = this.fieldAt(share);
    const components = this.bias.map((bias, d): Varying => ({
      ...bias,
      evaluate: (place) => bias.evaluate(place) + swept[d],
    }));
    appliedField.set(components, []);
    appliedField.drive.survey(magnet.t, 0);
    magnet.m.set(m);
  }

  private fieldAt(share: number): Vector {
    return this.from.map((value, d) => (1 - share) * value + share * this.to[d]) as Vector;
  }

  private pointAt(share: number, m: Float64Array): Point {
    const magnetisation = this.mean((spin) => dot(vectorAt(m, spin), this.direction));
    return { share, field: dot(this.fieldAt(share), this.direction), magnetisation, m };
  }

  private change([a, b]: Bracket): number {
    return Math.sqrt(
      this.mean((spin) => {
        const difference = subtract(vectorAt(a.m, spin), vectorAt(b.m, spin));
        return dot(difference, difference);
      }),
    );
  }

  /** Weighted by the moments, over all lattices. */
  private mean(value: (spin: number) => number): number {
    const { moment } = this.stage.model.magnet;
    const total = moment.reduce((sum, each) => sum + each);
    return moment.reduce((sum, each, spin) => sum + each * value(spin), 0) / total;
  }
}

import {
  onSpins,
  persistentArrays,
  persistentNumbers,
  persistentParts,
  QuadraticForm,
  type EnergyTerm,
  type Instant,
  type Model,
  type Persistent,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import type { SparseMatrix } from '@spinloom/linalg';

/**
 * Where the lower-order terms π are taken: at the unknown, extrapolated from the last two states, or
 * at the start of the step. `decoupled` extrapolates only the costly ones, such as the stray field.
 */
export type Treatment = 'implicit' | 'decoupled' | 'adams-bashforth' | 'euler';

export function matricesOf(terms: readonly EnergyTerm[]): SparseMatrix[] {
  return terms.flatMap(({ matrices = [] }) => matrices);
}

export function exchangeMatrices({ terms }: Model): SparseMatrix[] {
  return matricesOf(terms.filter(({ name }) => name === 'exchange'));
}

/** The gradient of the energy plus the torques, as K m + π(m) with K constant and implicit. */
export class Splitting {
  /** K, and the matrices whose sum it is. */
  readonly stiff: QuadraticForm;
  readonly matrices: SparseMatrix[];
  /** Whether π is independent of the unknown. */
  readonly explicit: boolean;
  readonly persistent: Persistent;
  /** Uniaxial anisotropy, where it is explicit: the papers count it among π. */
  private readonly soft?: QuadraticForm;
  private readonly costly: EnergyTerm[];
  private readonly cheap: EnergyTerm[];
  /** m a step ago, and the costly terms' gradient then and now. */
  private readonly past: Record<'m' | 'before' | 'now', Float64Array>;
  private readonly last = { step: 0 };
  /** The part of π that is fixed over the step. */
  private readonly known: Float64Array;
  private readonly scratch: Float64Array;
  private time = { t: 0, ahead: 0 };

  constructor(
    private readonly model: Model,
    backend: Backend,
    private readonly treatment: Treatment,
  ) {
    const { terms, magnet } = model;
    this.explicit = treatment === 'adams-bashforth' || treatment === 'euler';
    const soft = terms.filter(({ name }) => this.explicit && name === 'anisotropy');
    this.matrices = matricesOf(terms.filter((term) => !soft.includes(term)));
    this.stiff = model.quadratic;
    if (soft.length > 0) {
      this.stiff = new QuadraticForm(backend, magnet.size, this.matrices);
      this.soft = new QuadraticForm(backend, magnet.size, matricesOf(soft));
    }
    this.costly = terms.filter(({ extrapolate }) => extrapolate && treatment !== 'implicit');
    this.cheap = terms.filter((term) => !this.costly.includes(term));
    const create = (): Float64Array => backend.f64(3 * magnet.size);
    this.past = {
      m: onSpins(magnet, create(), 'magnetisation'),
      before: onSpins(magnet, create(), 'gradient'),
      now: onSpins(magnet, create(), 'gradient'),
    };
    this.known = create();
    this.scratch = create();
    this.persistent = persistentParts({
      past: persistentArrays(this.past),
      last: persistentNumbers(this.last),
    });
    this.record();
  }

  /** Moves to the time `ahead` of the start of the step. The first step extrapolates nothing. */
  prepare({ t, from }: Step, ahead: number): void {
    const { model, past, known, scratch, last } = this;
    const reach = this.treatment === 'euler' || last.step === 0 ? 0 : ahead / last.step;
    this.time = { t: t + ahead, ahead };
    model.vectors.linear(known, 1 + reach, past.now, -reach, past.before);
    if (!this.explicit) return;
    model.vectors.linear(scratch, 1 + reach, from, -reach, past.m);
    this.addCheap({ m: scratch, ...this.time }, known);
    this.soft?.diagonal.apply(scratch, known, 1, 1);
  }

  /** out = K m + π(p). */
  gradient(m: Float64Array, out: Float64Array, p: Float64Array = m): Float64Array {
    this.stiff.apply(m, out);
    this.model.vectors.add(out, 1, this.known);
    if (!this.explicit) this.addCheap({ m: p, ...this.time }, out);
    return out;
  }

  /** Sets the nodal blocks of the derivative of `gradient`, which must just have been taken at m. */
  diagonal(m: Float64Array, blocks: Float64Array): void {
    blocks.set(this.stiff.diagonal.values);
    if (this.explicit) return;
    for (const term of this.cheap) term.addHessian?.({ m, ...this.time }, blocks);
  }

  accept({ k, from }: Step): void {
    this.past.m.set(from);
    this.past.before.set(this.past.now);
    this.last.step = k;
    this.record();
  }

  private addCheap(at: Instant, gradient: Float64Array): void {
    for (const term of this.cheap) term.evaluate?.(at, gradient);
    this.model.addTorques(at, gradient);
  }

  private record(): void {
    this.past.now.fill(0);
    for (const term of this.costly) term.evaluate?.(this.model.now, this.past.now);
  }
}

import {
  meshFree,
  rebuilt,
  RunError,
  type MeshControl,
  type Model,
  type Occasion,
} from '@spinloom/core';
import { bisect, forEachOverlap, bisectionLevels, type Mesh } from '@spinloom/mesh';
import type { Context } from './declaration.js';
import { bulkMarks, GAIN } from './marking.js';

/** A new mesh aims at this share of the tolerance. In a run it must last a while. */
const AIM: Record<Occasion, number> = { start: 0.8, step: 0.7, iteration: 1, equilibrium: 0.9 };
/** The error is estimated when a spin has turned this far, or after this many steps. */
const TURN = 0.05;
const STEPS = 32;
/** A minimiser's iterates are rough. They count only at this spacing, and beyond this many tolerances. */
const ITERATIONS = 16;
const SLACK = 2;
/** A change must bring the error, or else the nodes, down to this share. */
const BETTER = 0.9;
const FEWER = 0.75;
/** The estimates that pass after a search for a better mesh has found none, unless the error halves or doubles. */
const PAUSE = 8;
/** Changes of mesh at one instant, which must end: those that may coarsen, and all. */
const COARSENING_ROUNDS = 100;
const MOST_ROUNDS = 130;

/** The places in `state.books`: the last estimate, the steps since, the two pauses left, the error at the last pause, and the rounds. */
const [ERROR, WAITED, REFINING, THINNING, FRUITLESS, ROUNDS] = [0, 1, 2, 3, 4, 5];

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Keeps the estimated error under the tolerance, with few nodes and few changes of mesh. */
export class Control implements MeshControl {
  /** `seen` is m at the last estimate. */
  readonly state: Record<'seen' | 'books', Float64Array>;
  readonly tolerance: number;

  constructor(private readonly context: Context) {
    this.tolerance = context.options.tolerance;
    this.state = {
      seen: rebuilt(new Float64Array(context.magnet.m.length)),
      books: meshFree(new Float64Array(6)),
    };
  }

  /** The last estimate. */
  get error(): number {
    return this.state.books[ERROR];
  }

  estimate({ mesh, magnet, indicators }: Model): Float64Array {
    const squares = new Float64Array(mesh.elementCount);
    for (const indicator of indicators) {
      indicator.add(squares);
      if (squares.every((square) => square >= 0 && square < Infinity)) continue;
      throw new RunError(
        `The indicator "${indicator.name}" gives a value that is negative or not finite.`,
        'Check the parameters of its plugin, or report it to the author.',
      );
    }
    this.state.seen.set(magnet.m);
    this.state.books.set([Math.sqrt(sum(squares)), 0]);
    return squares;
  }

  adapt(marks: ArrayLike<number>): Mesh | undefined {
    const { mesh, options } = this.context;
    const limited = Int8Array.from(bisectionLevels(mesh), (level, e) =>
      Math.min(marks[e], options.maxLevel - level),
    );
    return bisect(mesh, limited, options.maxNodes);
  }

  propose(model: Model, occasion: Occasion): Mesh | undefined {
    const { books } = this.state;
    const moving = occasion === 'step' || occasion === 'iteration';
    if (occasion === 'step' && !this.isDue()) return undefined;
    if (occasion === 'iteration' && ++books[WAITED] < ITERATIONS) return undefined;
    const squares = this.estimate(model);
    if (occasion === 'iteration' && this.error <= SLACK * this.tolerance) return undefined;
    const missed = this.error > this.tolerance;
    // A pause in the search for fewer nodes must not delay a refinement.
    const pause = missed ? REFINING : THINNING;
    const alike = Math.abs(Math.log2(this.error / books[FRUITLESS])) < 1;
    if (moving && alike && books[pause] > 0) return void books[pause]--;

    const mayCoarsen = occasion !== 'start' && books[ROUNDS] < COARSENING_ROUNDS;
    const next =
      books[ROUNDS] < MOST_ROUNDS ? this.improve(squares, AIM[occasion], mayCoarsen) : undefined;
    if (next && occasion !== 'step') books[ROUNDS]++;
    if (!next && occasion !== 'iteration') books[ROUNDS] = 0;
    if (!next && missed && (occasion === 'step' || occasion === 'equilibrium'))
      this.context.warn(
        'The mesh has not always met adaptivity.tolerance: see the column meshError. Raise maxNodes or maxLevel, or the tolerance.',
      );
    return next;
  }

  /** The share of the nodes that coarsening must reach. Far below the tolerance any gain will do. */
  private get fewer(): number {
    return this.error < this.tolerance / 4 ? 1 - 1e-9 : FEWER;
  }

  private isDue(): boolean {
    const { seen, books } = this.state;
    const { m } = this.context.magnet;
    if (++books[WAITED] >= STEPS) return true;
    for (let i = 0; i < m.length; i++) if (Math.abs(m[i] - seen[i]) > TURN) return true;
    return false;
  }

  /** A mesh that is worth the change, if there is one. */
  private improve(squares: Float64Array, aim: number, mayCoarsen: boolean): Mesh | undefined {
    const { mesh, options } = this.context;
    const { error, tolerance } = this;
    const levels = bisectionLevels(mesh);
    const bulk = {
      ...options,
      coarsen: mayCoarsen ? options.coarsen : 0,
      goal: (aim * tolerance) ** 2,
    };
    let marks = bulkMarks(squares, levels, bulk);
    const expected = (): number =>
      marks.reduce((count, mark) => count + (mark < 0 ? 1 / (1 << -mark) : 1 << mark), 0) /
      marks.length;
    if (error <= tolerance && expected() > this.fewer) return undefined;

    const attempt = (): Mesh | undefined =>
      expected() * mesh.nodeCount < 1.2 * options.maxNodes ? this.adapt(marks) : undefined;
    let next = attempt();
    // Over the limit of nodes, the goal is raised until the mesh fits.
    while (!next && bulk.goal < 2 * error ** 2) {
      bulk.goal *= 1.3;
      marks = bulkMarks(squares, levels, bulk);
      next = attempt();
    }
    if (next && next !== mesh && this.pays(squares, next)) return next;
    this.state.books[error > tolerance ? REFINING : THINNING] = PAUSE;
    this.state.books[FRUITLESS] = error;
    return undefined;
  }

  private pays(squares: Float64Array, next: Mesh): boolean {
    const { mesh } = this.context;
    const { error, tolerance } = this;
    if (error <= tolerance) return next.nodeCount <= this.fewer * mesh.nodeCount;
    let predicted = 0;
    forEachOverlap(mesh, next, (old, _, finer) => {
      predicted += squares[old] * Math.min(1, 2 ** -finer) * GAIN ** -finer;
    });
    return Math.sqrt(predicted) <= Math.max(tolerance, BETTER * error);
  }
}

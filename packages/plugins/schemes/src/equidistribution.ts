import type { MeshControl, Model } from '@spinloom/core';
import { bisectionLevels, type Mesh } from '@spinloom/mesh';

/** ch/rh: a tetrahedron below this share of its due is coarsened. */
const COARSEN = 0.1;
/** Within the tolerance, or at the limit of nodes, a new mesh must change their number by this factor. */
const FEWER = 0.75;
/** The steps that pass after the marks have led nowhere. */
const PAUSE = 8;

/** Baňas's marking: each of N tetrahedra is due 1/N of the squared tolerance. */
export class Equidistribution {
  readonly state = { pause: 0 };

  constructor(
    private readonly model: Model,
    private readonly control: MeshControl,
    private readonly warn: (message: string) => void,
  ) {}

  /** Estimates the error of the present state, and returns a better mesh if there is one. */
  propose(mayChange: boolean): Mesh | undefined {
    const { model, control, state } = this;
    const { mesh } = model;
    const squares = control.estimate(model);
    if (!mayChange || state.pause-- > 0) return undefined;
    const limit = control.tolerance ** 2;
    const due = limit / squares.length;
    const over = squares.reduce((sum, square) => sum + square) > limit;
    const marked = (above: number): Mesh | undefined =>
      control.adapt(
        squares.map((square) => (square > above ? 1 : square < COARSEN * due ? -1 : 0)),
      );
    let next = marked(over ? due : Infinity);
    let limited = false;
    // Over the limit of nodes, only the worst are refined.
    for (let above = 4 * due; !next; above *= 4, limited = true) next = marked(above);
    const coarse = next !== mesh && bisectionLevels(next).every((level) => level === 0);
    const worth = over
      ? next !== mesh && (!limited || FEWER * next.nodeCount >= mesh.nodeCount)
      : coarse || next.nodeCount <= FEWER * mesh.nodeCount;
    state.pause = worth ? 0 : PAUSE;
    if (over && !worth) {
      this.warn(
        'The mesh has not always met adaptivity.tolerance; the column meshError tells when. Raise maxNodes or maxLevel, or the tolerance.',
      );
    }
    return worth ? next : undefined;
  }
}

import type { Backend } from '@spinloom/kernels';
import type { Model } from '../contract/plugin.js';
import { dotAt, makeTangent } from './spins.js';

/** With this turn in radians, central differences are exact for a quadratic energy and good to 1e-8 for any. */
const TURN = 1e-4;

/**
 * The second derivative of the energy on the unit spheres at the current m, without a matrix. It takes
 * differences of the terms' gradients, so a term needs no code for it.
 */
export class Hessian {
  /** The part of ∂E/∂m across m, in J, as a spin vector. */
  readonly gradient: Float64Array;
  /** −m·∂E/∂m, in all three components of each spin. */
  private readonly multiplier: Float64Array;
  private readonly moved: Float64Array;
  private readonly scratch: Float64Array;

  /** Takes the model's present state, which must stay as it is. Its arrays live in `backend`. */
  constructor(
    private readonly model: Model,
    backend: Backend,
  ) {
    const { m } = model.magnet;
    const [gradient, multiplier] = ([this.gradient, this.multiplier, this.moved, this.scratch] = [
      0, 1, 2, 3,
    ].map(() => backend.f64(m.length)));
    model.energy(model.now, gradient);
    for (let i = 0; i < m.length; i += 3) multiplier.fill(-dotAt(m, gradient, i), i, i + 3);
    this.project(gradient);
  }

  /** Removes in place what would stretch a spin or turn a pinned one, and returns x. */
  project(x: Float64Array): Float64Array {
    const { magnet } = this.model;
    return magnet.hold(makeTangent(x, magnet.m));
  }

  /**
   * y = H x, in J, for a tangent spin vector x. Before the terms are evaluated at m + step·x, `follow` moves the
   * subsystems along; `reach` is the size of their motion, as an angle.
   */
  apply(
    x: Float64Array,
    y: Float64Array,
    follow: (m: Float64Array, step: number) => void,
    reach = 0,
  ): void {
    const { model, moved, scratch } = this;
    const { vectors, magnet } = model;
    for (let i = 0; i < x.length; i++) reach = Math.max(reach, Math.abs(x[i]));
    model.quadratic.apply(x, y);
    for (const step of reach > 0 ? [TURN / reach, -TURN / reach] : []) {
      vectors.linear(moved, 1, magnet.m, step, x);
      follow(moved, step);
      scratch.fill(0);
      for (const term of model.terms) term.evaluate?.({ m: moved, t: magnet.t, ahead: 0 }, scratch);
      vectors.add(y, 0.5 / step, scratch);
    }
    vectors.product(scratch, this.multiplier, x);
    vectors.add(y, 1, scratch);
    this.project(y);
  }
}

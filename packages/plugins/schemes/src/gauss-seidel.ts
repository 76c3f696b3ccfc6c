import {
  makeTangent,
  normaliseSpins,
  type Model,
  type SchemeKind,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { Diffusion } from './diffusion.js';
import { halfTurn, LAST, NEXT } from './nodal.js';
import { defineScheme, PublishedScheme } from './published-scheme.js';
import { exchangeMatrices } from './splitting.js';

/** A spin vector in 1/s that is added to ∂m/∂t, as the method of manufactured solutions needs. */
export type Source = (t: number) => Float64Array;

/**
 * The Gauss-Seidel predictor of Wang, García-Cervera and E, which needs only scalar solves. It ends in
 * their projection, or in the rotation of Xie, Miao and Yang (scheme B).
 */
export class GaussSeidel extends PublishedScheme {
  private readonly precession: Diffusion;
  private readonly damping?: Diffusion;
  private readonly g = this.array();
  private readonly gradient = this.array();

  constructor(
    model: Model,
    backend: Backend,
    private readonly update: 'rotation' | 'projection',
    private readonly source?: Source,
  ) {
    super(model, backend, 'decoupled');
    const { alpha, mobility } = this.nodes;
    const diffusion = (values: Float64Array): Diffusion =>
      new Diffusion(backend, model.magnet, exchangeMatrices(model), values);
    // The papers' time is that of the Landau-Lifshitz form.
    const free = mobility.map((value, n) => value / (1 + alpha[n] ** 2));
    this.precession = diffusion(free);
    if (alpha.some((value) => value > 0))
      this.damping = diffusion(free.map((value, n) => alpha[n] * value));
  }

  protected advance(step: Step): boolean {
    const { k, from, to, velocity } = step;
    const { vectors } = this.model;
    const source = this.source?.(step.t);
    this.splitting.prepare(step, 0);
    this.sweep(step, source);
    if (this.damping) this.diffuse(this.damping, k, to, to);
    if (this.update === 'projection') normaliseSpins(to);
    else this.rotate(step, source);
    vectors.linear(velocity, 1 / k, to, -1 / k, from);
    makeTangent(velocity, from);
    return true;
  }

  /** to = m − m×g, one component at a time, with g diffused from the newest values. */
  private sweep({ k, from, to: m }: Step, source?: Float64Array): void {
    const { g } = this;
    m.set(from);
    for (let d = 0; d < 3; d++) {
      this.diffuse(this.precession, k, m, g, d === 0 ? [1, 2] : [d - 1]);
      const p = NEXT[d],
        q = LAST[d];
      for (let i = 0; i < m.length; i += 3)
        m[i + d] += g[i + p] * m[i + q] - g[i + q] * m[i + p] + (source ? k * source[i + d] : 0);
    }
  }

  /** Diffuses the prediction in `to` once more, and turns m in its field. */
  private rotate({ k, from: m, to }: Step, source?: Float64Array): void {
    const { nodes, gradient, g: w } = this;
    this.diffuse(this.precession, k, to, to);
    nodes.angularVelocity(m, nodes.field(this.splitting.gradient(to, gradient)), k / 2, w);
    halfTurn(m, w, gradient);
    this.model.vectors.linear(to, 1, m, 2, gradient);
    if (!source) return;
    // The source adds the solution x of x + x×w = k·source.
    halfTurn(source, w, gradient);
    for (let i = 0; i < to.length; i++) to[i] += k * (source[i] + gradient[i]);
  }

  private diffuse(
    diffusion: Diffusion,
    k: number,
    u: Float64Array,
    out: Float64Array,
    components = [0, 1, 2],
  ): void {
    this.splitting.gradient(u, this.gradient);
    for (const d of components) diffusion.advance(k, d, u, this.gradient, out);
  }
}

export const gaussSeidel: SchemeKind = defineScheme({
  order: 1,
  options: { update: z.enum(['rotation', 'projection']).default('rotation') },
  create: (model, { update }, backend) => new GaussSeidel(model, backend, update),
});

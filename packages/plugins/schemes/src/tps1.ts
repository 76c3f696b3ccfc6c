import { normaliseSpins, quantity, type Model, type SchemeKind, type Step } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { defineScheme, PublishedScheme, type Settings } from './published-scheme.js';
import { tangentPlaneOptions, TangentPlaneSystem } from './tangent-plane-system.js';

const options = { ...tangentPlaneOptions, theta: quantity('', { min: 0, max: 1 }).default(1) };

/**
 * Alouges' first-order tangent plane step: (Ms/γ)(α v + m×v) + θk K v = −∂E/∂m for v ⊥ m, with K
 * the exchange matrix and everything else explicit. Then m + kv, normalised or not.
 */
class Tps1 extends PublishedScheme {
  private readonly system: TangentPlaneSystem;
  private readonly gradient = this.array();

  constructor(
    model: Model,
    private readonly settings: Settings<typeof options>,
    backend: Backend,
  ) {
    super(model, backend, 'implicit');
    this.system = new TangentPlaneSystem(model, backend, settings);
  }

  protected advance({ t, k, from, to, velocity }: Step): boolean {
    const { model, system, gradient } = this;
    const at = { m: from, t, ahead: 0 };
    model.energy(at, gradient);
    model.addTorques(at, gradient);
    system.assemble(from, this.settings.theta * k);
    if (!this.tally.linear(system.solve(from, gradient, velocity))) return false;
    model.vectors.linear(to, 1, from, k, velocity);
    if (!model.magnet.projectionFree) normaliseSpins(to);
    return true;
  }

  dissipated({ k, velocity }: Step): number {
    return k * this.system.form.loss(velocity);
  }
}

export function tps1(projectionFree: boolean): SchemeKind {
  return defineScheme({
    order: 1,
    projectionFree,
    options,
    create: (model, settings, backend) => new Tps1(model, settings, backend),
  });
}

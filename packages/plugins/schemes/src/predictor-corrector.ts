import {
  dotAt,
  normaliseSpins,
  quantity,
  type Model,
  type SchemeKind,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { iterationOptions, type IterationSettings } from './iteration.js';
import { NodalSystem } from './nodal-system.js';
import { addCrossBlock, halfTurn } from './nodal.js';
import { defineScheme } from './published-scheme.js';
import type { Treatment } from './splitting.js';
import { VelocityScheme } from './velocity-scheme.js';

const LINEAR_TOLERANCE = 1e-13;

type PcSettings = IterationSettings & { theta: number };

/**
 * The predictor of Kim and Wilkening. With R x = m×x + α m×(m×x) it solves
 *
 *     (1 + α²) v = −R h(m + θk v),
 *
 * which has no constraint and a solution for every k and α ≥ 0.
 */
abstract class PredictorCorrector extends VelocityScheme {
  protected readonly work = this.array();
  private readonly system: NodalSystem;

  constructor(
    model: Model,
    private readonly settings: PcSettings,
    backend: Backend,
    treatment: Treatment,
  ) {
    super(model, settings, backend, treatment);
    this.system = new NodalSystem(backend, model.magnet.size, this.splitting.stiff);
  }

  /** Finds v, with π taken `ahead` of the start of the step. */
  protected predict(step: Step, ahead: number): boolean {
    const { system, nodes, work } = this;
    const { from: m, velocity } = step;
    const { B } = system;
    system.reset();
    for (let n = 0, i = 0; i < m.length; n++, i += 3) {
      const alpha = nodes.alpha[n];
      const scale = (-this.settings.theta * step.k * nodes.mobility[n]) / (1 + alpha * alpha);
      addCrossBlock(B, 9 * n, scale, m, i);
      for (let r = 0; r < 3; r++) {
        for (let c = 0; c < 3; c++) B[9 * n + 3 * r + c] += scale * alpha * m[i + r] * m[i + c];
        B[9 * n + 4 * r] -= scale * alpha * dotAt(m, m, i);
      }
    }
    const diagonal = this.splitting.stiff.diagonal.values;
    return this.findVelocity(step, ahead, () => {
      nodes.velocity(m, nodes.field(this.gradient), work);
      return this.tally.linear(system.solve(diagonal, work, velocity, LINEAR_TOLERANCE));
    });
  }
}

/** Ends at m + kv, normalised or not. */
class Pc1 extends PredictorCorrector {
  private readonly lead: number;

  constructor(model: Model, settings: PcSettings, backend: Backend, imex: boolean) {
    super(model, settings, backend, imex ? 'euler' : 'implicit');
    this.lead = imex ? 0 : settings.theta;
  }

  protected advance(step: Step): boolean {
    if (!this.predict(step, this.lead * step.k)) return false;
    this.model.vectors.linear(step.to, 1, step.from, step.k, step.velocity);
    if (!this.model.magnet.projectionFree) normaliseSpins(step.to);
    return true;
  }
}

/** Turns m with the angular velocity at p = m + kv/2. That is a 3×3 system at each spin. */
class Pc2 extends PredictorCorrector {
  private readonly theta: number;
  private readonly extrapolated: boolean;

  constructor(
    model: Model,
    settings: PcSettings & { corrector?: string },
    backend: Backend,
    imex: boolean,
  ) {
    super(model, settings, backend, imex ? 'adams-bashforth' : 'implicit');
    this.theta = settings.theta;
    this.extrapolated = settings.corrector === 'extrapolated';
  }

  protected advance(step: Step): boolean {
    const { model, nodes, splitting, gradient, work, predicted: p } = this;
    const { t, k, from: m } = step;
    if (!this.predict(step, this.theta * k)) return false;
    model.vectors.linear(p, 1, m, k / 2, step.velocity);
    if (this.extrapolated) {
      splitting.prepare(step, k / 2);
      splitting.gradient(p, gradient);
    } else {
      const at = { m: p, t: t + k / 2, ahead: k / 2 };
      model.energy(at, gradient);
      model.addTorques(at, gradient);
    }
    nodes.angularVelocity(p, nodes.field(gradient), k / 2, work);
    halfTurn(m, work, work);
    model.vectors.linear(step.to, 1, m, 2, work);
    return true;
  }
}

const theta = quantity('', { min: 0, max: 1 });

export function pc1(imex: boolean): SchemeKind {
  return defineScheme({
    order: 1,
    options: {
      ...(imex ? {} : iterationOptions),
      theta: theta.default(1),
      normalise: z.boolean().default(true),
    },
    variant: ({ normalise }) => ({ order: 1, projectionFree: !normalise }),
    create: (model, settings, backend) => new Pc1(model, settings as PcSettings, backend, imex),
  });
}

/** Only θ = ½ is linearly stable for every step. */
export function pc2(imex: boolean): SchemeKind {
  const corrector = z.enum(['evaluated', 'extrapolated']).default('evaluated');
  const options: z.ZodRawShape = imex ? { corrector } : iterationOptions;
  return defineScheme({
    order: 2,
    options: { ...options, theta: theta.default(0.5) },
    create: (model, settings, backend) => new Pc2(model, settings as PcSettings, backend, imex),
  });
}

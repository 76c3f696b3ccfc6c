import {
  MU0,
  onEdges,
  type EnergyTerm,
  type Step,
  type StepReport,
  type Subsystem,
} from '@spinloom/core';
import type { MagneticField } from './magnetic-field.js';
import type { Residual } from './residual.js';

/**
 * Step (iii) of Algorithm 4 of Le, Page, Praetorius and Tran. H includes the stray field, and
 *
 *     (M + k S) H⁺ = M H − k B v.
 *
 * Where v is the chord of m, that is also Baňas's step.
 */
export class TotalField implements Subsystem {
  readonly state: Record<string, Float64Array>;
  readonly term: EnergyTerm;
  private readonly load: Float64Array;
  private readonly applied: Float64Array;

  constructor(
    private readonly field: MagneticField,
    private readonly start: 'stray' | 'zero-flux',
    private readonly residual?: Residual,
  ) {
    const { backend, domain, magnet, H, linkage } = field;
    this.state = {
      total: onEdges(domain.edges, H, { walls: domain.fixed, magnet }),
      linkage,
      ...residual?.state,
    };
    this.term = field;
    this.load = backend.f64(H.length);
    this.applied = backend.f64(H.length);
  }

  equilibrate(m: Float64Array, t: number): void {
    const { diffusion, induction, H, linkage } = this.field;
    diffusion.strayField(m, H);
    this.residual?.reset();
    induction.linkage(t, linkage);
  }

  initialise(m: Float64Array): void {
    this.equilibrate(m, 0);
    if (this.start === 'stray') return;
    const { diffusion, H } = this.field;
    diffusion.coupling.forward.apply(m, H, -1);
    diffusion.solve(0, H, H);
  }

  follow(): void {
    const { induction, magnet, linkage } = this.field;
    induction.linkage(magnet.t, linkage);
  }

  advance({ t, k, velocity }: Step): StepReport {
    const { field, load, applied } = this;
    const { diffusion, induction, H, linkage } = field;
    const { vectors, mass } = diffusion;
    applied.set(linkage);
    induction.linkage(t + k, linkage);
    vectors.add(applied, -1, linkage);
    if (applied.some((value) => value !== 0)) induction.checkChange();
    load.set(applied);
    mass.apply(H, load, 1, 1);
    diffusion.coupling.forward.apply(velocity, load, -k, 1);
    diffusion.solve(k, load, load);
    vectors.linear(H, 1, load, -1, H);
    // Backward Euler turns ½ µ0 ∫ δH² into heat besides: that of transients shorter than the step.
    const unresolved = field.energy;
    const change = this.residual?.record(k, H, velocity);
    H.set(load);
    return {
      dissipated: k * field.joulePower + unresolved,
      work: MU0 * vectors.dot(H, applied),
      change,
    };
  }
}

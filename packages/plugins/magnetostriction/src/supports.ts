import type { PluginContext } from '@spinloom/core';
import type { Body } from './body.js';

/** What the prescribed displacements do in one step. Each array has a value for each prescribed entry. */
export class Supports {
  /** Δu. */
  readonly change: Float64Array;
  /** w at the end of the step. */
  readonly velocity: Float64Array;
  readonly reaction: Float64Array;
  private readonly middle: Float64Array;
  private readonly end: Float64Array;

  constructor(
    private readonly body: Body,
    backend: PluginContext['backend'],
    private readonly warn: PluginContext['warn'],
  ) {
    [this.change, this.velocity, this.reaction, this.middle, this.end] = [0, 1, 2, 3, 4].map(() =>
      backend.f64(body.constraints.entries.length),
    );
  }

  get moving(): boolean {
    return this.change.some((value) => value !== 0);
  }

  /** Puts the prescribed entries of u where they are at time t. */
  place(t: number): void {
    const { u, constraints } = this.body;
    constraints.values(t, this.end);
    constraints.entries.forEach((entry, i) => (u[entry] = this.end[i]));
  }

  /** A prescribed entry takes its velocity from its formula: the θ-rule would make it alternate. */
  move(t: number, k: number): void {
    const { u, constraints } = this.body;
    const { middle, end, change, velocity } = this;
    constraints.values(t, velocity);
    constraints.values(t + k / 2, middle);
    constraints.values(t + k, end);
    constraints.entries.forEach((entry, i) => {
      change[i] = end[i] - u[entry];
      velocity[i] = (3 * (end[i] - middle[i]) - (middle[i] - velocity[i])) / k;
    });
  }

  /** A stage may begin to hold a surface that has moved. That is known only once the run gets there. */
  misplaced(t: number): boolean {
    const { u, constraints } = this.body;
    constraints.values(t, this.end);
    let [gap, held] = [0, 0];
    constraints.entries.forEach((entry, i) => {
      gap = Math.max(gap, Math.abs(this.end[i] - u[entry]));
      held = Math.max(held, Math.abs(this.end[i]));
    });
    if (gap <= 1e-6 * held + 1e-21) return false;
    if (u.every((value) => 1e-2 * Math.abs(value) < gap))
      this.warn(
        'A stage prescribes the displacement of a surface that was elsewhere. The energy of that jump depends on the mesh. Put a relax stage between, or hold the surface from the start.',
      );
    return true;
  }

  /**
   * Reaction times Δu, where the inertial part of the reaction, M Δw, moves with the mean velocity
   * instead. `scratch` is overwritten.
   */
  work(k: number, w: Float64Array, velocityChange: Float64Array, scratch: Float64Array): number {
    const { body, change, velocity, reaction } = this;
    if (!this.moving && !body.constraints.variesInTime) return 0;
    body.mass.apply(velocityChange, scratch);
    return body.constraints.entries.reduce(
      (work, entry, i) =>
        work +
        reaction[i] * change[i] +
        scratch[entry] * ((w[entry] + velocity[i]) / 2 - change[i] / k),
      0,
    );
  }
}

import {
  dotAt,
  formatQuantity,
  InputError,
  persistentNumbers,
  persistentParts,
  quantity,
  type Model,
  type Persistent,
  type Scheme,
  type SchemeKind,
  type SolverSettings,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import type { Mesh } from '@spinloom/mesh';
import { Equidistribution } from './equidistribution.js';
import { highestFrequency } from './highest-frequency.js';
import { crossSpins, Nodes } from './nodal.js';
import { defineScheme } from './published-scheme.js';
import { matricesOf } from './splitting.js';

/** cτ/rτ: a step whose squared indicator is below this share of the limit is enlarged. */
const SLACK = 0.2;
const GROWTH = 1.5;
/** The most attempts at one step after which it is still enlarged. */
const MOST_PASSES = 4;
/** Below this step, over γ µ0 Ms, a subsystem's change counts in proportion to it, so that a jump can be passed. */
const BRIEF = 1e-4;

/** The fields are explicit, so a spin wave of frequency ω grows unless ωk ≤ 2α. */
function stableStep(
  model: Model,
  settings: SolverSettings,
  warn?: (message: string) => void,
): number {
  const { magnet, terms } = model;
  const nodes = new Nodes(magnet);
  // The stray field, or the field of a subsystem, adds up to γ µ0 Ms.
  const coupled = model.subsystems.length > 0 || terms.some(({ extrapolate }) => extrapolate);
  const frequency = highestFrequency(magnet, matricesOf(terms)) + (coupled ? nodes.rate : 0);
  const longest = frequency === 0 ? Infinity : (2 * nodes.leastAlpha) / frequency;
  if (longest === 0 && settings.step === undefined) {
    throw new InputError(
      'With alpha = 0 the scheme rotation amplifies spin waves at any step, so it cannot choose one.',
      'Use the scheme auto, or give solver.step.',
      ['solver', 'scheme'],
    );
  }
  if (longest < (settings.step ?? 0)) {
    const when = longest === 0 ? 'at any step' : `above a step of ${formatQuantity(longest, 's')}`;
    warn?.(`The scheme rotation is explicit, and may amplify spin waves ${when}. Watch E_balance.`);
  }
  return longest;
}

/**
 * Baňas's scheme: each spin turns about a = (h + α m×h)/(1 + α²), with all fields frozen, and then
 * the subsystems step by backward Euler. His loop repeats the step until it and the mesh fit.
 */
class Rotation implements Scheme {
  readonly persistent: Persistent;
  private readonly nodes: Nodes;
  private readonly marking?: Equidistribution;
  private readonly field: Float64Array;
  private readonly turn: Float64Array;
  private readonly longest: number;
  /** The step wanted next; and of this one the attempts, and whether it was halved or has a new mesh. */
  private readonly loop = { wanted: 0, passes: 0, halved: 0, remeshed: 0 };
  private mesh?: Mesh;

  constructor(
    private readonly model: Model,
    private readonly settings: SolverSettings,
    backend: Backend,
    warn: (message: string) => void,
  ) {
    const { magnet, meshControl } = model;
    this.nodes = new Nodes(magnet);
    this.marking = meshControl && new Equidistribution(model, meshControl, warn);
    [this.field, this.turn] = [0, 1].map(() => backend.f64(3 * magnet.size));
    this.longest = stableStep(model, settings, warn);
    this.loop.wanted = settings.tolerance / this.nodes.rate;
    this.persistent = persistentParts({
      loop: persistentNumbers(this.loop),
      marking: persistentNumbers(this.marking?.state ?? {}),
    });
  }

  nextStep(): number {
    return Math.min(this.loop.wanted, this.longest);
  }

  solve({ k, from: m, to, velocity }: Step): boolean {
    const { model, nodes, field, turn } = this;
    model.energy(model.now, field);
    model.addTorques(model.now, field);
    nodes.angularVelocity(m, nodes.field(field), k, turn);
    // Rodrigues' formula, with sin θ/θ and (1 − cos θ)/θ² in forms that hold at θ = 0.
    const once = crossSpins(turn, m, velocity);
    const twice = crossSpins(turn, once, field);
    for (let i = 0; i < m.length; i += 3) {
      const half = Math.sqrt(dotAt(turn, turn, i)) / 2;
      const sinc = half === 0 ? 1 : Math.sin(half) / half;
      for (let d = i; d < i + 3; d++) {
        const change = sinc * (Math.cos(half) * once[d] + (sinc / 2) * twice[d]);
        to[d] = m[d] + change;
        // The chord, which is what the eddy currents feel.
        velocity[d] = change / k;
      }
    }
    if (Number.isFinite(model.vectors.norm(velocity))) return true;
    this.loop.wanted = k / 2;
    return false;
  }

  review({ k, velocity }: Step, change: number): boolean {
    const { loop, nodes, settings } = this;
    const free = settings.step === undefined;
    const share =
      ((k * nodes.rate * nodes.norm(velocity)) ** 2 +
        Math.min(1, (k * nodes.rate) / BRIEF) ** 2 * change) /
      settings.tolerance ** 2;
    loop.passes++;
    if (free && share > 1) {
      Object.assign(loop, { wanted: k / 2, halved: 1 });
      return false;
    }
    this.mesh = this.marking?.propose(loop.remeshed === 0);
    if (this.mesh) {
      loop.remeshed = 1;
      return false;
    }
    if (!free || share > SLACK || loop.halved) return true;
    // A step that the outputs or the core have cut short would only be repeated.
    const cut = GROWTH * k < loop.wanted || loop.wanted >= this.longest;
    loop.wanted = Math.min(GROWTH * loop.wanted, k / Math.sqrt(SLACK));
    return cut || loop.passes >= MOST_PASSES;
  }

  proposeMesh(): Mesh | undefined {
    return this.mesh;
  }

  accept(): void {
    Object.assign(this.loop, { passes: 0, halved: 0, remeshed: 0 });
  }
}

export const rotation: SchemeKind = defineScheme({
  order: 1,
  backwardEuler: true,
  options: {
    /** The relative change of all unknowns in a step. */
    tolerance: quantity('', { min: 1e-8, max: 0.1 }).default(2e-3),
  },
  check: stableStep,
  create: (model, settings, backend, warn) => new Rotation(model, settings, backend, warn),
});

import {
  persistentParts,
  type Model,
  type Persistent,
  type Scheme,
  type SchemeKind,
  type SolverSettings,
  type Step,
} from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { z } from 'zod';
import { iterationCounts, Tally } from './iteration.js';
import { Nodes } from './nodal.js';
import { Splitting, type Treatment } from './splitting.js';

export type Settings<Options extends z.ZodRawShape> = SolverSettings &
  z.output<z.ZodObject<Options>>;

/** What the schemes of this package have in common. */
export abstract class PublishedScheme implements Scheme {
  persistent: Persistent;
  protected readonly nodes: Nodes;
  protected readonly splitting: Splitting;
  protected readonly tally: Tally;

  constructor(
    protected readonly model: Model,
    private readonly backend: Backend,
    treatment: Treatment,
  ) {
    this.nodes = new Nodes(model.magnet);
    this.splitting = new Splitting(model, backend, treatment);
    this.tally = new Tally(model);
    this.persistent = persistentParts({
      splitting: this.splitting.persistent,
      tally: this.tally.persistent,
    });
  }

  solve(step: Step): boolean {
    this.tally.begin();
    return this.advance(step);
  }

  accept(step: Step): void {
    this.splitting.accept(step);
    this.tally.accept();
  }

  protected abstract advance(step: Step): boolean;

  /** A new array with `width` values for each spin. */
  protected array(width = 3): Float64Array {
    return this.backend.f64(width * this.model.magnet.size);
  }
}

/** Declares a scheme for the plain LLG equation, with its settings typed from its options. */
export function defineScheme<Options extends z.ZodRawShape>(
  kind: Pick<SchemeKind, 'order' | 'projectionFree' | 'backwardEuler' | 'stochastic'> & {
    options: Options;
    variant?(settings: Settings<Options>): Pick<SchemeKind, 'order' | 'projectionFree'>;
    check?(model: Model, settings: Settings<Options>): void;
    create(
      model: Model,
      settings: Settings<Options>,
      backend: Backend,
      warn: (message: string) => void,
    ): Scheme;
  },
): SchemeKind {
  return {
    ...(kind as SchemeKind),
    create(model, settings, backend, warn, afterJump) {
      // The counts run through the stage.
      const counts = model.port(iterationCounts)!;
      const kept = afterJump && { ...counts };
      const scheme = (kind as SchemeKind).create(model, settings, backend, warn);
      Object.assign(counts, kept);
      return scheme;
    },
    options: { ...kind.options, countIterations: z.boolean().default(false) },
    refuses: ({ systemChanges = [] }) =>
      systemChanges.length > 0 ? 'it solves the plain LLG equation' : undefined,
  };
}

import {
  Engine,
  type AnyPlugin,
  type Model,
  type Outcome,
  type Sample,
  type Snapshot,
  type StepEvent,
} from '@spinloom/core';

/** Everything that a run streamed. */
export interface Result {
  /** The rows of the table. */
  samples: Sample[];
  /** The last row. */
  last: Sample;
  /** In the order of time. */
  snapshots: Snapshot[];
  /** Every time step, rejected ones too. */
  steps: StepEvent[];
  /** Each once. */
  warnings: string[];
  /** Its counts and findings, as in the summary. */
  outcome: Outcome;
}

/** Small problems gain nothing from threads, so tests start none unless they ask. */
function create(scenario: object, plugins: readonly AnyPlugin[]): Promise<Engine> {
  return Engine.create(
    { ...scenario, solver: { threads: 1, ...(scenario as { solver?: object }).solver } },
    { plugins },
  );
}

/**
 * Runs a scenario with only the core and these plugins installed, by default on one thread.
 * Rejects if the run fails.
 */
export async function simulate(
  scenario: object,
  plugins: readonly AnyPlugin[] = [],
): Promise<Result> {
  return collect(await create(scenario, plugins));
}

export async function collect(
  engine: Engine,
  control?: Parameters<Engine['run']>[0],
): Promise<Result> {
  const gather = <T>(stream: { subscribe(next: (value: T) => void): unknown }): T[] => {
    const values: T[] = [];
    stream.subscribe((value) => values.push(value));
    return values;
  };
  const streams = {
    samples: gather<Sample>(engine.samples),
    snapshots: gather<Snapshot>(engine.snapshots),
    steps: gather<StepEvent>(engine.steps),
    warnings: gather<string>(engine.warnings),
  };
  const outcome = await engine.run(control);
  if (outcome.error) throw outcome.error;
  return { ...streams, last: streams.samples.at(-1)!, outcome };
}

/** Lends the model of an engine in its initial state, and then disposes of the engine. */
export function lendModel<T>(engine: Engine, use: (model: Model) => T): T {
  try {
    engine.initialise();
    return use(engine.prepared.model);
  } finally {
    engine.dispose();
  }
}

/** Lends the model of a scenario's first stage, in its initial state. */
export async function withModel<T>(
  scenario: object,
  plugins: readonly AnyPlugin[],
  use: (model: Model) => T,
): Promise<T> {
  return lendModel(await create({ stages: ['relax'], ...scenario }, plugins), use);
}

/** The values of a named field in a snapshot. */
export function fieldOf({ fields }: Snapshot, name: string): Float64Array {
  const field = fields.find((each) => each.name === name);
  if (!field) throw new Error(`The snapshot has no field "${name}".`);
  return field.values;
}

import {
  definePlugin,
  quantity,
  RunError,
  section,
  type StageContext,
  type StageKind,
} from '@spinloom/core';
import { z } from 'zod';
import { dampingDoubt, meshDoubt, shiftDoubt } from './doubts.js';
import { Eigensolver, IndefiniteError, type EigenPair } from './eigensolver.js';
import { LinearisedModel } from './linearised-model.js';
import { describeMode, modeFields } from './mode-figures.js';
import { checkLinearisable, checkReciprocal } from './obstacles.js';

const MAX_ITERATIONS = 1000;
const LOOSEST = 0.01;
/** Radians off the equilibrium that draw a warning, and that are refused. */
const OFF = { warn: 2e-3, refuse: 0.05 };
/** The most numbers of profiles in one snapshot, so that it stays readable. */
const SNAPSHOT_VALUES = 2e7;

const options = section({
  count: z.int().min(1).max(100).default(10),
  /** Of the residual; the error of a frequency goes with its square. */
  tolerance: quantity('', { min: 1e-7, max: LOOSEST }).default(1e-4),
});

type Options = z.output<typeof options>;

function checkEquilibrium(system: LinearisedModel, warn: (message: string) => void): void {
  const angle = system.displacement();
  const problem = `The state is about ${((180 * angle) / Math.PI).toPrecision(2)}° off an equilibrium`;
  const remedy =
    'Put a relax before modes, and give both the same field: a stage without one has none.';
  if (!(angle <= OFF.refuse)) throw new RunError(`${problem}, so it has no modes.`, remedy);
  if (angle > OFF.warn) warn(`${problem}, which shifts its modes. ${remedy}`);
}

/** The modes asked for, and then the next few, roughly. */
function* solve(
  system: LinearisedModel,
  { options: { count, tolerance }, backend, report }: StageContext<Options>,
): Generator<number, EigenPair[]> {
  const solver = new Eigensolver(system, backend, count);
  let [iterations, lowest] = [0, 1];
  try {
    for (const error of solver.iterate(tolerance)) {
      lowest = Math.min(lowest, Math.max(error, tolerance));
      if (++iterations === MAX_ITERATIONS)
        throw new RunError(
          `modes did not converge: after ${iterations} iterations the residual is ${error.toExponential(1)}.`,
          error < LOOSEST
            ? 'Accept a larger modes.tolerance, or ask for a few more modes.'
            : 'Ask for a few more modes, or take the frequencies from the ring-down in a run.',
        );
      yield Math.log(lowest) / Math.log(tolerance);
    }
  } catch (error) {
    if (!(error instanceof IndefiniteError)) throw error;
    throw new RunError(
      'The state is an unstable equilibrium, so it has no modes.',
      'Put "relax: {escape: true}" before modes, and give both the same field.',
    );
  }
  report({ iterations });
  return solver.pairs;
}

const modesStage: StageKind<Options> = {
  options,
  check: checkLinearisable,
  *run(stage) {
    const { model, options, warn } = stage;
    const before = model.subsystems
      .flatMap(({ state }) => Object.values(state))
      .map((live) => ({ live, copy: live.slice() }));
    model.equilibrate();
    checkReciprocal(model);
    const system = new LinearisedModel(model, stage.backend);
    checkEquilibrium(system, warn);
    const described = (yield* solve(system, stage)).map((pair) => ({
      pair,
      mode: describeMode(system, pair),
    }));
    const [found, beyond] = [described.slice(0, options.count), described.slice(options.count)];
    found.sort((p, q) => p.mode.frequency - q.mode.frequency);
    const modes = found.map(({ mode }) => mode);
    const doubts = [
      found.length < options.count
        ? `The mesh has only ${found.length} modes, not ${options.count}.`
        : meshDoubt(system, found),
      dampingDoubt(system, found, beyond),
      shiftDoubt(found),
    ];
    for (const doubt of doubts) if (doubt) warn(doubt);
    stage.report({ modes });
    stage.publish({ modes });

    const perMode =
      7 * model.mesh.nodeCount * (model.magnet.lattices.length + system.oscillators.length);
    const batch = Math.ceil(SNAPSHOT_VALUES / perMode);
    for (let first = 0; first < found.length; first += batch) {
      const fields = found
        .slice(first, first + batch)
        .flatMap(({ pair }, k) => modeFields(system, pair, `mode${first + k + 1}`));
      model.equilibrate();
      stage.snapshot(fields);
    }
    for (const { live, copy } of before) live.set(copy);
  },
};

/** The stage `modes`: the lowest eigenfrequencies and their profiles, without time stepping. */
export const modes = definePlugin({
  name: 'modes',
  apiVersion: 1,
  description: 'Normal modes about an equilibrium',
  enabled: 'always',
  stages: { modes: modesStage },
});

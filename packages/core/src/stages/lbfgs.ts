import { formatQuantity, MU0, quantity } from '@spinloom/quantities';
import { z } from 'zod';
import { persistentNumbers } from '../bus/persistent.js';
import type { RelaxMethod } from '../contract/plugin.js';
import { Minimiser } from './minimiser.js';
import { InstabilitySearch } from './stability.js';

export const lbfgsOptions = {
  /** The largest |m×B| that may remain. */
  torque: quantity('T', { above: 0, also: { 'A/m': MU0 } }).default(1e-7),
  maxIterations: z.int().min(1).default(20_000),
  /** Go on downhill from an unstable equilibrium, in place of a warning. */
  escape: z.boolean().default(false),
};

const ESCAPE_ANGLE = 0.05;
const MOST_ESCAPES = 20;

/** Descends to the nearest minimum of the energy. */
export const lbfgs: RelaxMethod = {
  options: lbfgsOptions,
  *run({ options, model, backend, persist, report, warn }) {
    const { torque, maxIterations, escape } = options as z.output<z.ZodObject<typeof lbfgsOptions>>;
    const minimiser = new Minimiser(model, backend);
    const { state } = minimiser;
    const progress = { iterations: 0, escapes: 0, first: state.torque, lowest: state.torque };
    persist('minimiser', minimiser.persistent);
    const search = new InstabilitySearch(model, backend, minimiser.softness);
    persist('search', search.persistent);
    persist('progress', persistentNumbers(progress));
    for (;;) {
      while (state.torque > torque && progress.iterations < maxIterations && minimiser.iterate()) {
        progress.iterations++;
        progress.lowest = Math.max(torque, Math.min(progress.lowest, state.torque));
        yield Math.log(progress.first / progress.lowest) / Math.log(progress.first / torque);
      }
      report({ iterations: progress.iterations, torque: state.torque });
      if (!(state.torque <= torque)) break;
      const downhill = yield* search.find(100 * torque);
      if (!downhill) return undefined;
      if (!escape || ++progress.escapes > MOST_ESCAPES) {
        warn(
          `The relaxation has stopped in an unstable equilibrium, where symmetry leaves no torque. Tilt the initial m or the field a little${escape ? '' : ', or give relax the option escape: true'}.`,
        );
        return undefined;
      }
      minimiser.turn(downhill, ESCAPE_ANGLE);
      progress.first = Math.max(progress.first, state.torque, 2 * torque);
    }
    const { iterations } = progress;
    return {
      problem: `after ${iterations} iterations the torque is ${formatQuantity(state.torque, 'T')}, above ${formatQuantity(torque, 'T')}.`,
      remedy:
        iterations === maxIterations
          ? 'Raise relax.maxIterations, or accept a larger relax.torque.'
          : 'No step lowers the energy any further. Accept a larger relax.torque.',
    };
  },
};

// A scenario must give the same at a fine fixed step and with other rows, or warn of its steps.
import { createSimulation } from 'spinloom';
import { randomScenario } from './random-scenario.js';

/** The largest gap between two runs, as a share of how far the spins have moved or of the work. */
export const AGREEMENT = 0.01;
/** A warning about the mesh excuses no disagreement between two runs on that mesh. */
const EXCUSES = /too long|balance is off|unstable equilibrium/;

async function run(scenario) {
  const simulation = await createSimulation(scenario);
  const [rows, states, steps] = [[], [], []];
  const stage = scenario.stages.length - 1;
  simulation.samples$.subscribe((row) => rows.push(row));
  simulation.steps$.subscribe(({ k, accepted }) => accepted && steps.push(k));
  simulation.snapshots$.subscribe((snapshot) => {
    if (snapshot.stage === stage)
      states.push(snapshot.fields.find(({ name }) => name === 'm').values);
  });
  const { warnings } = await simulation.run();
  return { rows, states, steps, warnings };
}

const distance = (a, b) => Math.sqrt(a.reduce((sum, x, i) => sum + (x - b[i]) ** 2, 0) / a.length);

/** Runs the scenario of a seed three times. Returns the largest gap, and whether a warning excuses it. */
export async function hunt(seed, folder) {
  const { duration, shortest, withRun } = randomScenario(seed, folder);
  const usual = await run(withRun({ every: duration }));
  const other = await run(withRun({ every: duration / 37 }));
  const count =
    8 * Math.ceil(Math.max(3 * usual.steps.length, (30 * duration) / shortest, 400) / 8);
  const fine = await run(
    withRun({ every: duration / 8, snapshots: duration / 8 }, { step: duration / count }),
  );

  const moved = Math.max(...fine.states.map((m) => distance(m, fine.states[0])));
  const energy = Math.max(
    ...[...fine.rows, ...other.rows].map(
      ({ W_external, W_dissipated }) => Math.abs(W_external) + W_dissipated,
    ),
  );
  const stored = Math.abs(fine.rows.at(-1).E_total) + Math.abs(fine.rows.at(-1).E_exchange);
  const gaps = [usual, other].flatMap(({ states, rows }) => [
    // `relax` leaves a motion of about 1e-6.
    distance(states.at(-1), fine.states.at(-1)) / (moved + 1e-5),
    Math.abs(rows.at(-1).W_external - fine.rows.at(-1).W_external) / (energy + 1e-9 * stored),
  ]);
  const warnings = [...new Set([...usual.warnings, ...other.warnings])];
  return {
    gap: Math.max(...gaps),
    excused: warnings.some((warning) => EXCUSES.test(warning)),
  };
}

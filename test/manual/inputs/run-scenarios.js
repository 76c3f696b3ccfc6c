// Runs the given files in one process, which saves a start of the library for each. Prints how each ended.
import { readFileSync } from 'node:fs';
import { loadSimulation, runSweep } from 'spinloom';

const endings = {};
for (const file of process.argv.slice(2)) {
  const out = file.replace(/\.json$/, '.out');
  try {
    const { status } = JSON.parse(readFileSync(file, 'utf8')).sweep
      ? await runSweep(file, { out })
      : await (await loadSimulation(file, { set: { 'solver.threads': 1 } })).run({ out });
    endings[file] = status;
  } catch (error) {
    endings[file] = error.message;
  }
}
console.log(JSON.stringify(endings));

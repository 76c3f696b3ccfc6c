import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch } from './command.js';

export async function until(condition) {
  for (const end = Date.now() + 400_000; !condition(); await sleep(100))
    if (Date.now() > end) throw new Error(`Waited in vain for ${condition}`);
}

/** An outside plugin with a field T = 300 K + x · 1 K/nm. It slows a run down while the file `gate` exists. */
const PLUGIN = `
import { existsSync } from 'node:fs';
export default {
  name: 'gate', apiVersion: 1, description: 'For tests',
  setup({ magnet, mesh }) {
    const { space } = magnet.lattices[0];
    const T = () => {
      const values = new Float64Array(space.size);
      for (const element of space.elements)
        for (let a = 0; a < 4; a++) values[space.unknown(element, a)] = 300 + 1e9 * mesh.points[3 * mesh.tetrahedra[4 * element + a]];
      return values;
    };
    const wait = () => {
      if (magnet.lattices[0].Ms.includes(666)) process.kill(process.pid, 'SIGKILL');
      if (existsSync(new URL('gate', import.meta.url))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
      return [0];
    };
    return {
      columns: [{ names: ['gate'], values: wait }],
      fields: [{ name: 'T', unit: 'K', components: [''], space, location: 'node', values: T }],
    };
  },
};`;

/** A spin that precesses, with 2001 rows. Ms = 666 A/m kills its process. */
const SPIN = {
  plugins: ['./gate.mjs'],
  mesh: {
    box: ['2 nm', '2 nm'],
    cells: [1, 1],
    layers: [{ name: 'film', thickness: '2 nm', cells: 1 }],
  },
  materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0, gamma: 1.76e11 } },
  physics: { strayField: false },
  initial: { m: [1, 0, 0] },
  stages: [{ run: { duration: '20 ps', every: '0.01 ps' }, field: [0, 0, '100 mT'] }],
};

/** A folder with `s.yaml`: that spin, with further keys. */
export function gatedScenario(more = {}) {
  const folder = scratch();
  const file = join(folder, 's.yaml');
  const write = (keys) => writeFileSync(file, JSON.stringify({ ...SPIN, ...keys }, null, 1));
  write(more);
  writeFileSync(join(folder, 'gate.mjs'), PLUGIN);
  const gate = join(folder, 'gate');
  return { folder, file, write, close: () => writeFileSync(gate, ''), open: () => rmSync(gate) };
}

export const rowCount = (folder) =>
  existsSync(join(folder, 'table.csv'))
    ? readFileSync(join(folder, 'table.csv'), 'utf8').split('\n').length - 2
    : 0;

/** Follows a command. `output` grows, and `exit` resolves with its code. */
export function watch(command) {
  const state = { command, output: '', exit: once(command, 'close').then(([code]) => code) };
  for (const stream of [command.stdout, command.stderr])
    stream.on('data', (text) => (state.output += text));
  return state;
}

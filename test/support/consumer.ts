import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable, root } from './command.js';

export const shell = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e8 });

/** Packs the built checkout into a folder, and returns the tarball with the list of its files. */
export function pack(folder) {
  const output = shell(
    'npm',
    ['pack', '--ignore-scripts', '--json', '--pack-destination', folder],
    root,
  );
  // A list, or from npm 12 on a map by name.
  const [{ filename, files }] = Object.values(JSON.parse(output.slice(output.search(/^[[{]$/m))));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

/** Makes `folder` a project with the tarball unpacked beside links to its dependencies, without the network. */
export function unpackInto(folder) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const installed = join(folder, 'node_modules/spinloom');
  const { tarball, files } = pack(folder);
  mkdirSync(installed, { recursive: true });
  shell('tar', ['xzf', tarball, '--strip-components=1', '-C', installed], folder);
  for (const name of [...Object.keys(manifest.dependencies), '@types'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  return { files, bin: join(installed, manifest.bin.spinloom) };
}

/** Runs a coupled scenario on two threads with an installed command, and checks its number. */
export function expectCommandToWork(folder, command, args) {
  cpSync(join(root, 'examples/magnon-phonon.yaml'), join(folder, 's.yaml'));
  shell(command, [...args, 'run', 's.yaml', '--out', 'out', '--threads', '2'], folder);
  const { mx, my } = readTable(join(folder, 'out/table.csv'))[760];
  expect(Math.hypot(mx, my)).toBeLessThan(5e-4);
}

// Real installs, which fetch the dependencies as a user's npm would.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, scratch } from './support/command.js';
import { expectCommandToWork, pack, shell } from './support/consumer.js';
import { blocksOf, linesOf, markedFor } from './support/manual-blocks.js';

/** Runs lines of the manual. With these settings npx never downloads a command. */
const follow = (lines: string[], folder: string) =>
  shell(
    'env',
    ['npm_config_prefer_offline=true', 'npm_config_yes=false', 'bash', '-ec', lines.join('\n')],
    folder,
  );

const [install, walk] = markedFor(__filename, 'docs/getting-started.md').map(linesOf);

/** A folder with Spinloom installed as the manual says. Its manifest keeps npm out of the folders above. */
function project(source: string) {
  const folder = scratch();
  writeFileSync(join(folder, 'package.json'), '{}');
  follow(
    install.map((line) => line.replace('git+file:///path/to/spinloom', `'${source}'`)),
    folder,
  );
  return folder;
}

test('the README installs as Getting started does', () =>
  expect(markedFor(__filename, 'README.md').map(linesOf)).toEqual([install]));

test.each([
  ['npm pack', () => pack(scratch()).tarball],
  ['a git URL (the last commit)', () => `git+${pathToFileURL(root)}`],
])('in an empty folder, installed from %s, npx spinloom run works', (_, source) => {
  const folder = project(source());
  expect(existsSync(join(folder, 'node_modules/typescript'))).toBe(false);
  expectCommandToWork(folder, 'npx', ['--no', 'spinloom']);
});

test('the generated plugins install and pass their tests outside the checkout', () => {
  const folder = project(pack(scratch()).tarball);
  for (const lines of [walk, ...markedFor(__filename, 'docs/plugins.md').map(linesOf)])
    expect(follow(lines, folder)).toMatch(/pass 2/);
});

test('the heat plugin installs against the packed tarball and runs as its README says', () => {
  const folder = scratch();
  cpSync(join(root, 'examples/plugins/heat'), folder, { recursive: true });
  const lines = linesOf(blocksOf('examples/plugins/heat/README.md')[0]);
  const printed = follow(
    lines.map((line) => line.replace('../../..', `--ignore-scripts '${root}'`)),
    folder,
  );
  expect(printed).toMatch(/pass 4/);
  expect(existsSync(join(folder, 'example.out/table.csv'))).toBe(true);
});

// Real installs, which fetch the dependencies as a user's npm would.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bin, root, scratch, summaryOf } from '../support/command.js';
import { expectCommandToWork, pack, shell } from '../support/consumer.js';
import { blocksOf, linesOf, markedFor } from '../support/manual-blocks.js';
import { testWith } from '../support/optional.js';
import { gatedScenario } from '../support/sweep.js';

/** Runs lines of the manual, with these folders first on the PATH. With these settings npx never downloads a command. */
function follow(lines: string[], folder: string, tools: string[] = []) {
  const settings = ['npm_config_prefer_offline=true', 'npm_config_yes=false'];
  const path = `PATH=${[...tools, process.env.PATH].join(':')}`;
  return shell('env', [...settings, path, 'bash', '-ec', lines.join('\n')], folder);
}

/** Its manifest keeps npm out of the folders above. */
function emptyProject() {
  const folder = scratch();
  writeFileSync(join(folder, 'package.json'), '{}');
  return folder;
}

const [install, walk] = markedFor(__filename, 'docs/tutorials/getting-started.md').map(linesOf);

test('the README installs as Getting started does', () =>
  expect(markedFor(__filename, 'README.md').map(linesOf)).toEqual([install]));

describe.each([
  ['10.0.0', '20.19.0'],
  ['12', '26'],
])('with npm %s on Node %s', (npm, node) => {
  const binary = `node-${process.platform === 'darwin' ? 'bin-darwin' : process.platform}-${process.arch}`;
  let tools: string[];
  beforeAll(() => {
    const folder = emptyProject();
    follow([`npm install --ignore-scripts npm@${npm} ${binary}@${node}`], folder);
    tools = [`${binary}/bin`, '.bin'].map((path) => join(folder, 'node_modules', path));
    expect(follow(['npm --version; node --version'], folder, tools)).toMatch(
      new RegExp(`^${npm}.*\\nv${node}`),
    );
  });

  function project(lines: string[]) {
    const folder = emptyProject();
    follow(lines, folder, tools);
    return folder;
  }
  const fromTarball = () => [`npm install '${pack(scratch()).tarball}'`];
  const fromGit = () =>
    install.map((line) => line.replace('file:///path/to/spinloom', pathToFileURL(root).href));

  test.each([
    ['npm pack', fromTarball],
    ['a git URL (the last commit)', fromGit],
  ])('in an empty folder, installed from %s, npx spinloom run works', (_, lines) => {
    const folder = project(lines());
    expect(existsSync(join(folder, 'node_modules/typescript'))).toBe(false);
    expectCommandToWork(folder, 'env', [
      `PATH=${[...tools, process.env.PATH].join(':')}`,
      'npx',
      '--no',
      'spinloom',
    ]);
  });

  test('a plugin file far from any installation loads without a warning from Node', () => {
    const { folder } = gatedScenario({ plugins: ['./far.mjs'] });
    const plugin = `import { definePlugin } from 'spinloom/plugin';
      export default definePlugin({ name: 'far', apiVersion: 1, description: '', setup: () => ({}) });`;
    writeFileSync(join(folder, 'far.mjs'), plugin);
    const printed = follow([`node '${bin}' check s.yaml 2>&1`], folder, tools);
    expect([printed.includes('far'), /DEP\d|Warning:/.test(printed)]).toEqual([true, false]);
  });

  testWith(
    'Linux',
    'test',
    '-r',
    '/proc/self/limits',
  )('many threads fit under ulimit -v', () => {
    const { folder } = gatedScenario();
    follow(['ulimit -v 8000000', `node '${bin}' run s.yaml --threads 64`], folder, tools);
    const { status, backend, threads } = summaryOf(join(folder, 's.out'));
    expect([status, backend, threads > 4]).toEqual(['completed', 'wasm', true]);
  });

  test('the generated plugins install and pass their tests outside the checkout', () => {
    const folder = project(fromTarball());
    for (const lines of [walk, ...markedFor(__filename, 'docs/how-to/plugins.md').map(linesOf)])
      expect(follow(lines, folder, tools)).toMatch(/pass 2/);
  });

  test('the heat plugin installs against the packed tarball and runs as its README says', () => {
    const folder = scratch();
    cpSync(join(root, 'examples/plugins/heat'), folder, { recursive: true });
    const lines = linesOf(blocksOf('examples/plugins/heat/README.md')[0]);
    const printed = follow(
      lines.map((line) => line.replace('../../..', `--ignore-scripts '${root}'`)),
      folder,
      tools,
    );
    expect(printed).toMatch(/pass 4/);
    expect(existsSync(join(folder, 'example.out/table.csv'))).toBe(true);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './support/command.js';

const read = (file) => readFileSync(join(root, 'packages', file), 'utf8');

/** What a file imports from other packages of the workspace, or passes on from them. */
const taken = (file) =>
  [
    ...read(file).matchAll(
      /(?:import|export)(?: type)? (?:\{([^}]*)\}|\*[^;]*) from '@spinloom\/[\w-]+'/g,
    ),
  ]
    .flatMap(([, names = '*']) => names.split(','))
    .map(
      (name) =>
        name
          .trim()
          .replace(/^type /, '')
          .split(' as ')[0],
    )
    .filter(Boolean);

const used = readdirSync(join(root, 'packages'))
  .filter(
    (name) => name !== 'node_modules' && read(`${name}/package.json`).includes('layer:plugin'),
  )
  .flatMap((name) =>
    readdirSync(join(root, 'packages', name, 'src'), { recursive: true })
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .flatMap((file) => taken(`${name}/src/${file}`)),
  );
const [plugin, numerics] = ['plugin', 'numerics'].map((entry) => taken(`spinloom/src/${entry}.ts`));

test('the built-in plugins use only what any plugin can import', () => {
  expect(used).toContain('definePlugin');
  expect([...new Set(used)].filter((name) => ![...plugin, ...numerics].includes(name))).toEqual([]);
});

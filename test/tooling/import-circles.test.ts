import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import rule from '../../tools/no-import-circles.js';
import { scratch } from '../support/command.js';

const root = scratch();
let workspaces = 0;

/** Writes the files into a new folder, and returns the circles that the rule finds in the first. */
function circles(files) {
  const cwd = join(root, String(workspaces++));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: tseslint.parser },
    plugins: { local: { rules: { circles: rule } } },
    rules: { 'local/circles': 'error' },
  };
  const [[name, text]] = Object.entries(files);
  return new Linter({ cwd })
    .verify(text, config, join(cwd, name))
    .map(({ line, message }) => `${line}: ${/circle: (.*)\. Move/.exec(message)?.[1] ?? message}`);
}

test.each([
  "import type { A } from './a.js';",
  "import { type A } from './a.js';",
  "export type { A } from './a.js';",
  "export * as a from './a.js';",
  "export type B = import('./a.js').A;",
  "export const load = () => import('./a.js');",
  "import './a';",
])('a circle is found through: %s', (back) => {
  expect(circles({ 'a.ts': "\nimport type { B } from './b.js';", 'b.ts': back })).toEqual([
    '2: a.ts → b.ts → a.ts',
  ]);
});

test('a circle of types is followed across packages', () => {
  const paths = { '@own/*': ['./*/index.ts'] };
  expect(
    circles({
      'one/a.ts': "import type { B } from '@own/two';",
      'one/index.ts': "export type { A } from './a.js';",
      'two/index.ts': "import type { A } from '@own/one';",
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths } }),
    }),
  ).toEqual(['1: one/a.ts → two/index.ts → one/index.ts → one/a.ts']);
});

test('a shared file, a circle further down and an import in a comment are no fault of a file', () => {
  expect(
    circles({
      'a.ts': "import './b.js';\nimport './c.js';\nimport 'node:fs';",
      'b.ts': "import './c.js';",
      'c.ts': "import './d.js';\n// import './a.js';",
      'd.ts': "import './c.js';",
    }),
  ).toEqual([]);
});

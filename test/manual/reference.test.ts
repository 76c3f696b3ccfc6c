import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020';
import { parse } from 'yaml';
import { root, spinloom } from '../support/command.js';

const read = (file) => readFileSync(join(root, file), 'utf8');

test.each([
  ['docs/reference/parameters.md', ['plugins']],
  ['docs/scenario.schema.json', ['plugins', '--schema']],
])('%s is what the declarations give (else: npm run reference)', (file, command) =>
  expect(spinloom(command).stdout).toBe(read(file)),
);

test('the JSON Schema takes every example, and finds wrong keys and kinds', () => {
  const valid = new Ajv({ strict: false }).compile(JSON.parse(read('docs/scenario.schema.json')));
  const examples = readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.yaml'));
  expect(examples.filter((name) => !valid(parse(read(`examples/${name}`))))).toEqual([]);
  const sweeps = readdirSync(join(root, 'examples/sweeps')).filter((name) =>
    name.endsWith('.yaml'),
  );
  expect(sweeps.filter((name) => !valid(parse(read(`examples/sweeps/${name}`))))).toEqual([]);
  expect(valid({ scenario: 'film.yaml', sweep: { 'materials.all.alpha': { from: 0 } } })).toBe(
    false,
  );
  for (const [from, to] of [
    ['alpha', 'alhpa'],
    ['cells', 'cell'],
    ['every', 'evry'],
    ['0.02', '-1'],
    ['4.3 mT, 0', '4.3 mT'],
  ]) {
    expect([
      to,
      valid(
        parse(
          read('examples/sp4.yaml')
            .replace(/^#.*\n/gm, '')
            .replace(from, to),
        ),
      ),
    ]).toEqual([to, false]);
  }
});

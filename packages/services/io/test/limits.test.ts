import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { readTableFile, ScenarioFile } from '@spinloom/io';
import { boxMesh } from '@spinloom/mesh';
import { describeFile } from 'spinloom';
import { csvCell, escapeMarkup, tclWord } from '../src/results/text.js';
import { refusal, runWith, save } from '../../../../test/support/files.js';
import { modelOf, ovf, writers } from './files-writers.js';

const CUBE = modelOf(boxMesh([1, 1, 1], [1, 1, 1]));
const changed = (name, from, to) =>
  Buffer.from(writers[name](CUBE).toString('latin1').replace(from, to), 'latin1');
const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

describe.each([
  [9e6, /cut off|where the counts/],
  [4e9, /the limit is/],
])('a header that announces %d', (count, message) => {
  test.each([
    ['text2.msh', '$Nodes\n8', '$Nodes\n#'],
    ['binary2.msh', '$Elements\n6', '$Elements\n#'],
    ['text4.msh', '3 1 4 6', '3 1 4 #'],
    ['text.vol', 'volumeelements\n6', 'volumeelements\n#'],
    ['text.neutral', /^8/, '#'],
    ['text.vtk', 'POINTS 8', 'POINTS #'],
    ['binary.vtk', 'CELLS 6', 'CELLS #'],
    ['text.vtu', 'Cells="6', 'Cells="#'],
    ['zlib.vtu', 'Points="8', 'Points="#'],
    ['text.mphtxt', '6 # number of elements', '#'],
  ])('in %s is refused', (name, from, to) => {
    const file = save(
      name,
      changed(name, from, () => to.replace('#', count)),
    );
    expect(() => describeFile(file)).toThrow(refusal(message));
  });

  test.each([0, 8])('in OVF of %i bytes is refused', (size) => {
    const text = ovf([1, 1, 1], [1, 1, 1], () => [1, 0, 0], { size }).toString('latin1');
    const file = save(
      'a.ovf',
      Buffer.from(text.replace('xnodes: 1', `xnodes: ${count}`), 'latin1'),
    );
    expect(() => describeFile(file)).toThrow(refusal(message));
  });
});

test.each([
  [
    'a range of an Abaqus set',
    `${writers['text.inp'](CUBE)}*Elset, elset=a, generate\n1, 99999999999\n`,
    /far more members/,
  ],
  [
    'sets that double',
    `${writers['text.inp'](CUBE)}*Elset, elset=s0\n2\n${repeat(60, (i) => `*Elset, elset=s${i + 1}\ns${i}, s${i}`)}`,
    /far more members/,
  ],
  ['a file that includes itself', '*Include, input=big\n', /more than 10 deep/],
  ['nested XML', `<VTKFile>${'<a>'.repeat(1e5)}`, /more than 32 deep/],
  [
    'XML entities',
    '<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><VTKFile type="&b;"/>',
    /not valid XML.*entity/,
  ],
  [
    'an archive that understates its size',
    Buffer.concat([gzipSync(Buffer.alloc(1e7)).subarray(0, -4), Buffer.from([9, 0, 0, 0])]),
    /archive/,
  ],
])('%s is refused', (_, content, message) =>
  expect(() => describeFile(save('big', content))).toThrow(refusal(message)),
);

test.each([
  ['brackets', `a: ${'['.repeat(1e5)}`, /s.yaml:1: .*nested more than 64/],
  ['dashes', '- '.repeat(1e5), /nested more than 64/],
  [
    'aliases that double',
    `a0: &a0 [1]\n${repeat(60, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)}`,
    /more than 200000 values/,
  ],
  [
    'merges that double',
    `a0: &a0 {x: 1}\n${repeat(60, (i) => `a${i + 1}: &a${i + 1} {<<: [*a${i}, *a${i}]}`)}`,
    /more than 200000 values/,
  ],
  ['many aliases', `a: &a 1\nb: [${'*a, '.repeat(1001)}]`, /more than 1000 aliases/],
  ['an alias in its anchor', 'a: &a [*a]', /inside its own anchor/],
  ['a long comment', `#${'x'.repeat(3e6)}`, /larger than 2 MiB/],
])('a scenario of %s is refused', (_, text, message) =>
  expect(() => new ScenarioFile(save('s.yaml', text))).toThrow(refusal(message)),
);

test('a scenario may use one anchor a thousand times', () =>
  expect(
    new ScenarioFile(save('s.yaml', `a: &a {x: 1}\nb: [${'*a, '.repeat(1000)}]`)).scenario.b,
  ).toHaveLength(1000));

test.each([
  [{ mesh: { box: ['1 mm', '1 mm', '1 mm'], size: '1 nm' } }, /tetrahedra; the limit/],
  [{ stages: [{ run: { duration: '1 ms', every: '1 fs' } }] }, /outputs; the limit/],
  [{ stages: Array(10_001).fill('relax') }, /more than 10000 stages/],
  [{ initial: { m: { expr: [`${'1+'.repeat(2000)}1`, 0, 0] } } }, /longer than 4000/],
  [
    { initial: { m: { expr: [`${'('.repeat(200)}1${')'.repeat(200)}`, 0, 0] } } },
    /nested too deeply/,
  ],
  [{ probes: JSON.parse(`${'{"a":'.repeat(100)}1${'}'.repeat(100)}`) }, /nested more than 64/],
])('a scenario past a limit is refused (%#)', (changes, message) =>
  expect(runWith(changes)).rejects.toEqual(refusal(message)),
);

test('a table of too many columns or rows is refused', () => {
  expect(() => readTableFile(save('a.csv', '1,'.repeat(2000)))).toThrow(/columns; the limit/);
  expect(() => readTableFile(save('a.csv', '\n'.repeat(4_100_000)))).toThrow(/rows; the limit/);
});

test('a file past the limit of size is refused', () => {
  const file = save('huge.msh', '$MeshFormat\n');
  truncateSync(file, 400 * 2 ** 20);
  expect(() => describeFile(file)).toThrow(refusal(/larger than 384 MiB/));
});

test.each([
  'process.exit(1)',
  'constructor',
  '__proto__',
  'x.constructor',
  'globalThis',
  '`${1}`',
  'sin.call(1)',
  'x = 1',
  '(() => 1)()',
  'import("fs")',
  'toString()',
])('the expression %s is no code', (text) =>
  expect(runWith({ initial: { m: { expr: [text, 1, 0] } } })).rejects.toEqual(
    refusal(/The expression/),
  ),
);

test('names stay text', () => {
  expect(['=1+1', '@a', '-2', 'a,"b"\nc', 'mx'].map(csvCell)).toEqual([
    "'=1+1",
    "'@a",
    "'-2",
    '"a,""b"" c"',
    'mx',
  ]);
  expect(escapeMarkup('<b a="1">&\0')).toBe('&#60;b a=&#34;1&#34;&#62;&#38; ');
  expect(['a b}\n# End', '[exit]', '', 'A/m'].map(tclWord)).toEqual([
    '{a b___ End}',
    '{[exit]}',
    '{}',
    'A/m',
  ]);
  const named = changed('text.vol', 'endmesh', 'materials\n1\n1 ../<b>\x1b[2J\nendmesh');
  expect(describeFile(save('a.vol', named)).regions[0].name).toBe('../<b> [2J');
});

test.each([
  ['*Node', '1,0,0,0\n', 15_000_001, 'nodes'],
  ['*Element, type=C3D4\n** a comment', '1,1,2,3,4\n', 10_000_001, 'tetrahedra'],
])('an Abaqus file is counted before it is read: %j', (keyword, line, count, what) => {
  const bytes = Buffer.concat([
    Buffer.from(`${keyword}\n`),
    Buffer.alloc(line.length * count, line),
  ]);
  expect(() => describeFile(save('large.inp', bytes))).toThrow(
    refusal(new RegExp(`${count} ${what}; the limit`)),
  );
});

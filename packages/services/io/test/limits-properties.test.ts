// For every parser: what was written is read back, and damage gives a result or a clean error.
import { execFileSync } from 'node:child_process';
import {
  readDataFile,
  readFieldFile,
  readMeshFile,
  readTableFile,
  ScenarioFile,
} from '@spinloom/io';
import { boxMesh, createMesh, importMesh } from '@spinloom/mesh';
import fc from 'fast-check';
import { parseExpression, readQuantity } from '@spinloom/quantities';
import { unpackLz4 } from '../src/vtk/lz4.js';
import { unpackXz } from '../src/vtk/xz.js';
import { save } from '../../../../test/support/files.js';
import { modelOf, ovf, writers } from './files-writers.js';
import { testWith } from '../../../../test/support/optional.js';

const RUNS = 400;
const from = (bytes) => () => bytes;
const number = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((x) => x + 0);
const cells = fc.tuple(...[3, 2, 2].map((max) => fc.integer({ min: 1, max })));

/** Distorted boxes of any size, with an unused node, both orientations and up to three regions. */
const models = fc
  .tuple(
    cells,
    fc.integer({ min: -9, max: 6 }),
    fc.array(fc.nat(999), { minLength: 31, maxLength: 31 }),
  )
  .map(([counts, power, noise]) => {
    const { points, tetrahedra } = modelOf(boxMesh(counts, counts));
    const random = (i) => noise[i % noise.length];
    return {
      points: [[7, 7, 7], ...points].map((point, i) =>
        point.map((x, d) => (x - 1 + random(3 * i + d) / 7001) * 10 ** power),
      ),
      tetrahedra: tetrahedra.map((nodes, e) =>
        (random(e) % 2 ? nodes : [nodes[1], nodes[0], nodes[2], nodes[3]]).map((node) => node + 1),
      ),
      regions: tetrahedra.map((_, e) => 1 + (random(e + 1) % 3)),
    };
  });

/** Each tetrahedron as its region and corners, in no particular order. */
const shapeOf = (mesh) =>
  Array.from(mesh.regionOf, (r, e) =>
    [
      mesh.regions[r].name,
      ...[...mesh.tetrahedra.subarray(4 * e, 4 * e + 4)].map((node) => mesh.point(node)),
    ].join(),
  ).sort();

const WORDS = [
  '',
  ' ',
  '\n',
  '0',
  '-1',
  '1e999',
  '99999999999',
  '.5',
  'nan',
  ',',
  ';',
  '"',
  '#',
  '*',
  '$',
  '<',
  '>',
  '=',
  '[',
  '{',
  '&a',
  '*a',
  ': ',
  '\0',
  '\xff\xff\xff\x7f',
];
const edits = fc.array(
  fc.tuple(
    fc.nat(),
    fc.constantFrom(0, 1, 1, 1, 4, 30),
    fc.oneof(
      fc.constantFrom(...WORDS),
      fc.nat(255).map((code) => String.fromCharCode(code)),
    ),
  ),
  { minLength: 1, maxLength: 3 },
);

function expectCleanErrors(original, read) {
  fc.assert(
    fc.property(edits, (changes) => {
      const text = changes.reduce((each, [place, length, insert]) => {
        const at = place % (each.length + 1);
        return each.slice(0, at) + insert + each.slice(at + length);
      }, original.toString('latin1'));
      try {
        read(Buffer.from(text, 'latin1'));
      } catch (error) {
        if (!/^(Mesh|Input)Error$/.test(error.name) || !error.remedy) throw error;
      }
    }),
    { numRuns: RUNS },
  );
}

describe.each(Object.keys(writers))('%s', (name) => {
  test('gives back the mesh', () =>
    fc.assert(
      fc.property(models, (model) => {
        const data = {
          points: model.points.flat(),
          tetrahedra: model.tetrahedra.flat(),
          regionIds: model.regions,
        };
        const { mesh } = importMesh(readMeshFile(name, undefined, from(writers[name](model))));
        expect(shapeOf(mesh)).toEqual(shapeOf(createMesh(data)));
      }),
    ));

  test('survives damage', () => {
    const more = name.endsWith('inp')
      ? '*Nset, nset=n, generate\n2, 20, 3\n*Surface, name=s\n1, S2\n'
      : '';
    const bytes = Buffer.concat([
      writers[name](modelOf(boxMesh([1, 1, 1], [1, 1, 1]))),
      Buffer.from(more),
    ]);
    expectCleanErrors(bytes, (changed) => importMesh(readMeshFile(name, undefined, from(changed))));
  });
});

describe.each([0, 4, 8])('OVF with %i bytes', (size) => {
  test('gives back the field', () =>
    fc.assert(
      fc.property(
        cells,
        fc.array(number, { minLength: 36, maxLength: 36 }),
        fc.constantFrom(1, 2),
        (counts, values, version) => {
          const rest = [...values];
          const field = readFieldFile(
            'a.ovf',
            from(ovf(counts, [1, 2, 3], () => rest.splice(0, 3), { size, version })),
          );
          const written = values.slice(0, 36 - rest.length).map(size === 4 ? Math.fround : Number);
          expect([field.cells, field.first, [...field.values]]).toEqual([
            counts,
            [0.5, 1, 1.5],
            written,
          ]);
        },
      ),
    ));

  test('survives damage', () =>
    expectCleanErrors(
      ovf([2, 1, 1], [1, 1, 1], (x) => [x, 1, 0], { size }),
      (bytes) => readDataFile('a.ovf', undefined, from(bytes)),
    ));
});

describe('a table', () => {
  test('gives back its numbers', () =>
    fc.assert(
      fc.property(
        fc.array(fc.tuple(number, number), { minLength: 1 }),
        fc.constantFrom(',', ';', '\t', ' '),
        (rows, separator) => {
          const text = [['t', 'B'], ...rows].map((row) => row.join(separator)).join('\n');
          const { columns, headings } = readTableFile('a.csv', 'point', from(Buffer.from(text)));
          expect([headings, ...columns.map((column) => [...column])]).toEqual([
            [['t'], ['B']],
            ...[0, 1].map((c) => rows.map((row) => row[c])),
          ]);
        },
      ),
    ));

  test('survives damage', () =>
    expectCleanErrors(Buffer.from('Title\nt (ns);"B; x"\n0;1,5\n1;-2e3\n'), (bytes) =>
      readTableFile('a.csv', undefined, from(bytes)).checkColumn(1),
    ));
});

test('a scenario survives damage', () =>
  expectCleanErrors(
    Buffer.from('a: &a {b: [1, 2 nm], c: "x"}\nd:\n  - *a\n  - {<<: *a, e: 1}\n'),
    (bytes) => new ScenarioFile(save('s.yaml', bytes)),
  ));

test('expressions and quantities survive damage', () => {
  expectCleanErrors(Buffer.from('x < 1 ? -sin(2*pi*t)^2 : max(y, 1e-9)'), (bytes) =>
    parseExpression(bytes.toString()).evaluate(new Float64Array(4)),
  );
  expectCleanErrors(Buffer.from('1.76e11 rad/(s T) m^2/cm2'), (bytes) =>
    readQuantity(bytes.toString(), '1/(s T)'),
  );
});

const payloads = fc
  .array(
    fc.tuple(
      fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }),
      fc.integer({ min: 1, max: 300 }),
    ),
    { minLength: 1 },
  )
  .map((runs) =>
    Buffer.concat(
      [...runs, ...runs].map(([bytes, times]) => Buffer.alloc(bytes.length * times, bytes)),
    ),
  );

testWith(
  'xz-utils',
  'xz',
  '--version',
)('what xz packs is unpacked, and damage to it is noticed', () =>
  fc.assert(
    fc.property(payloads, fc.nat(6), fc.nat(), (input, level, place) => {
      const packed = execFileSync('xz', [`-${level}`, '-T1', '--check=crc32'], { input });
      const unpack = () => {
        const out = Buffer.alloc(input.length);
        unpackXz(packed, out);
        return out.equals(input);
      };
      expect(unpack()).toBe(true);
      packed[place % packed.length] ^= 16;
      try {
        return unpack();
      } catch (error) {
        return error.name === 'RangeError';
      }
    }),
    { numRuns: 10 },
  ),
);

test('LZ4 repeats what a match points to, and refuses any other block', () => {
  const out = Buffer.alloc(24);
  unpackLz4(Buffer.from('\x2fab\x02\x00\x02\x10c', 'latin1'), out);
  expect(out.toString()).toBe(`${'ab'.repeat(11)}ac`);
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 3 }), (block) => {
      expect(() => unpackLz4(block, out)).toThrow(RangeError);
    }),
  );
});

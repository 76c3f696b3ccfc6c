// Waveforms, and the forms in which people save scenarios and tables.
import { ScenarioFile } from '@spinloom/io';
import { loadSimulation } from 'spinloom';
import { near, refusal, runWith, save } from '../../../../test/support/files.js';

const CLEAN = 't (ps),B (µT)\n0,0\n0.5,-1500.5\n2,3000\n';
const driven = (content, options, run = { duration: '2 ps', every: '0.25 ps' }, more) =>
  runWith({
    stages: [{ run, field: [0, { file: save('b.csv', content), ...options }, 0] }],
    ...more,
  });
const By = async (...args) => (await driven(...args)).rows.map((row) => 1e6 * row.By);
const SAMPLED = [0, -750.25, -1500.5, ...[1, 2, 3, 4, 5, 6].map((k) => -1500.5 + (k * 4500.5) / 6)];

describe('a waveform', () => {
  test.each([
    ['nothing special', CLEAN],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(CLEAN.replace('-', '\x96'), 'latin1')],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['a Unicode minus', CLEAN.replace('-', '−')],
    ['the Greek mu', CLEAN.replace('µ', 'μ')],
    ['empty rows', CLEAN.replaceAll('\n', '\n\n,\n')],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs and decimal commas', CLEAN.replaceAll(',', '\t').replaceAll('.', ',')],
    ['spaces', `# ${CLEAN.replaceAll(',', '  ')}`],
    ['quotes', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a title', `Pulse 3, measured in May (2nd try)\n\n${CLEAN}`],
    ['a title that starts with a number', `2024 pulse,\n${CLEAN}`],
    ['the time last', CLEAN.replace(/(.*),(.*)/g, '$2,$1')],
    ['remarks', CLEAN.replaceAll('\n', ',seen by me\n')],
    ['a row of units', CLEAN.replace(/.*/, 't,B\nps,µT')],
  ])('with %s', async (_, content) => expect(await By(content)).toEqual(near(SAMPLED)));

  test.each([
    [CLEAN.replace('0.5', '0,5'), {}, /b.csv:3: .*3 cells.*\n.*decimal comma/],
    ['t (ps),B (mT)\n0,0,0\n2,1,5\n', {}, /b.csv:2: .*\n.*decimal comma/],
    [
      't (ps);B (mT)\n0;0\n2;1,500\n',
      {},
      /b.csv:3: "1,500" could have a decimal comma or a thousands.*\n.*decimal: comma/,
    ],
    ['t (ps);B (mT)\n0;0.5\n2;1,5\n', {}, /another decimal mark/],
    [CLEAN.replace('-1500.5', ''), {}, /b.csv:3: .*empty/],
    [CLEAN.replace('0,0', '0,n/a'), {}, /b.csv:2: "n\/a" is not a number/],
    [CLEAN.replace('0,0', 'O,0'), { outside: 'zero' }, /b.csv:2: "O" is not a number/],
    [CLEAN.replace('0.5', '#N/A'), {}, /b.csv:3: "#N\/A" is not a number/],
    [CLEAN.replace('0.5', '3'), {}, /b.csv:4: The time goes backwards/],
    [CLEAN.replace(' (µT)', ''), {}, /no unit.\n.*unit: T/],
    [CLEAN.replace(' (ps)', ''), {}, /no unit.\n.*timeUnit/],
    [CLEAN.replace('µT', 'V'), {}, /"V" is the wrong unit/],
    [CLEAN, { unit: 'mT' }, /heading says .T, not mT/],
    [CLEAN, { column: 'Bx' }, /no column "Bx".\n.*"B"/],
    [CLEAN.replace('2,', '1,'), {}, /stages.0.field: .*covers t = 0 s to 1 ps.*\n.*outside/],
  ])('%j with %j is refused', (content, options, message) =>
    expect(driven(content, options)).rejects.toEqual(refusal(message)),
  );

  test.each([
    ['zero', [0, 1, 2, 3, 0]],
    ['hold', [1, 1, 2, 3, 3]],
    ['repeat', [2.4, 1, 2, 3, 1.6]],
  ])('outside its times: %s', async (outside, values) => {
    const table = outside === 'repeat' ? '0.5 1\n1.5 3\n1.7 3' : '0.5 1\n1.5 3';
    expect(
      await By(
        table,
        { outside, unit: 'µT', timeUnit: 'ps' },
        { duration: '2 ps', every: '0.5 ps' },
      ),
    ).toEqual(near(values));
  });

  test('of three columns drives like the formula, and is kept in the summary', async () => {
    const run = (field) =>
      runWith({
        stages: [{ run: { duration: '10 ps', every: '10 ps' }, field }],
        solver: { threads: 1, step: '0.1 ps' },
      });
    const file = save('v.csv', 'Hz [kA/m],t [ns],Hx [A/m],Hy [kA/m]\n0,0,0,50\n300,0.01,2e5,50\n');
    const table = await run({ file, time: 't', columns: ['Hx', 4, 'hz'] });
    const formula = await run({ expr: ['2e13*t', 50, '3e13*t'], unit: 'kA/m' });
    const again = await run(table.summary.scenario.stages[0].field);
    expect([table.rows[1].mz, again.rows[1].mz]).toEqual(
      near([formula.rows[1].mz, formula.rows[1].mz]),
    );
  });

  test('with a pulse of 20 fs in 1 ns is not stepped over', async () => {
    const materials = { all: { Ms: 8e5, A: 1e-11, alpha: 0 } };
    const table = 't (ps),B (T)\n0,0\n700.11,0\n700.12,50\n700.13,0\n1000,0';
    const { rows } = await driven(
      table,
      {},
      { duration: '1 ns', every: '1 ns' },
      { materials, initial: { m: [1, 1, 0] } },
    );
    expect(Math.abs(Math.asin(Math.SQRT2 * rows[1].mz)) / (1.7595e11 * 50 * 1e-14)).toBeCloseTo(
      1,
      1.5,
    );
  });

  test("drives a plugin's load", async () => {
    const file = save('p.csv', 't (ps),p (MPa)\n0,0\n1,100\n');
    const { rows } = await runWith({
      materials: {
        all: { Ms: 8e5, A: 1e-11, alpha: 1, youngsModulus: 1e11, poissonRatio: 0, lambdaS: 0 },
      },
      physics: {
        strayField: false,
        magnetostriction: {
          mode: 'static',
          boundaries: { xmin: { displacement: [0, 0, 0] }, xmax: { traction: [{ file }, 0, 0] } },
        },
      },
      stages: [{ run: { duration: '1 ps', every: '0.5 ps' } }],
    });
    expect(rows.map((row) => row.strain_xx)).toEqual(near([0, 5e-4, 1e-3]));
  });
});

describe('a scenario', () => {
  const TEXT = `mesh: {box: [0.008 µm, 4 nm, 2 nm], cells: [2, 1, 1]}
materials: {all: {Ms: 800 kA/m, A: 1.3e-11, alpha: 0.5}}
initial: {m: {vortex: {polarity: -1}}}
solver: {threads: 1}
stages:
  - {run: {duration: 1 fs, every: 1 fs}, field: [-10 mT, 0, 0]}
`;
  const resolved = async (content) =>
    (await (await loadSimulation(save('s.yaml', content))).run()).scenario;

  test.each([
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['UTF-16 and CRLF', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(TEXT.replace('-10', '\x9610'), 'latin1')],
    ['a Unicode minus', TEXT.replace(/-(?=\d)/g, '−')],
    ['the Greek mu', TEXT.replace('µ', 'μ')],
    ['empty rows', TEXT.replaceAll('\n', '\n \n')],
    ['semicolons', TEXT.replace(/\[.*?\]/g, (list) => list.replaceAll(',', ';'))],
    ['a code fence', ['```yaml', TEXT, '```', ''].join('\n')],
    ['a title', `Vortex in a small box\n\n${TEXT}`],
  ])('with %s', async (_, content) =>
    expect(await resolved(content)).toEqual(await resolved(TEXT)),
  );

  test.each([
    'a: [0,5, 1]',
    'a: [1,5 nm, 2 nm]',
    'a: [0,5; 1; 0]',
    'a: {alpha: 0,02}',
    'a: {A: 1,3e-11, b: 1}',
  ])('%s names the decimal comma', (text) =>
    expect(() => new ScenarioFile(save('s.yaml', `b: 1\n${text}`))).toThrow(
      refusal(/s.yaml:2: .*one number or two.*\n.*decimal comma/),
    ),
  );

  test('lists without spaces are plain', () =>
    expect(
      new ScenarioFile(save('s.yaml', '{"a":[1,0,0],"b":1,"c":[[1,0], [0.5,1, 2]]}')).scenario,
    ).toEqual({
      a: [1, 0, 0],
      b: 1,
      c: [
        [1, 0],
        [0.5, 1, 2],
      ],
    }));
});

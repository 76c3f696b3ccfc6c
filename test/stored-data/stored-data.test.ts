// What users stored with an earlier release still opens, whole.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable, root, scratch, spinloom } from '../support/command.js';

const fixtures = join(root, 'test/fixtures');

describe.each(readdirSync(fixtures).filter((name) => /^\d+$/.test(name)))(
  'format %s',
  (version) => {
    const folder = scratch();
    const run = (...words) => {
      const { status, stderr, stdout } = spinloom(words, folder);
      expect([status, /warning|error/i.test(stderr) && stderr]).toEqual([0, false]);
      return stdout;
    };
    const table = (name, base = folder) => readTable(join(base, name, 'table.csv'));
    beforeAll(() => cpSync(join(fixtures, version), folder, { recursive: true }));

    test('its table and snapshots can be exported', () => {
      run('export', 'stopped', '--out', 'exported');
      expect(
        readdirSync(join(folder, 'exported')).filter((name) => /\.(odt|ovf)$/.test(name)),
      ).toHaveLength(4);
    });

    test('its checkpoint resumes, keeps the stored rows, and ends as a new run does', () => {
      run('run', 'film.yaml', '--out', 'stopped', '--resume');
      run('run', 'film.yaml', '--out', 'new');
      const [stored, resumed, fresh] = [
        table('stopped', join(fixtures, version)),
        table('stopped'),
        table('new'),
      ];
      expect(stored.length).toBeLessThan(fresh.length);
      expect(resumed.slice(0, stored.length)).toMatchObject(stored);
      for (const column of ['mx', 'my', 'mz'])
        expect(resumed.at(-1)[column]).toBeCloseTo(fresh.at(-1)[column], 4);
      expect(resumed.at(-1).E_elastic / fresh.at(-1).E_elastic).toBeCloseTo(1, 2);
      expect(existsSync(join(folder, 'stopped/report.html'))).toBe(true);
    });

    test('its sweep goes on with the missing point only', () => {
      const first = 'swept/point-0000/summary.json';
      run('sweep', 'sweep.yaml', '--out', 'swept');
      expect(readFileSync(join(folder, first), 'utf8')).toBe(
        readFileSync(join(fixtures, version, first), 'utf8'),
      );
      expect(
        readFileSync(join(folder, 'swept/sweep.csv'), 'utf8').match(/completed/g),
      ).toHaveLength(2);
    });
  },
);

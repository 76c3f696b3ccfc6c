import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch } from '../support/command.js';
import { shell, unpackInto } from '../support/consumer.js';

test('the TypeScript example compiles against the package, streams samples and cancels; wrong keys do not compile', () => {
  const folder = scratch();
  unpackInto(folder);
  cpSync(join(root, 'examples'), join(folder, 'examples'), { recursive: true });
  const source = readFileSync(join(folder, 'examples/acoustic-dot.ts'), 'utf8');
  const compile = (file) =>
    shell(
      process.execPath,
      [
        join(root, 'node_modules/typescript/lib/tsc.js'),
        '--strict',
        '--module',
        'nodenext',
        '--types',
        'node',
        file,
      ],
      folder,
    );
  compile('examples/acoustic-dot.ts');
  const lines = shell(process.execPath, ['examples/acoustic-dot.js'], folder).trim().split('\n');
  expect(lines.at(-1)).toMatch(/^cancelled after/);
  expect(Math.abs(Number(lines.at(-2).split(' ')[1]))).toBeGreaterThan(0.002);

  writeFileSync(
    join(folder, 'wrong.ts'),
    source.replace('lambda100', 'lamda100').replace('boundaries', 'bounds'),
  );
  expect(() => compile('wrong.ts')).toThrow(
    expect.objectContaining({
      stdout: expect.stringMatching(/'lamda100' does not exist[^]*'bounds' does not exist/),
    }),
  );
});

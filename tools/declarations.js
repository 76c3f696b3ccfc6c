// Writes the types of the library to dist/types, with relative paths between the packages.
// `npm run typecheck` checks the code; this only reads what its declarations need.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');
const project = fileURLToPath(new URL('tsconfig.types.json', import.meta.url));
const { status } = spawnSync(process.execPath, [tsc, '--project', project], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

const types = fileURLToPath(new URL('../packages/spinloom/dist/types', import.meta.url));
for (const name of readdirSync(types, { recursive: true }).filter((each) =>
  each.endsWith('.d.ts'),
)) {
  const file = join(types, name);
  const text = readFileSync(file, 'utf8').replace(
    /(from |import\()(['"])@spinloom\/([\w-]+)\2/g,
    (_, keyword, quote, sibling) => {
      const folder = ['', 'plugins', 'services', 'numerics']
        .map((layer) => join(types, layer, sibling))
        .find(existsSync);
      const target = relative(dirname(file), join(folder, 'src/index.js'));
      return keyword + quote + target.replaceAll('\\', '/') + quote;
    },
  );
  writeFileSync(file, text);
}

// Copies the plugins' examples to examples/, where the manual's commands and an installed package have them.
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';

const ignored = readFileSync('.gitignore', 'utf8').split(/\r?\n/);
for (const plugin of readdirSync('packages/plugins')) {
  const folder = `packages/plugins/${plugin}/examples`;
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (!name.endsWith('.yaml')) continue;
    if (!ignored.includes(`/examples/${name}`))
      throw new Error(`Add /examples/${name} to .gitignore, so that its copy is not committed.`);
    copyFileSync(`${folder}/${name}`, `examples/${name}`);
  }
}

// npx nx generate ./tools/generators.json:plugin NAME [--subsystem]
import { namesFor, pluginFiles } from '../apps/cli/dist/plugin-templates.js';

export default function generate(tree, { name, subsystem }) {
  const names = namesFor(name);
  const folder = `packages/plugins/${names?.package}`;
  if (!names || tree.exists(folder)) throw new Error(`"${name}" cannot name a new package.`);
  const manifest = JSON.parse(tree.read('packages/plugins/schemes/package.json', 'utf8'));
  const own = {
    name: `@spinloom/${names.package}`,
    description: names.name,
    dependencies: { '@spinloom/core': '*' },
  };
  const files = {
    ...pluginFiles(subsystem, names),
    'package.json': `${JSON.stringify({ ...manifest, ...own }, null, 2)}\n`,
  };
  // Here jest provides `test`.
  for (const [file, text] of Object.entries(files))
    tree.write(`${folder}/${file}`, text.replace("import { test } from 'node:test';\n", ''));
  return () =>
    console.log(
      `Run npm install, and list ${names.name}Plugin in packages/spinloom/src/built-in.ts.`,
    );
}

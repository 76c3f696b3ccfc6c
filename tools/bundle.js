// `node bundle.js ENTRY…` builds the package in the current folder from src/ENTRY.ts. The workspace's
// own packages are bundled in: the installed package has no links to them, and few files load quickly.
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** The command shares the library's bundle with the user's plugins. */
const sharedLibrary = {
  name: 'shared library',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^@spinloom\/spinloom$/ }, () => ({
      path: '../../../packages/spinloom/dist/index.js',
      external: true,
    })),
};

const entries = process.argv.slice(2);
rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: entries.map((entry) => `src/${entry}.ts`),
  outbase: 'src',
  outdir: 'dist',
  tsconfig: fileURLToPath(new URL('../tsconfig.json', import.meta.url)),
  bundle: true,
  splitting: true,
  packages: 'external',
  plugins: [sharedLibrary],
  platform: 'node',
  format: 'esm',
  charset: 'utf8',
  logLevel: 'warning',
});
if (entries.includes('main')) chmodSync('dist/main.js', 0o755);

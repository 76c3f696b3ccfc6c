// Bundles the page with three.js, so that the installed package needs neither.
import { copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: ['src/viewer.ts', 'src/viewer.css', 'src/index.html'],
  loader: { '.html': 'copy' },
  outdir: 'dist',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});
copyFileSync(new URL('../LICENSE', import.meta.resolve('three')), 'dist/three-LICENSE.txt');

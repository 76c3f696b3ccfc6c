import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import tseslint from 'typescript-eslint';
import noImportCircles from './tools/no-import-circles.js';

// Imports point down this list. Numerics and services may also import their own layer.
const layers = ['app', 'facade', 'plugin', 'service', 'core', 'numerics', 'kernels'];
const depConstraints = layers.map((layer, i) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: layers
    .slice(['numerics', 'service'].includes(layer) ? i : i + 1)
    .map((l) => `layer:${l}`),
}));

export default tseslint.config(
  { ignores: ['**/dist', '.nx', 'results/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: {
        process: 'readonly',
        console: 'readonly',
        URL: 'readonly',
        performance: 'readonly',
        AbortController: 'readonly',
      },
    },
  },
  {
    files: ['{packages,apps}/**/*.ts'],
    // A package's larger tests may combine it with others.
    ignores: ['**/test/**'],
    plugins: { '@nx': nx },
    rules: { '@nx/enforce-module-boundaries': ['error', { depConstraints }] },
  },
  {
    files: ['{packages,apps}/**/*.{ts,js}'],
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: { 'local/no-import-circles': 'error' },
  },
  {
    files: ['{packages,apps}/**/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: [
      'packages/core/src/**/*.ts',
      'packages/numerics/{fem,mesh,linalg,quantities}/src/**/*.ts',
    ],
    rules: { 'no-restricted-imports': ['error', { patterns: ['fs', 'node:fs', 'node:fs/*'] }] },
  },
  {
    files: ['packages/core/src/contract/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [{ group: ['../*'], message: 'The contract lies at the bottom of the core.' }],
        },
      ],
    },
  },
);

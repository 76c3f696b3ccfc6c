// Compares the public API of the built library with its reports in packages/spinloom/api.
// With --update it rewrites them.
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const update = process.argv.includes('--update');
const projectFolder = resolve('packages/spinloom');
const ENTRIES = ['index', 'plugin', 'numerics', 'testing'];
const types = (entry) => `${projectFolder}/dist/types/spinloom/src/${entry}.d.ts`;
const quiet = { logLevel: 'none', addToApiReportFile: false };

const configs = ENTRIES.map((entry) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder,
      mainEntryPointFilePath: types(entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            strict: true,
            module: 'nodenext',
            types: ['node'],
            skipLibCheck: true,
          },
          files: ENTRIES.map(types),
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: `${projectFolder}/api`,
        reportTempFolder: resolve('node_modules/.cache/api'),
        // A type that an export mentions is public too, even if it cannot be imported.
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: quiet },
        tsdocMessageReporting: { default: quiet },
      },
    },
  }),
);
const compilerState = CompilerState.create(configs[0], {
  additionalEntryPoints: ENTRIES.slice(1).map(types),
});
const results = configs.map((config) =>
  Extractor.invoke(config, { compilerState, localBuild: update, printApiReportDiff: true }),
);
if (!update && results.some(({ succeeded }) => !succeeded)) {
  console.error(
    'The public API has changed. If existing programs still work, record it: npm run reference',
  );
  process.exit(1);
}

// `node typecheck.js FOLDER` checks the types of one package's source. `npm run typecheck` checks all at once.
import { resolve } from 'node:path';
import ts from 'typescript';

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const include = [`${process.argv[2]}/src`];
const { fileNames, options } = ts.parseJsonConfigFileContent(
  { ...config, include },
  ts.sys,
  resolve('.'),
);
const program = ts.createProgram(fileNames, options);
const errors = fileNames
  .map((name) => program.getSourceFile(name))
  .flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
process.stderr.write(ts.formatDiagnostics(errors, ts.createCompilerHost(options)));
if (errors.length > 0) process.exit(1);

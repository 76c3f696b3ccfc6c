// An ESLint rule against files that import each other in a circle. Imports of types count, which
// eslint-plugin-import-x's no-cycle passes over.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const optionsByConfig = new Map();
const importsByFile = new Map();

/** Resolves as a bundler does, since AssemblyScript's imports have no extension. */
function optionsFor(file) {
  const config = ts.findConfigFile(dirname(file), ts.sys.fileExists);
  if (!optionsByConfig.has(config)) {
    const host = { ...ts.sys, readDirectory: () => [] };
    optionsByConfig.set(config, {
      ...(config && ts.getParsedCommandLineOfConfigFile(config, {}, host).options),
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    });
  }
  return optionsByConfig.get(config);
}

/** The name of the module that a node imports or re-exports, if it does. */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return node.arguments[0];
  return undefined;
}

/** The source files of the workspace that a text imports, each with the place of its name. */
function importsIn(file, text) {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const options = optionsFor(file);
  const found = [];
  const visit = (node) => {
    const name = specifierOf(node);
    if (name && ts.isStringLiteralLike(name)) {
      const { resolvedModule } = ts.resolveModuleName(name.text, file, options, ts.sys);
      const target = resolvedModule?.resolvedFileName;
      if (target && !/\/(node_modules|dist)\//.test(target))
        found.push({ target: resolve(target), range: [name.getStart(source), name.end] });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

/** An editor keeps the rule loaded, so a file is read again once it has changed. */
function importsOf(file) {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (importsByFile.get(file)?.modified !== modified)
    importsByFile.set(file, { modified, imports: importsIn(file, readFileSync(file, 'utf8')) });
  return importsByFile.get(file).imports;
}

/** The shortest chain of imports from one file to another. It avoids the files in `deadEnds`, and adds to them. */
function chain(from, to, deadEnds) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) return files;
    if (deadEnds.has(file)) continue;
    for (const { target } of importsOf(file))
      if (!chains.has(target)) chains.set(target, [...files, target]);
  }
  for (const file of chains.keys()) deadEnds.add(file);
  return undefined;
}

export default {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      circle:
        'This import closes a circle: {{files}}. Move what they share into a file below them.',
    },
  },
  create: ({ filename, cwd, sourceCode, report }) => ({
    Program() {
      const deadEnds = new Set();
      for (const { target, range } of importsIn(filename, sourceCode.text)) {
        const back = chain(target, filename, deadEnds);
        if (!back) continue;
        const [start, end] = range.map((index) => sourceCode.getLocFromIndex(index));
        const files = [filename, ...back].map((file) => relative(cwd, file)).join(' → ');
        report({ loc: { start, end }, messageId: 'circle', data: { files } });
      }
    },
  }),
};

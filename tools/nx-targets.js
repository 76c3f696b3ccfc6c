// Gives each project its checks as Nx targets. What a project and its tests import is read from their
// sources, so that the cache and `nx affected` cannot miss a dependency that no manifest names.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const { basename, dirname, join } = posix;
const GROUPS = ['apps', 'packages', 'packages/plugins', 'packages/services', 'packages/numerics'];
/** A test that uses one of these runs the built product. */
const BUILT = /test\/support\/(command|consumer)\.ts$|packages\/spinloom\//;
const MANUAL = /['`/]docs['/]|'pack'/;
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];

const foldersIn = (group) => readdirSync(group).map((name) => `${group}/${name}`);
const filesIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.ts') && !/\/(dist|node_modules)\//.test(file));
const fromRoot = (pattern) => `{workspaceRoot}/${pattern}`;

/** The folders of the packages, by their short names. */
function packages() {
  const roots = GROUPS.flatMap(foldersIn).filter((root) => existsSync(`${root}/package.json`));
  return new Map(roots.map((root) => [basename(root), root]));
}

/** All the files that these reach by their imports, themselves included. */
function reach(files, roots, known) {
  const importsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/\b(?:from|import)\s*\(?'([^']+)'/g)]
      .map(([, name]) => {
        if (name.startsWith('.')) return join(dirname(file), name.replace(/\.js$/, '.ts'));
        const [, own, entry = 'index'] =
          /^(?:@spinloom\/([\w-]+)|spinloom(?:\/(\w+))?)$/.exec(name) ?? [];
        return own || /^spinloom\b/.test(name)
          ? `${roots.get(own ?? 'spinloom')}/src/${entry}.ts`
          : '';
      })
      .filter((other) => other.endsWith('.ts') && existsSync(other));
  const found = new Set(files);
  for (const file of found) {
    if (!known.has(file)) known.set(file, importsOf(file));
    for (const other of known.get(file)) found.add(other);
  }
  return [...found];
}

function project(root, roots, known) {
  const own = filesIn(root);
  const ownerOf = (file) => [...roots].find(([, folder]) => file.startsWith(`${folder}/src/`));
  const jest = (kind) => {
    const files = own.filter((file) => file.endsWith(`.${kind}.ts`));
    if (files.length === 0) return kind === 'test' && { executor: 'nx:noop' };
    const reached = reach(files, roots, known).filter((file) => !file.startsWith(`${root}/`));
    const built = root === 'packages/spinloom' || reached.some((file) => BUILT.test(file));
    const read = reached.map((file) => (ownerOf(file) ? `${ownerOf(file)[1]}/src/**/*` : file));
    const readsManual = [...files, ...reached].some((file) =>
      MANUAL.test(readFileSync(file, 'utf8')),
    );
    const product = [
      '{apps,packages}/**/{src,assembly,templates,examples}/**/*',
      '{examples,tools}/**/*',
      ...(readsManual ? ['docs/**/*', '**/README.md', 'CONTRIBUTING.md', '.ci/run'] : []),
      'test/{fixtures,reference}/**/*',
    ];
    return {
      command: `jest --selectProjects ${kind} --no-watchman ${kind === 'validate' ? '--runInBand ' : ''}--roots ${root}`,
      dependsOn: built
        ? [
            { target: 'build', projects: '*' },
            { target: 'examples', projects: ['cli'] },
          ]
        : [{ target: 'build', projects: ['kernels'] }],
      cache: true,
      inputs: [
        'default',
        ...[
          ...SETTINGS,
          'jest.config.js',
          'test/support/seed.ts',
          `${roots.get('kernels')}/assembly/**/*`,
        ].map(fromRoot),
        ...[...new Set(read), ...(built ? product : [])].map(fromRoot),
        // Without CI, a test that lacks a system package is skipped.
        { env: 'CI' },
      ],
    };
  };
  const sources = own.filter(
    (file) => file.startsWith(`${root}/src/`) && !file.endsWith('.test.ts'),
  );
  const used = reach(sources, roots, known).flatMap((file) => ownerOf(file)?.[0] ?? []);
  const name = root.startsWith('test/') ? `test-${basename(root)}` : basename(root);
  const targets = {
    test: jest('test'),
    validate: jest('validate'),
    examples: name === 'cli' && { command: 'node tools/gather-examples.js' },
    lint: {
      command: `eslint ${root} && prettier --check ${root}`,
      cache: true,
      inputs: [
        'default',
        '^source',
        ...[...SETTINGS, 'eslint.config.js', '.prettier*', 'tools/*.js'].map(fromRoot),
      ],
    },
    typecheck: sources.length > 0 && {
      command: `node tools/typecheck.js ${root}`,
      cache: true,
      inputs: ['source', '^source', ...[...SETTINGS, 'tools/typecheck.js'].map(fromRoot)],
    },
  };
  return {
    name,
    implicitDependencies: [...new Set(used)].filter((other) => other !== name),
    targets: Object.fromEntries(Object.entries(targets).filter(([, target]) => target)),
  };
}

/** A project is a package, or a topic under test/. */
export const createNodesV2 = [
  '{{apps,packages}/**/package.json,test/*/*.{test,validate}.ts}',
  (files) => {
    const [roots, known] = [packages(), new Map()];
    const firsts = new Map(files.map((file) => [dirname(file), file]));
    return [...firsts].map(([root, file]) => [
      file,
      { projects: { [root]: project(root, roots, known) } },
    ]);
  },
];

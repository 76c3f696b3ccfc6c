// Runs every fenced block of the manual against the packed package, each page in a folder of its own.
// A comment `<!-- test: {…} -->` above a block tells how; see Mark in support/manual-blocks.ts.
import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as library from 'spinloom';
import { parse } from 'yaml';
import { root, scratch } from '../support/command.js';
import { shell, unpackInto } from '../support/consumer.js';
import {
  blocksOf,
  packageFolders,
  packagePages,
  pages,
  readPage,
  type Block,
} from '../support/manual-blocks.js';
import { baseScenario, scenariosOf, shortened } from '../support/manual-scenarios.js';
import { testWith } from '../support/optional.js';

const project = scratch();
const programs = join(project, 'bin');
const scenarios = join(project, 'scenarios');
const allPages = [...pages, ...packagePages];
const blocks = allPages.flatMap((page) => blocksOf(page));
const own = blocks.filter(({ by }) => !by);

const folderOf = (page: string) => join(project, basename(page, '.md'));
const nameOf = ({ page, line }: Block) =>
  `${page.replace(/^docs\/|\.md$/g, '').replaceAll('/', '-')}-${line}`;
const fileOf = (block: Block) => block.file ?? `${nameOf(block)}.${block.language}`;
/** A command of its page reads this block as a file, and so tests it. */
const isInput = ({ page, file }: Block) =>
  own.some(
    (each) => file && each.page === page && each.language === 'sh' && each.text.includes(file),
  );
const ofLanguage = (language: string) =>
  own.filter((block) => block.language === language && !isInput(block));

function write(file: string, content: string | object, mode = 0o644) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content), { mode });
}

/** Every page may use its own files, those of the README, and the examples that it names. */
function prepare(page: string, folder = folderOf(page)) {
  mkdirSync(folder, { recursive: true });
  for (const block of own.filter((each) => [page, 'README.md'].includes(each.page))) {
    if (block.language === 'yaml' && block.file)
      write(join(folder, block.file), scenariosOf(block)[0]);
    else if (block.file || block.language === 'ts') write(join(folder, fileOf(block)), block.text);
    for (const example of block.text.match(/examples\/\S+\.yaml/g) ?? [])
      write(join(folder, example), shortened(parse(readPage(example))));
  }
}

beforeAll(() => {
  const { bin } = unpackInto(project);
  const tsc = join(root, 'node_modules/typescript/lib/tsc.js');
  // This npx finds the project's commands as the real one does, but can never download one.
  const commands = { spinloom: `node '${bin}'`, tsc: `node '${tsc}'`, npx: '' };
  for (const [name, command] of Object.entries(commands))
    write(join(programs, name), `#!/bin/sh\nexec ${command} "$@"\n`, 0o755);
  pages.forEach((page) => prepare(page));
});

/** Resolves with what the line printed. One that serves a page is asked for it, and then gets Ctrl-C. */
function runLine(line: string, cwd: string): Promise<string> {
  const env = { ...process.env, PATH: `${programs}:${process.env.PATH}` };
  const child = spawn('bash', ['-ec', line], { cwd, env });
  let [printed, all] = ['', ''];
  let served: Promise<boolean>;
  const listen = (chunk) => {
    all += chunk;
    const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(all)?.[0];
    if (url)
      served ??= fetch(url)
        .then(
          ({ ok }) => ok,
          () => false,
        )
        .finally(() => child.kill('SIGINT'));
  };
  child.stdout.on('data', listen).on('data', (chunk) => (printed += chunk));
  child.stderr.on('data', listen);
  return new Promise((resolve, reject) =>
    child.on('close', async (code) => {
      const succeeded = served ? (await served) && [0, 130, null].includes(code) : code === 0;
      if (succeeded) resolve(printed);
      else reject(new Error(`${line}\nended with ${code}:\n${all}`));
    }),
  );
}

describe('commands', () => {
  const needGmsh = new Set(
    own.filter(({ file }) => file?.endsWith('.geo')).map(({ page }) => page),
  );
  for (const block of ofLanguage('sh'))
    (needGmsh.has(block.page) ? testWith('gmsh', 'gmsh', '--version') : test)(
      nameOf(block),
      async () => {
        for (const line of block.text.replace(/\\\n/g, '').trim().split('\n'))
          await runLine(line, folderOf(block.page));
      },
    );

  for (const block of ofLanguage('console'))
    test(`${nameOf(block)} prints what it shows`, async () => {
      for (const [, line, shown] of block.text.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm))
        expect(await runLine(line, folderOf(block.page))).toContain(shown);
    });
});

describe('scenarios', () => {
  const cases = ofLanguage('yaml').flatMap((block) =>
    scenariosOf(block).map((scenario, i) => ({ file: `${nameOf(block)}-${i}.json`, scenario })),
  );
  let endings: Record<string, string>;
  beforeAll(() => {
    prepare('README.md', scenarios);
    cpSync(join(__dirname, 'inputs'), scenarios, { recursive: true });
    // The base comes first, so that a fragment can start from earlier.out.
    const all = [{ file: 'earlier.json', scenario: baseScenario }, ...cases];
    for (const { file, scenario } of all) write(join(scenarios, file), scenario);
    const files = all.map(({ file }) => file);
    endings = JSON.parse(shell(process.execPath, ['run-scenarios.js', ...files], scenarios));
  });
  test.each(cases.map(({ file }) => file))('%s', (file) => expect(endings[file]).toBe('completed'));
});

describe('programs', () => {
  const files = ofLanguage('ts').map((block) =>
    join(basename(folderOf(block.page)), fileOf(block)),
  );
  test('they compile', () =>
    runLine(
      `tsc --strict --module nodenext --types node --skipLibCheck ${files.join(' ')}`,
      project,
    ));
  test.each(files)('%s', (file) =>
    runLine(`node ${basename(file, '.ts')}.js`, join(project, dirname(file))),
  );
});

describe('nothing is left out', () => {
  test('every block is run, or is a picture', () => {
    const known = ['sh', 'console', 'yaml', 'ts', 'mermaid', 'text'];
    expect(
      own.filter((block) => !known.includes(block.language) && !isInput(block)).map(nameOf),
    ).toEqual([]);
    for (const page of allPages)
      expect([page, readPage(page).match(/^ *```/gm)?.length ?? 0]).toEqual([
        page,
        2 * blocksOf(page).length,
      ]);
  });

  test.each(allPages)('the links of %s lead somewhere', (page) => {
    const anchors = (file: string) =>
      [...readPage(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\p{L}\d -]/gu, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...readPage(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(
      ([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(root, target)) || (anchor && !anchors(target).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  const examples = readdirSync(join(root, 'examples'), { recursive: true, encoding: 'utf8' });
  test.each([
    ['README.md', 'way into the manual', ['](docs/README.md)', 'CONTRIBUTING.md']],
    [
      'docs/README.md',
      'page',
      pages
        .filter((page) => page.startsWith('docs/') && page !== 'docs/README.md')
        .map((page) => `](${page.slice('docs/'.length)})`),
    ],
    [
      'docs/tutorials/gallery.md',
      'example',
      examples.filter((file) => /^(?!plugins).*\.(yaml|ts)$/.test(file)),
    ],
    ['docs/reference/library.md', 'export', Object.keys(library).map((name) => `\`${name}`)],
    [
      'docs/internals/architecture.md',
      'package',
      packageFolders.map((folder) => `\`${basename(folder)}\``),
    ],
  ])('%s names every %s', (page, _, names) =>
    expect(names.filter((name) => !readPage(page).includes(name))).toEqual([]),
  );
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parse } from 'yaml';
import { root } from './command.js';

/** What a comment `<!-- test: {…} -->` says of the block below it. */
interface Mark {
  /** The files that run the block, where the manual's own test cannot. */
  by?: string | string[];
  /** The dotted key of the scenario under which a fragment belongs. */
  under?: string;
  /** What else the fragment's scenario needs. */
  with?: object;
}

export interface Block extends Mark {
  page: string;
  line: number;
  language: string;
  text: string;
  /** The name that its first line gives it, as `# film.yaml` does. */
  file?: string;
}

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The folders of the workspace's packages. */
export const packageFolders = [
  'packages',
  'packages/plugins',
  'packages/services',
  'packages/numerics',
  'apps',
]
  .flatMap((folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`))
  .filter((folder) => existsSync(join(root, folder, 'src')));

/** Each package has a README. */
export const packagePages = packageFolders.map((folder) => `${folder}/README.md`);

export const readPage = (page: string): string => readFileSync(join(root, page), 'utf8');

const FENCED = /^(?: *<!-- test: ((?:(?!-->)[^])*)-->\s*?)?^( *)```(.*)\n([^]*?)^ *```$/gm;

export function blocksOf(page: string, markdown = readPage(page)): Block[] {
  return [...markdown.matchAll(FENCED)].map(
    ({ 1: mark, 2: indent, 3: language, 4: body, index }) => {
      const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
      return {
        ...(mark ? parse(mark) : {}),
        page,
        line: markdown.slice(0, index).split('\n').length,
        language,
        text,
        file: /^(?:#|\/\/) ([\w.-]+\.[a-z]+)(?::.*)?\n/.exec(text)?.[1],
      };
    },
  );
}

/** The blocks of a page that name this test file as the one that runs them. There must be one at least. */
export function markedFor(file: string, page: string): Block[] {
  const marked = blocksOf(page).filter(({ by }) => [by].flat().includes(relative(root, file)));
  if (marked.length === 0) throw new Error(`${page} has no block for ${file}.`);
  return marked;
}

/** The lines of a shell block, without their comments. */
export const linesOf = ({ text }: Block): string[] =>
  text
    .trim()
    .split('\n')
    .map((line) => line.replace(/ +#.*/, ''));

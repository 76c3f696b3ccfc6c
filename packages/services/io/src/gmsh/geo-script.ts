// What can be told about a Gmsh script without running it.
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readInputFile, readPlain } from '../input-file.js';
import { MAX_BYTES } from '../limits.js';

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|"[^"]*"|'[^']*'/.source;
const STRINGS = new RegExp(`(\\b(?:Save|Print)\\b[^;"']*|>\\s*)?(${COMMENT_OR_STRING})`, 'g');
const EXITS = new RegExp(`${COMMENT_OR_STRING}|\\bExit(?=\\s*0?\\s*;)`, 'g');

export const isScript = (file: string): boolean => /\.geo(_unrolled|\.opt)?$/i.test(file);

/** Latin-1 keeps every byte as it is. */
const textOf = (file: string): string => readPlain(file, readInputFile).toString('latin1');

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // Any string of a script is tried, and most are no path.
    return false;
  }
}

/** The files that a script names in quotes, and those that it names to write them. */
function namedIn(script: string): { read: string[]; written: string[] } {
  const named = { read: [] as string[], written: [] as string[] };
  for (const [, writes, token] of textOf(script).matchAll(STRINGS)) {
    if (token.startsWith('/')) continue;
    const name = Buffer.from(token.slice(1, -1), 'latin1').toString();
    // After a folder in StrCat, a name may start with a slash.
    const paths = [resolve(dirname(script), name), join(dirname(script), name)];
    named[writes ? 'written' : 'read'].push(...paths.filter(isFile));
  }
  return named;
}

/**
 * These files, and all that the scripts among them name and do not write. Gmsh does not report what
 * ShapeFromFile, ListFromFile and fields read, so every string counts that is the name of a file.
 */
export function withNamedFiles(files: readonly string[]): string[] {
  const found = new Set(files.filter(isFile));
  const outputs = new Set<string>();
  for (const file of found) {
    if (!isScript(file)) continue;
    const { read, written } = namedIn(file);
    written.forEach((each) => outputs.add(each));
    read.forEach((each) => outputs.has(each) || found.add(each));
  }
  return [...found].filter((file, i) => i === 0 || !outputs.has(file));
}

const beforeExits = (script: string, commands: string): string =>
  textOf(script).replace(EXITS, (token) => (token === 'Exit' ? `${commands} Exit` : token));

/** Whether a script ends Gmsh, or is in an encoding that Gmsh cannot read. */
export const needsCopy = (file: string): boolean =>
  isScript(file) &&
  beforeExits(file, '') !== readInputFile(file, MAX_BYTES.data).toString('latin1');

/** Where `mirror` puts a file. */
export const mirrored = (root: string, file: string): string => join(root, file.replace(':', ''));

/**
 * Copies files to the same paths under `root`, with `commands` before every Exit of a script. Their
 * neighbours are linked, for the sake of names that a script computes.
 */
export function mirror(files: readonly string[], root: string, commands: string): void {
  for (const file of files) {
    const copy = mirrored(root, file);
    mkdirSync(dirname(copy), { recursive: true });
    if (!isScript(file)) copyFileSync(file, copy);
    else writeFileSync(copy, beforeExits(file, Buffer.from(commands).toString('latin1')), 'latin1');
  }
  for (const folder of new Set(files.map((file) => dirname(file)))) {
    for (const name of readdirSync(folder)) {
      try {
        symlinkSync(join(folder, name), join(mirrored(root, folder), name), 'junction');
      } catch {
        // It is copied already, or links are forbidden. Gmsh reports a file that it then misses.
      }
    }
  }
}

// Files of the installed package. This module lies as deep in src/ as its bundle does in dist/.
import { readFileSync } from 'node:fs';

export const installed = (path: string): URL => new URL(`../../../${path}`, import.meta.url);

/** Spinloom's version. */
export const version: string = (
  JSON.parse(readFileSync(installed('package.json'), 'utf8')) as { version: string }
).version;

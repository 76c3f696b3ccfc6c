import { existsSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError, isRecord, parse, type AnyPlugin } from '@spinloom/core';
import { resolve } from 'import-meta-resolve';
import { z } from 'zod';
import { installHook } from './resolve-hook.js';

const isPlugin = (value: unknown): value is AnyPlugin =>
  isRecord(value) && typeof value.name === 'string' && 'apiVersion' in value;

/** Is told of each module's file. */
type Recording = (specifier: string, file: string) => unknown;

let hooked = false;

async function load(specifier: string, folder: string, record: Recording): Promise<AnyPlugin[]> {
  const local = resolvePath(folder, specifier);
  const isFile = /^[./]|\.[cm]?[jt]s$/.test(specifier);
  if (isFile && !existsSync(local))
    throw new InputError(
      `The plugin "${specifier}" does not exist.`,
      'Correct the path, which is relative to the scenario; build the plugin if it is TypeScript.',
    );
  const parent = pathToFileURL(resolvePath(folder, 'scenario')).href;
  let url: string;
  try {
    url = isFile ? pathToFileURL(local).href : resolve(specifier, parent);
  } catch {
    throw new InputError(
      `The plugin package "${specifier}" is not installed.`,
      `Run "npm install ${specifier}" beside the scenario, or in a folder above it.`,
    );
  }
  if (!hooked) installHook();
  hooked = true;
  let exported: unknown[];
  try {
    exported = Object.values((await import(url)) as object);
  } catch (error) {
    throw new InputError(
      `The plugin "${specifier}" cannot be loaded: ${String(error).split('\n')[0]}`,
      'It must be a JavaScript module, built, with its dependencies installed.',
    );
  }
  record(specifier, fileURLToPath(url));
  const plugins = exported.flat().filter(isPlugin);
  if (plugins.length === 0)
    throw new InputError(
      `"${specifier}" exports no plugin.`,
      'Export what definePlugin() returns.',
    );
  return plugins;
}

/** Everything that the entries of a scenario's `plugins` export. They run with the user's rights. */
export async function loadPlugins(
  entries: unknown,
  folder: string,
  record: Recording = () => undefined,
): Promise<AnyPlugin[]> {
  const plugins: AnyPlugin[] = [];
  for (const [i, specifier] of parse(z.array(z.string().min(1)), entries ?? [], [
    'plugins',
  ]).entries()) {
    try {
      plugins.push(...(await load(specifier, folder, record)));
    } catch (error) {
      throw (error as InputError).at(['plugins', i]);
    }
  }
  return [...new Set(plugins)];
}

import {
  corePlugins,
  describePlugin,
  scenarioJsonSchema,
  type AnyPlugin,
  type PluginDescription,
} from '@spinloom/core';
import { builtInPlugins } from './built-in.js';
import { loadPlugins } from './load-plugins.js';
import { withSweeps } from '@spinloom/sweep';

/** The declarations of the built-in plugins and of further packages or files, and the JSON Schema that they give. */
export async function describePlugins(
  further: readonly string[] = [],
): Promise<{ plugins: PluginDescription[]; schema: object }> {
  const own = (await loadPlugins(further, '.')).map((plugin): AnyPlugin => ({
    enabled: 'by default',
    ...plugin,
  }));
  const all: AnyPlugin[] = [...corePlugins, ...builtInPlugins, ...own];
  return { plugins: all.map(describePlugin), schema: withSweeps(scenarioJsonSchema(all)) };
}

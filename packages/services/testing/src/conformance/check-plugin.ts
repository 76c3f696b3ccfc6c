import type { AnyPlugin } from '@spinloom/core';
import { checks, type CheckName } from './checks.js';
import { Specimen, type ConformanceCase } from './specimen.js';

/** Rejects with every failure, as `failures`; else resolves with the names of the checks passed. */
export async function checkPlugin(
  plugin: AnyPlugin,
  given: ConformanceCase = {},
): Promise<CheckName[]> {
  const specimen = new Specimen(plugin, given);
  // A fault in the case itself is no failure of a check.
  (await specimen.create()).dispose();
  const names = Object.keys(checks) as CheckName[];
  const failures: Partial<Record<CheckName, string>> = {};
  for (const name of names) {
    const failure = await checks[name](specimen).catch((error: Error) => error.message);
    if (failure) failures[name] = failure;
  }
  // One fault, such as an exception in a step, can fail many checks alike.
  const lines = [...new Set(Object.values(failures))].map(
    (failure) => `  ${names.filter((name) => failures[name] === failure).join(', ')}: ${failure}`,
  );
  if (lines.length === 0) return names;
  throw Object.assign(new Error(`The plugin ${plugin.name} fails:\n${lines.join('\n')}`), {
    failures,
  });
}

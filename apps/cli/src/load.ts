import { InputError, loadSimulation, type Simulation } from '@spinloom/spinloom';
import { parse } from 'yaml';

export interface ScenarioFlags {
  set?: string[];
  threads?: number;
}

function readOverride(entry: string): [string, unknown] {
  const source = { file: `--set ${entry}` };
  const [, key, text] = /^([^=]+)=(.+)$/s.exec(entry) ?? [];
  if (!key)
    throw new InputError(
      'This is not a key with a value.',
      'Write it like --set materials.all.alpha=0.1.',
      [],
      source,
    );
  try {
    return [key.trim(), parse(text)];
  } catch {
    throw new InputError(
      'The value is not valid YAML.',
      'Write it as in a scenario, in quotes for the shell: --set "initial.m=[1, 0, 0]".',
      [],
      source,
    );
  }
}

export const readOverrides = (set: string[] = []): Record<string, unknown> =>
  Object.fromEntries(set.map(readOverride));

export function load(file: string, { set, threads }: ScenarioFlags): Promise<Simulation> {
  return loadSimulation(file, {
    set: {
      ...readOverrides(set),
      ...(threads && { 'solver.threads': threads }),
    },
  });
}

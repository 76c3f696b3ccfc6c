import { join } from 'node:path';
import { ScenarioFile } from '@spinloom/io';
import { simulate } from '@spinloom/testing';

/** Runs an example of the plugin whose tests are in `folder`, with only these plugins. It must not warn. */
export async function simulateExample(folder, name, plugins) {
  const { scenario } = new ScenarioFile(join(folder, '../examples', `${name}.yaml`));
  const result = await simulate(scenario, plugins);
  expect(result.warnings).toEqual([]);
  return result;
}

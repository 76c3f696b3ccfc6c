import type { AnyPlugin, WithPlugins } from '@spinloom/core';
import type { builtInKeys } from './built-in.js';

/** What a scenario file holds, as an object. `Extra` is the union of the types of further plugins. */
export type Scenario<Extra extends AnyPlugin = never> = WithPlugins<typeof builtInKeys, Extra>;

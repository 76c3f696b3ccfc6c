import type { z } from 'zod';
import type { MaterialParameters } from '../contract/material.js';
import type { Plugin } from '../contract/plugin.js';
import type { Port, Ports } from '../contract/port.js';

/** No keys. It stays private, so that a plugin's declarations can spell it out. */
type None = Record<never, never>;

/** Declares a plugin, and types its `setup` from its options, parameters and ports. */
export function definePlugin<
  const Name extends string,
  Options extends z.ZodType = z.ZodType<None, None>,
  P extends MaterialParameters = None,
  Required extends Ports = None,
  Provided extends Ports = None,
>(
  plugin: Plugin<Name, Options, P, Required, Provided>,
): Plugin<Name, Options, P, Required, Provided> {
  return plugin;
}

/** A port for values of type T. Ports of one name are the same port, so start it with your plugin's name. */
export function definePort<T>(name: string): Port<T> {
  return { name, token: Symbol.for(`spinloom.port.${name}`) };
}

/** A requirement that is met with `undefined` if nothing provides the port. */
export function optional<T>(port: Port<T>): Port<T | undefined> & { optional: true } {
  return { ...port, optional: true };
}

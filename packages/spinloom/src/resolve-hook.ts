// A plugin file with no Spinloom installed beside it gets the running one.
import module, { type ResolveHook } from 'node:module';
import { installed } from './installation.js';

type Resolved = Awaited<ReturnType<ResolveHook>>;
type Next = (specifier: string, context: object) => Resolved;

function ownEntry(specifier: string, error: unknown): Resolved {
  const entry = /^spinloom\/(plugin|numerics)$/.exec(specifier)?.[1];
  if (!entry) throw error;
  return { url: installed(`packages/spinloom/dist/${entry}.js`).href, shortCircuit: true };
}

/** The hook for `register`, which loads this file on a thread of its own. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    return ownEntry(specifier, error);
  }
};

/** Node 26 deprecates `register` for `registerHooks`, which Node 20 lacks. */
export function installHook(): void {
  const { registerHooks } = module as { registerHooks?: (hooks: object) => void };
  if (!registerHooks)
    return module.register(installed('packages/spinloom/dist/resolve-hook.js').href);
  registerHooks({
    resolve(specifier: string, context: object, next: Next): Resolved {
      try {
        return next(specifier, context);
      } catch (error) {
        return ownEntry(specifier, error);
      }
    },
  });
}

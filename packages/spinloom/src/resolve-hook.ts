import type { ResolveHook } from 'node:module';

/** A plugin file with no Spinloom installed beside it gets the running one. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    const entry = /^spinloom\/(plugin|numerics)$/.exec(specifier)?.[1];
    if (!entry) throw error;
    return { url: new URL(`./${entry}.js`, import.meta.url).href, shortCircuit: true };
  }
};

import { InputError, type Path } from '@spinloom/quantities';

/** `stages.1.run.duration` and `stages[1].run.duration` as a path. */
export function splitKey(key: string): Path {
  return key.replace(/\[(\d+)\]/g, '.$1').split('.');
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((key, i) => String(key) === String(path[i]));
}

/** A copy of a scenario with the value at a dotted key replaced; null removes the key. */
export function withValue<T>(scenario: T, key: string, value: unknown): T {
  const path = splitKey(key);
  const refuse = (problem: string): InputError =>
    new InputError(
      problem,
      'Write the key like materials.all.alpha or stages.0.run.duration.',
      path,
    );

  function put(node: unknown, depth: number): unknown {
    if (depth === path.length) return value;
    const name = String(path[depth]);
    const parent = path.slice(0, depth).join('.');
    if (name === '' || name === '__proto__') throw refuse(`"${key}" is not a key.`);
    if (Array.isArray(node)) {
      if (!/^\d+$/.test(name) || Number(name) >= node.length)
        throw refuse(`${parent} has only the entries 0 to ${node.length - 1}.`);
      return node.with(Number(name), put(node[Number(name)], depth + 1));
    }
    if (node != null && node !== true && typeof node !== 'object')
      throw refuse(`${parent} is a single value, with no keys inside.`);
    const copy: Record<string, unknown> = { ...(node as object) };
    copy[name] = put(Object.hasOwn(copy, name) ? copy[name] : undefined, depth + 1);
    if (copy[name] === null) delete copy[name];
    return copy;
  }

  return put(scenario, 0) as T;
}

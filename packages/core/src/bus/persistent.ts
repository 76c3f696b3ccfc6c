import type { Persistent, SavedState } from '../contract/persistent.js';
import { meshFree } from './layout.js';

function savedArray(state: SavedState, name: string, length: number): Float64Array {
  if (state[name]?.length === length) return state[name];
  throw new RangeError(`The saved state has no array "${name}" of length ${length}.`);
}

/** Saves these arrays, and loads into them. */
export function persistentArrays(arrays: SavedState): Persistent {
  return {
    save: () => arrays,
    load: (state) =>
      Object.entries(arrays).forEach(([name, array]) =>
        array.set(savedArray(state, name, array.length)),
      ),
  };
}

/** Saves and loads an object whose properties are all numbers. */
export function persistentNumbers<T extends Record<keyof T, number>>(numbers: T): Persistent {
  const names = Object.keys(numbers) as (keyof T & string)[];
  return {
    save: () =>
      Object.fromEntries(names.map((name) => [name, meshFree(Float64Array.of(numbers[name]))])),
    load: (state) =>
      names.forEach((name) => (numbers[name] = savedArray(state, name, 1)[0] as T[typeof name])),
  };
}

/** A part that earlier releases did not save, in whole or in part. What a state lacks keeps its present value. */
export function lenient(part: Persistent): Persistent {
  return { save: () => part.save(), load: (state) => part.load({ ...part.save(), ...state }) };
}

/** Several parts, each under its name. */
export function persistentParts(parts: Record<string, Persistent>): Persistent {
  const entries = Object.entries(parts);
  return {
    save: () =>
      Object.fromEntries(
        entries.flatMap(([name, part]) =>
          Object.entries(part.save()).map(([key, array]) => [`${name}/${key}`, array]),
        ),
      ),
    load: (state) => entries.forEach(([name, part]) => part.load(partOf(state, name))),
  };
}

export function partOf(state: SavedState, name: string): SavedState {
  const inside = Object.entries(state).filter(([key]) => key.startsWith(`${name}/`));
  return Object.fromEntries(inside.map(([key, array]) => [key.slice(name.length + 1), array]));
}

/** A copy that later changes do not reach. */
export function copyOf(persistent: Persistent): SavedState {
  return Object.fromEntries(
    Object.entries(persistent.save()).map(([name, array]) => [name, array.slice()]),
  );
}

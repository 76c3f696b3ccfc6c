import { distance } from 'fastest-levenshtein';

/** A place in a scenario, such as ['materials', 'all', 'Ms']. */
export type Path = readonly (string | number)[];

/** A place in an input file. */
export interface Source {
  /** Its path. */
  file: string;
  /** Counted from 1. */
  line?: number;
}

/** Bad input. The message gives the place, the cause and the remedy. */
export class InputError extends Error {
  /** The name of the class. */
  override readonly name = 'InputError';

  constructor(
    /** What is wrong, as a sentence. */
    readonly problem: string,
    /** What to do about it, as a sentence. */
    readonly remedy: string,
    /** The place in the scenario; empty if there is none. */
    readonly path: Path = [],
    /** The place in a file, if it came from one. */
    readonly source?: Source,
  ) {
    const file = source ? `${source.file}${source.line ? `:${source.line}` : ''}: ` : '';
    super(`${file}${path.length > 0 ? `${path.join('.')}: ` : ''}${problem}\n  ${remedy}`);
  }

  /** The same error at another place. */
  at(path: Path, source?: Source): InputError {
    return new InputError(this.problem, this.remedy, path, source);
  }
}

/** A run that could not go on, or whose result cannot be trusted. */
export class RunError extends Error {
  /** The name of the class. */
  override readonly name = 'RunError';

  constructor(
    /** What went wrong, as a sentence. */
    readonly problem: string,
    /** What to do about it, as a sentence. */
    readonly remedy: string,
  ) {
    super(`${problem}\n  ${remedy}`);
  }
}

/** A remedy for an unknown name: the near spelling if there is one, else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  const gap = (other: string): number => distance(name.toLowerCase(), other.toLowerCase());
  const [best] = known.toSorted((a, b) => gap(a) - gap(b));
  if (best === undefined) return 'Remove it: there are none to choose from.';
  if (gap(best) <= Math.min(name.length - 1, Math.max(2, name.length / 3)))
    return `Did you mean "${best}"?`;
  return `Choose from: ${known.join(', ')}.`;
}

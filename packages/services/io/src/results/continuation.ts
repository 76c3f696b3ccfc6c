// Whether a run is the continuation of a stored one, which an earlier release may have written.
import { InputError, isRecord, type Column, type Path } from '@spinloom/core';

/** What decides the result of a run. */
export interface RunIdentity {
  /** Resolved, so that another spelling of a value is no change. */
  scenario: object;
  /** The constants of the materials that it names. Release 0.1.0 stored none. */
  library?: object;
  /** The SHA-256 of each file that it read. */
  inputs: Record<string, string>;
}

/** The run that is to go on. */
export interface CurrentRun extends RunIdentity {
  /** Gives a stored scenario the defaults that have been added since. */
  resolveAgain(stored: object): object;
}

type Difference = { path: Path; was: unknown; now: unknown };

/** Another release may round a unit or a direction otherwise. Whole numbers, such as seeds, are exact. */
function isSame(was: unknown, now: unknown): boolean {
  if (typeof was !== 'number' || typeof now !== 'number') return was === now;
  const slack = Number.isSafeInteger(was) && Number.isSafeInteger(now) ? 0 : 1e-14;
  return Math.abs(was - now) <= slack * Math.abs(was);
}

/** Every difference between two JSON values, at its deepest key. */
function differences(was: unknown, now: unknown, path: Path): Difference[] {
  const comparable = (isRecord(was) && isRecord(now)) || (Array.isArray(was) && Array.isArray(now));
  if (!comparable) return isSame(was, now) ? [] : [{ path, was, now }];
  const [a, b] = [was, now] as Record<string, unknown>[];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].flatMap((key) =>
    differences(a[key], b[key], [...path, key]),
  );
}

function isAllowed({ path, was, now }: Difference, stage: number): boolean {
  if (path[0] !== 'stages') return path.join() === 'solver,threads';
  if (path.length === 2) return was === undefined;
  const lengthened = path.length === 4 && path[3] === 'duration' && Number(now) > Number(was);
  return lengthened && Number(path[1]) >= stage;
}

/** Throws unless `current` is the stored run, with more stages or with longer ones from `stage` on. */
export function checkContinuation(stored: RunIdentity, current: CurrentRun, stage: number): void {
  const remedy =
    'A resumed run may only be lengthened or get further stages. Undo the change, or run it into another folder.';
  const firstChange = (read: (scenario: object) => object): Difference | undefined =>
    differences(read(stored.scenario), read(current.scenario), []).find(
      (each) => !isAllowed(each, stage),
    );
  const change = firstChange((scenario) => scenario) && firstChange(current.resolveAgain);
  if (change) {
    const [was, now] = [change.was, change.now].map((value) => JSON.stringify(value) ?? 'absent');
    throw new InputError(
      `This was ${was} in the run to resume, and is now ${now}.`,
      remedy,
      change.path,
    );
  }
  const changed = Object.keys(stored.inputs).find(
    (file) => stored.inputs[file] !== current.inputs[file],
  );
  if (changed)
    throw new InputError(`The file "${changed}" has changed since the run began.`, remedy);
}

/** A table keeps its columns. Throws if one cannot be filled any more, and warns of those that it lacks. */
export function checkColumns(
  stored: readonly Column[],
  current: readonly Column[],
  warn: (message: string) => void,
): void {
  const outside = (these: readonly Column[], those: readonly Column[]): string =>
    these
      .filter(({ name, unit }) => !those.some((each) => each.name === name && each.unit === unit))
      .map(({ name }) => name)
      .join(', ');
  const [lost, gained] = [outside(stored, current), outside(current, stored)];
  if (lost)
    throw new InputError(
      `The run no longer gives these columns of its table: ${lost}.`,
      'Resume it with the plugins that began it, or run it into another folder.',
    );
  if (gained) warn(`A resumed table keeps its columns, so it lacks ${gained}.`);
}

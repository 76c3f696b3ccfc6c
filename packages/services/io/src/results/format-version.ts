import { InputError } from '@spinloom/core';

/** Of an output folder's layout and of its files, stored in summary.json. */
export const FOLDER_FORMAT = 1;

/** Refuses a stored file whose format is not the one that this release reads. */
export function checkFormat(file: string, found: unknown, known: number): void {
  if (found === undefined || found === known) return;
  const later = typeof found === 'number' && found > known;
  throw new InputError(
    later
      ? `This has format ${found}, and this release reads format ${known}.`
      : 'This states no format that a release has written.',
    later ? 'Update Spinloom.' : 'Use the file as Spinloom wrote it.',
    [],
    { file },
  );
}

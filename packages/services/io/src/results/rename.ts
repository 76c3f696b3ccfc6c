import { renameSync } from 'node:fs';

/** Windows and its network shares refuse a rename while a reader or a virus scanner has the file open. */
const PASSING = ['EPERM', 'EACCES', 'EBUSY'];
/** The pauses double up to this many ms, and add up to about twice that. */
const LONGEST_PAUSE = 4096;

/** Renames a file, and tries again for some seconds if that is refused. */
export function renamePatiently(from: string, to: string): void {
  for (let pause = 4; ; pause *= 2) {
    try {
      return renameSync(from, to);
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!PASSING.includes(code) || pause > LONGEST_PAUSE) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

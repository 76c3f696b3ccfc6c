import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, RunError } from '@spinloom/core';
import { isHeld, signature } from './lock-holder.js';
import { renamePatiently } from './rename.js';

/** Milliseconds between two signs of life, and between two looks at who holds the lock. */
const HEARTBEAT = 10_000;
const LOOK = 1000;

/** A file that names the one process which may write to a folder. */
export class Lock {
  private readonly timer: NodeJS.Timeout;
  private readonly text = signature();
  private looked = performance.now();

  constructor(private readonly file: string) {
    for (let attempt = 0; !this.tryToCreate(); attempt++) this.breakIfStale(attempt);
    this.timer = setInterval(() => {
      try {
        utimesSync(file, new Date(), new Date());
      } catch {
        // The next row or checkpoint reports a folder that cannot be written.
      }
    }, HEARTBEAT).unref();
  }

  release(): void {
    clearInterval(this.timer);
    if (!this.isTaken()) rmSync(this.file, { force: true });
  }

  /** A process that was taken for dead must not write into the result of its successor. */
  assertHeld(): void {
    if (performance.now() - this.looked < LOOK) return;
    if (this.isTaken())
      throw new RunError(
        `Another run has taken over "${dirname(this.file)}".`,
        'Let that one finish, and give each run a folder of its own.',
      );
    this.looked = performance.now();
  }

  private isTaken(): boolean {
    try {
      return readFileSync(this.file, 'utf8') !== this.text;
    } catch {
      // A lock that is gone has no other holder.
      return false;
    }
  }

  private tryToCreate(): boolean {
    try {
      writeFileSync(this.file, this.text, { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      return false;
    }
  }

  private breakIfStale(attempt: number): void {
    const { file } = this;
    const text = readFileSync(file, 'utf8');
    const [pid, host] = text.split(' ');
    if (attempt === 0 && !isHeld(text, Date.now() - statSync(file).mtimeMs)) {
      // Of two processes that find it stale, the slower must not remove the new lock of the faster.
      const aside = `${file}.${process.pid}`;
      renamePatiently(file, aside);
      if (readFileSync(aside, 'utf8') === text) return rmSync(aside);
      renamePatiently(aside, file);
    }
    throw new InputError(
      `Another run (process ${pid} on ${host}) is writing to "${dirname(file)}".`,
      `Wait for it, or choose another folder. If it is gone, delete "${file}".`,
    );
  }
}

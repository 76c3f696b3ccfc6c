// Who holds a lock, and whether that process is still there.
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';

/** A process on another machine cannot be asked, so it counts as gone after this long a silence, in ms. */
const SILENCE = 10 * 60_000;
/** The same for a lock that names no job, in a task that Slurm has requeued, which it does after 120 s. */
const SILENCE_WHEN_REQUEUED = 60_000;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** When a process began, in the system's ticks. It tells apart two that have had one id. Only Linux says. */
function birthOf(pid: number | 'self'): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return status.slice(status.lastIndexOf(')')).split(' ')[20];
  } catch {
    return undefined;
  }
}

const ownBirth = (): string => birthOf('self') ?? String(Math.round(performance.timeOrigin));
const restarts = (): number => Number(process.env.SLURM_RESTART_COUNT ?? 0);

/** The text of this process's lock. Release 0.1.0 wrote, and reads, only the first two words. */
export function signature(): string {
  const job = process.env.SLURM_JOB_ID;
  return [process.pid, hostname(), ownBirth(), ...(job ? [job, restarts()] : [])].join(' ');
}

/** Whether the writer of a lock may still be at work, after `silence` ms without a sign of life. */
export function isHeld(text: string, silence: number): boolean {
  // An empty lock is one that is being written, or whose writer died at that moment.
  if (text === '') return silence < 1000;
  const [id, host, birth, job, attempt] = text.trim().split(' ');
  const pid = Number(id);
  if (job && job === process.env.SLURM_JOB_ID && Number(attempt) < restarts()) return false;
  if (host !== hostname())
    return silence < (!job && restarts() > 0 ? SILENCE_WHEN_REQUEUED : SILENCE);
  // A restarted container hands out the same ids again.
  if (pid === process.pid) return birth === ownBirth();
  return isAlive(pid) && (!birth || (birthOf(pid) ?? birth) === birth);
}

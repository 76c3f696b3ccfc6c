import type { Progress, Simulation } from '@spinloom/spinloom';
import { SingleBar } from 'cli-progress';

/** Milliseconds between two lines when standard error is a file. */
const LOG_INTERVAL = 5000;
/** Milliseconds before the time left is estimated, since the first steps are short. */
const SETTLING = 1000;

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 100) return `${whole} s`;
  return whole < 6000 ? `${Math.round(whole / 60)} min` : `${(whole / 3600).toFixed(1)} h`;
}

/** Shows a bar with the time left for each stage, and the warnings, on standard error. */
export function showProgress({ progress$, warnings$ }: Simulation): void {
  const bar = new SingleBar({
    format: '{stage} [{bar}] {percentage}%  {time}',
    barsize: 30,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: LOG_INTERVAL,
  });
  let current:
    { stage: number; start: number; first?: { now: number; fraction: number } } | undefined;

  const update = ({ stage, stages, kind, fraction }: Progress): void => {
    if (stage !== current?.stage) {
      bar.stop();
      current = { stage, start: performance.now() };
      bar.start(1, 0, { stage: `${stage + 1}/${stages} ${kind.padEnd(5)}`, time: '' });
    }
    const now = performance.now();
    if (fraction === 1) bar.update(1, { time: `took ${clock((now - current.start) / 1000)}` });
    else if (fraction > 0) {
      // The pace counts from the first unit of work: that one holds the set-up, and a resumed stage starts late.
      const first = (current.first ??= { now, fraction });
      const left = ((now - first.now) * (1 - fraction)) / (fraction - first.fraction) / 1000;
      const known = now - first.now > SETTLING && fraction > first.fraction;
      bar.update(fraction, { time: known ? `${clock(left)} left` : '' });
    }
  };
  warnings$.subscribe((warning) =>
    console.error(`${current && process.stderr.isTTY ? '\n' : ''}warning: ${warning}`),
  );
  progress$.subscribe({ next: update, complete: () => bar.stop() });
}

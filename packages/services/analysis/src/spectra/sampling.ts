import { formatQuantity, InputError } from '@spinloom/core';

const FEWEST = 8;

/** The spacing of equally spaced times, and their number without a last one that comes early. */
export function evenSampling(times: ArrayLike<number>): { count: number; spacing: number } {
  const first = times[1] - times[0];
  const early = times[times.length - 1] - times[times.length - 2] < 0.999 * first;
  const count = times.length - Number(early);
  if (count < FEWEST)
    throw new InputError(
      `A spectrum needs at least ${FEWEST} times; there are ${count}.`,
      'Run for longer, or write the output more often.',
    );
  const spacing = (times[count - 1] - times[0]) / (count - 1);
  for (let n = 1; n < count; n++) {
    if (Math.abs(times[n] - times[0] - n * spacing) < 0.01 * spacing) continue;
    throw new InputError(
      `The times between ${formatQuantity(times[0], 's')} and ${formatQuantity(times[count - 1], 's')} do not rise in equal steps.`,
      'Analyse one run stage, or a part in which they do.',
    );
  }
  return { count, spacing };
}

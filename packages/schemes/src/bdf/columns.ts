import { definePort, dotAt, type Columns, type Magnet, type Port } from '@spinloom/core';

/** The order of the last step of `bdf`; 0 before the first. */
export interface BdfProgress {
  order: number;
}

export const bdfProgress: Port<BdfProgress> = definePort('bdfProgress');

/** The largest distance of |m| from 1. */
export function lengthError(m: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < m.length; i += 3)
    largest = Math.max(largest, Math.abs(Math.sqrt(dotAt(m, m, i)) - 1));
  return largest;
}

export function bdfColumns(magnet: Magnet, progress: BdfProgress): Columns {
  return { names: ['order', 'lengthError'], values: () => [progress.order, lengthError(magnet.m)] };
}

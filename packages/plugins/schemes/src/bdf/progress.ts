import { definePort, type Port } from '@spinloom/core';

/** The order of the last step of `bdf`; 0 before the first. */
export interface BdfProgress {
  order: number;
}

export const bdfProgress: Port<BdfProgress> = definePort('bdf progress');
